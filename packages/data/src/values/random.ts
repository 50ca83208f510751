import { structType, types, type HostArray } from "@warploom/ir";
import { bytesOf } from "../arrays.ts";

/** FNV-1a. */
export function seedOfName(name: string): number {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(name)) hash = Math.imul(hash ^ byte, 0x01000193);
  return hash >>> 0;
}

function splitMix64(seed: bigint): bigint {
  let z = BigInt.asUintN(64, seed + 0x9e3779b97f4a7c15n);
  z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
  z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
  return z ^ (z >> 31n);
}

function halves(word: bigint): [low: number, high: number] {
  return [Number(word & 0xffffffffn), Number(word >> 32n)];
}

/** Floats in [0, 1) with `bits` random bits, at most 53, from the small fast counting generator sfc32. */
export function uniformSource(seed: bigint, bits: number): () => number {
  let [a, b] = halves(splitMix64(seed));
  let [c, counter] = halves(splitMix64(~seed));
  const next = (): number => {
    const result = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + result) | 0;
    return result >>> 0;
  };
  const scale = 2 ** -bits;
  return bits <= 32
    ? () => (next() >>> (32 - bits)) * scale
    : () => (next() * 2 ** (bits - 32) + (next() >>> (64 - bits))) * scale;
}

export const rngStateType = structType("xoroshiro128p", [
  { name: "s0", type: types.uint64 },
  { name: "s1", type: types.uint64 },
]);

/** The polynomial that advances xoroshiro128+ by 2^64 steps, lowest word first. */
const JUMP = [0xeba5facb, 0xbeac0467, 0x86aa9922, 0xd86b048b];

/** As Numba's `create_xoroshiro128p_states`. The 64-bit words are handled in halves, as BigInt is too slow. */
export function fillRngStates(states: HostArray, seed: bigint): void {
  const { buffer, byteOffset, byteLength } = bytesOf(states);
  const words = new Int32Array(buffer, byteOffset, byteLength / 4);
  let [low0, high0] = halves(splitMix64(seed));
  let [low1, high1] = [low0, high0];
  for (let index = 0; index < words.length; index += 4) {
    words.set([low0, high0, low1, high1], index);
    let [a, b, c, d] = [0, 0, 0, 0];
    for (const word of JUMP) {
      for (let bit = 0; bit < 32; bit++) {
        const mask = -((word >>> bit) & 1);
        a ^= low0 & mask;
        b ^= high0 & mask;
        c ^= low1 & mask;
        d ^= high1 & mask;
        // With x = s0 ^ s1, the step is s0 = rotl(s0, 55) ^ x ^ (x << 14) and s1 = rotl(x, 36).
        const low = low0 ^ low1;
        const high = high0 ^ high1;
        const rotatedHigh = (high0 >>> 9) | (low0 << 23);
        low0 = ((low0 >>> 9) | (high0 << 23)) ^ low ^ (low << 14);
        high0 = rotatedHigh ^ high ^ ((high << 14) | (low >>> 18));
        low1 = (high << 4) | (low >>> 28);
        high1 = (low << 4) | (high >>> 28);
      }
    }
    [low0, high0, low1, high1] = [a, b, c, d];
  }
}
