import { python } from "@codemirror/lang-python";
import { StreamLanguage } from "@codemirror/language";
import { clike } from "@codemirror/legacy-modes/mode/clike";
import { simpleMode } from "@codemirror/legacy-modes/mode/simple-mode";
import type { Extension } from "@codemirror/state";

const wordSet = (words: string): Record<string, true> =>
  Object.fromEntries(words.split(" ").map((word) => [word, true]));

/** CUDA, HIP, OpenCL C and WGSL are alike enough to share one list of words. */
const cFamily = clike({
  name: "c-family",
  keywords: wordSet(
    "if else for while do break continue return switch case default struct typedef const static inline extern " +
      "template typename volatile sizeof using fn let var loop continuing override __global__ __device__ " +
      "__shared__ __constant__ __restrict__ __kernel __global __local __constant restrict",
  ),
  types: wordSet(
    "void bool char short int long unsigned signed float double uchar ushort uint ulong size_t dim3 int8_t " +
      "int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t i32 u32 f32 vec2 vec3 array atomic ptr",
  ),
  atoms: wordSet("true false"),
  hooks: {
    "#": (stream: { skipToEnd(): void }) => {
      stream.skipToEnd();
      return "meta";
    },
  },
});

/** LLVM IR, PTX, and AMD and host assembly. */
const assembly = simpleMode({
  start: [
    { regex: /(?:; |\/\/|# ).*/, token: "comment" },
    { regex: /"(?:[^\\"]|\\.)*"/, token: "string" },
    { regex: /[\w.$]+:/, sol: true, token: "builtin" },
    { regex: /@[\w.$]+/, token: "builtin" },
    { regex: /[%!$][\w.$]+/, token: "variable" },
    { regex: /(?:i\d+|float|double|ptr|void|label)\b/, token: "type" },
    { regex: /-?\d[\w.+]*/, token: "number" },
    { regex: /\s*[a-z.][\w.]*/, sol: true, token: "keyword" },
    { regex: /(= )([a-z]+)/, token: ["operator", "keyword"] },
    { regex: /[\w.]+/, token: "variable" },
  ],
});

export const languages = {
  python: python(),
  c: StreamLanguage.define(cFamily),
  assembly: StreamLanguage.define(assembly),
} satisfies Record<string, Extension>;

export type Language = keyof typeof languages;
