import { types } from "@warploom/ir";
import { expect, test } from "vitest";
import {
  decodeReply,
  decodeRequest,
  encodeMessage,
  PROTOCOL_VERSION,
  ProtocolError,
  type Reply,
} from "../src/index.ts";
import { replySchema } from "../src/replies.ts";
import { requestSchema } from "../src/requests.ts";

function frame(header: string, payloadBytes = 0) {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(header.length);
  return Buffer.concat([length, Buffer.from(header), Buffer.alloc(payloadBytes)]);
}

test("the messages of version 1", () => {
  const typesOf = ({ options }: typeof requestSchema | typeof replySchema) =>
    options.map(({ shape }) => shape.type.value).join(" ");
  expect(PROTOCOL_VERSION).toBe(1);
  expect(typesOf(requestSchema)).toBe("hello devices run tune export stop list read save");
  expect(typesOf(replySchema)).toBe(
    "welcome devices compiling launched printed progress frame results timing trial code files file saved done",
  );
});

test("the layout of a frame", () => {
  const encoded = encodeMessage({ type: "save", id: 1, path: "a", bytes: new Uint8Array(2), replaces: null });
  expect(Buffer.from(encoded)).toEqual(
    frame('{"type":"save","id":1,"path":"a","bytes":{"$bytes":[0,2]},"replaces":null}', 2),
  );
});

test("arrays travel as binary", () => {
  const array = {
    dtype: types.float32,
    shape: [2],
    strides: [1],
    buffer: Float32Array.of(NaN, -0).buffer,
    byteOffset: 0,
  };
  const reply: Reply = { type: "results", id: 3, arrays: [{ name: "x", array }], bytes: 8 };
  expect(decodeReply(encodeMessage(reply))).toEqual(reply);
});

test.each([
  [Buffer.of(1), /too short/],
  [frame("{}").subarray(0, 5), /shorter than its header/],
  [frame("{"), /not JSON/],
  [frame("[".repeat(1e5) + "]".repeat(1e5)), /nested too deeply/],
  [frame('{"type":"nap","id":1}'), /at type/],
  [frame('{"type":"run","id":1,"document":"","repeat":1e9}'), /at repeat/],
  [
    frame('{"type":"save","id":1,"path":"a","replaces":null,"bytes":{"$bytes":[0,9]}}', 2),
    /not next in the payload/,
  ],
])("a malformed message is refused: %#", (bytes, cause) => {
  expect(() => decodeRequest(bytes)).toThrow(ProtocolError);
  expect(() => decodeRequest(bytes)).toThrow(cause);
});
