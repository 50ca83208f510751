import { alignUp } from "@warploom/ir";

/** How a compiled kernel says that it must be called. */
export interface KernelInterface {
  readonly name: string;
  readonly parameters: readonly { readonly offset: number; readonly bytes: number }[];
}

export function interfaceOf(image: Uint8Array): KernelInterface {
  const bytes = Buffer.from(image);
  return bytes.toString("latin1", 1, 4) === "ELF" ? ofCodeObject(bytes) : ofPtx(bytes.toString());
}

/** PTX aligns each parameter to its size. */
function ofPtx(ptx: string): KernelInterface {
  const [, name, list] = /\.entry (\w+)\(([^)]*)\)/.exec(ptx)!;
  let end = 0;
  const parameters = [...list!.matchAll(/\.param \.[busf](\d+)/g)].map(([, bits]) => {
    const bytes = Number(bits) / 8;
    const offset = alignUp(end, bytes);
    end = offset + bytes;
    return { offset, bytes };
  });
  return { name: name!, parameters };
}

interface Metadata {
  "amdhsa.kernels": {
    ".name": string;
    ".args"?: { ".offset": number; ".size": number; ".value_kind": string }[];
  }[];
}

/** The metadata is MessagePack, in an ELF note whose owner is AMDGPU. The runtime fills in the hidden arguments. */
function ofCodeObject(elf: Buffer): KernelInterface {
  const metadata = readMessagePack(elf, elf.indexOf("AMDGPU\0") + 8) as Metadata;
  const kernel = metadata["amdhsa.kernels"][0]!;
  const parameters = (kernel[".args"] ?? [])
    .filter((argument) => !argument[".value_kind"].startsWith("hidden_"))
    .map((argument) => ({ offset: argument[".offset"], bytes: argument[".size"] }));
  return { name: kernel[".name"], parameters };
}

/** Only the forms that LLVM writes. */
function readMessagePack(bytes: Buffer, start: number): unknown {
  let at = start;
  const integer = (size: number) => bytes.readUIntBE((at += size) - size, size);
  const text = (length: number) => bytes.toString("utf8", at, (at += length));
  const list = (length: number): unknown[] => Array.from({ length }, value);
  const map = (length: number): unknown => Object.fromEntries(Array.from({ length }, () => list(2)));
  function value(): unknown {
    const tag = integer(1);
    if (tag < 0x80) return tag;
    if (tag < 0x90) return map(tag - 0x80);
    if (tag < 0xa0) return list(tag - 0x90);
    if (tag < 0xc0) return text(tag - 0xa0);
    if (tag === 0xc2 || tag === 0xc3) return tag === 0xc3;
    if (tag >= 0xcc && tag <= 0xce) return integer(2 ** (tag - 0xcc));
    if (tag === 0xd9) return text(integer(1));
    if (tag === 0xdc) return list(integer(2));
    if (tag === 0xde) return map(integer(2));
    throw new Error(`Unexpected MessagePack tag ${tag}.`);
  }
  return value();
}
