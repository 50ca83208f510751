/**
 * Every message is one binary WebSocket frame: the length of a JSON header as a little-endian uint32, the header, and
 * a payload. In the header, `{"$bytes": [start, end]}` and `{"$buffer": [start, end]}` stand for parts of the payload.
 */
import type * as z from "zod";
import { limits } from "./limits.ts";
import { replySchema, type Reply } from "./replies.ts";
import { requestSchema, type Request } from "./requests.ts";

const PREFIX_BYTES = 4;

export class ProtocolError extends Error {
  override readonly name = "ProtocolError";
  /** The message's id, or -1 if it has none. */
  readonly id: number;

  constructor(message: string, id = -1) {
    super(message);
    this.id = id;
  }
}

export function encodeMessage(message: Request | Reply): Uint8Array<ArrayBuffer> {
  const parts: Uint8Array[] = [];
  let payloadBytes = 0;
  const append = (part: Uint8Array): [number, number] => {
    parts.push(part);
    return [payloadBytes, (payloadBytes += part.length)];
  };
  const detach = (value: unknown): unknown => {
    if (value instanceof Uint8Array) return { $bytes: append(value) };
    if (value instanceof ArrayBuffer) return { $buffer: append(new Uint8Array(value)) };
    if (Array.isArray(value)) return value.map(detach);
    if (typeof value !== "object" || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, detach(item)]));
  };
  const header = new TextEncoder().encode(JSON.stringify(detach(message)));
  const frame = new Uint8Array(PREFIX_BYTES + header.length + payloadBytes);
  new DataView(frame.buffer).setUint32(0, header.length, true);
  let offset = PREFIX_BYTES;
  for (const part of [header, ...parts]) {
    frame.set(part, offset);
    offset += part.length;
  }
  return frame;
}

/** Throws a ProtocolError for anything but a well-formed request. */
export function decodeRequest(frame: Uint8Array): Request {
  return decode(frame, requestSchema);
}

/** Throws a ProtocolError for anything but a well-formed reply. */
export function decodeReply(frame: Uint8Array): Reply {
  return decode(frame, replySchema);
}

function decode<Message>(frame: Uint8Array, schema: z.ZodType<Message>): Message {
  const message = parseFrame(frame);
  const checked = schema.safeParse(message);
  if (checked.success) return checked.data;
  const [issue] = checked.error.issues;
  const id = (message as { id?: unknown } | null)?.id;
  throw new ProtocolError(
    `The message does not fit the protocol at ${issue?.path.join(".") || "its top"}: ${issue?.message}.`,
    Number.isSafeInteger(id) ? Number(id) : -1,
  );
}

function parseFrame(frame: Uint8Array): unknown {
  if (frame.length < PREFIX_BYTES) throw new ProtocolError("The message is too short to hold a header.");
  const headerBytes = new DataView(frame.buffer, frame.byteOffset).getUint32(0, true);
  const payloadStart = PREFIX_BYTES + headerBytes;
  if (payloadStart > frame.length) throw new ProtocolError("The message is shorter than its header says.");
  if (headerBytes > limits.headerBytes) {
    throw new ProtocolError(`The header has ${headerBytes} bytes, and the limit is ${limits.headerBytes}.`);
  }
  const payload = frame.subarray(payloadStart);
  let taken = 0;
  // Parts follow one another, so that a small message cannot ask for many copies of its payload.
  const take = (range: unknown): Uint8Array<ArrayBuffer> => {
    const [start, end] = Array.isArray(range) ? (range as unknown[]) : [];
    if (
      start !== taken ||
      typeof end !== "number" ||
      !Number.isInteger(end) ||
      end < taken ||
      end > payload.length
    ) {
      throw new ProtocolError("The header names bytes that are not next in the payload.");
    }
    return new Uint8Array(payload.subarray(taken, (taken = end)));
  };
  try {
    return JSON.parse(
      new TextDecoder().decode(frame.subarray(PREFIX_BYTES, payloadStart)),
      (_, value: unknown) => {
        if (typeof value !== "object" || value === null) return value;
        return "$bytes" in value
          ? take(value.$bytes)
          : "$buffer" in value
            ? take(value.$buffer).buffer
            : value;
      },
    );
  } catch (error) {
    if (error instanceof ProtocolError) throw error;
    throw new ProtocolError("The header is not JSON, or is nested too deeply.");
  }
}
