/** Nodes in which a whole block takes part. Each is compiled for the launch's block shape. */
import {
  binaryResultType,
  printType,
  volume,
  type NumberType,
  type Type,
  type UserNodeContext,
  type UserNodeDefinition,
} from "@warploom/ir";
import { pythonNode } from "./define.ts";

type Steps = (threads: number) => readonly string[];

function blockNode(
  name: string,
  title: string,
  help: string,
  op: "add" | "min" | "max",
  steps: Steps,
): UserNodeDefinition {
  const everyThread = "Every thread of the block must reach it.";
  const info = {
    name,
    title,
    category: "Block",
    inputs: ["value"],
    effects: true,
    help: `${help} ${everyThread}`,
  };
  return pythonNode(info, ([type], context) => {
    const result = resultType(type, op, context);
    const body = (): string[] => {
      const block = context.block();
      const [x, y, z] = block;
      const place = [
        "cuda.threadIdx.x",
        ...(y > 1 ? [`${x} * cuda.threadIdx.y`] : []),
        ...(z > 1 ? [`${x * y} * cuda.threadIdx.z`] : []),
      ];
      return [
        `partial = cuda.shared.array(${volume(block)}, ${result.name})`,
        `t = ${place.join(" + ")}`,
        "partial[t] = value",
        "cuda.syncthreads()",
        ...steps(volume(block)),
      ];
    };
    return { result, body };
  });
}

function resultType(type: Type | undefined, op: "add" | "min" | "max", context: UserNodeContext): NumberType {
  const result = type?.kind === "number" ? binaryResultType("gpu", op, type, type) : undefined;
  return (
    result ?? context.refuse(`This node cannot combine values of ${type ? printType(type) : "no type"}.`, 0)
  );
}

function reduction(combine: (a: string, b: string) => string): Steps {
  return (threads) => [
    `stride = ${Math.floor(2 ** Math.ceil(Math.log2(threads)) / 2)}`,
    "while stride > 0:",
    `    if t < stride and t + stride < ${threads}:`,
    `        partial[t] = ${combine("partial[t]", "partial[t + stride]")}`,
    "    cuda.syncthreads()",
    "    stride >>= 1",
    "total = partial[0]",
    // The next use of this node overwrites the same shared array.
    "cuda.syncthreads()",
    "return total",
  ];
}

const scan: Steps = (threads) => [
  "total = partial[t]",
  "offset = 1",
  `while offset < ${threads}:`,
  "    if t >= offset:",
  "        total += partial[t - offset]",
  "    cuda.syncthreads()",
  "    partial[t] = total",
  "    cuda.syncthreads()",
  "    offset <<= 1",
  "return total",
];

export const blockNodes: readonly UserNodeDefinition[] = [
  blockNode(
    "block_reduce",
    "Block sum",
    "Gives each thread the sum of the value over its block.",
    "add",
    reduction((a, b) => `${a} + ${b}`),
  ),
  blockNode(
    "block_min",
    "Block minimum",
    "Gives each thread the least value in its block.",
    "min",
    reduction((a, b) => `min(${a}, ${b})`),
  ),
  blockNode(
    "block_max",
    "Block maximum",
    "Gives each thread the greatest value in its block.",
    "max",
    reduction((a, b) => `max(${a}, ${b})`),
  ),
  blockNode(
    "block_scan",
    "Block scan",
    "The sum of the value over this thread and those before it in its block.",
    "add",
    scan,
  ),
];
