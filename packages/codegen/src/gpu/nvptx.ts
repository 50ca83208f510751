import { axisNames, cudaLimits, warpSize } from "@warploom/ir";
import { binary, emitConvert } from "../llvm/arithmetic.ts";
import { literal, llvmType, scalarOperand, type Operand } from "../llvm/values.ts";
import { threadLimit, type ShuffleName, type Target } from "./target.ts";
import type { Writer } from "./writer.ts";

const registers = { threadIdx: "tid", blockIdx: "ctaid", blockDim: "ntid", gridDim: "nctaid" };
const shuffleModes = { shuffle: "idx", shuffleUp: "up", shuffleDown: "down", shuffleXor: "bfly" };
const memoryBarriers = { block: "cta", device: "gl", system: "sys" };
/** The float32 functions that libdevice also has as hardware approximations. */
const approximated = ["exp", "log", "log2", "log10", "sin", "cos", "tan", "pow"];

function shuffle(w: Writer, op: ShuffleName, mask: Operand, value: Operand, distance: Operand): Operand {
  // The lane beyond which a thread keeps its own value.
  const bound = literal(op === "shuffleUp" ? 0 : warpSize - 1, "int32");
  return w.cooperate(`llvm.nvvm.shfl.sync.${shuffleModes[op]}.i32`, value.type, [
    mask,
    value,
    distance,
    bound,
  ]);
}

function matchAny(w: Writer, mask: Operand, value: Operand): Operand {
  return w.cooperate(`llvm.nvvm.match.any.sync.${llvmType(value.type)}`, "uint32", [mask, value]);
}

/** The intrinsics have their oldest names, which every later LLVM upgrades. `arch` is such as `sm_80`. */
export function nvptx(arch: string): Target {
  return {
    triple: "nvptx64-nvidia-cuda",
    dataLayout: "e-i64:64-i128:128-v16:16-v32:32-n16:32:64",
    callingConvention: "ptx_kernel",
    intrinsicPrefix: "nvvm",
    stackSpace: 0,
    syncScopes: { block: 'syncscope("block")', device: 'syncscope("device")' },
    exactSquareRoot: true,

    attributes: () => `"target-cpu"="${arch}"`,
    // Told the size of a block, ptxas keeps to as many registers as let it launch.
    trailer: (_, kernel, threads) => [
      "!nvvm.annotations = !{!0}",
      `!0 = !{${kernel}, !"kernel", i32 1${threads ? `, !"maxntidx", i32 ${threads}` : ""}}`,
    ],

    position(w, name, axis) {
      const intrinsic = `llvm.nvvm.read.ptx.sreg.${registers[name]}.${axisNames[axis]}`;
      const ofBlock = name === "threadIdx" || name === "blockDim";
      const count = ofBlock ? threadLimit(w.kernel, axis) : cudaLimits.grid[axis];
      return name.endsWith("Idx") ? w.register(intrinsic, 0, count) : w.register(intrinsic, 1, count + 1);
    },

    mathFunction(name, type, fast) {
      if (type !== "float32") return `__nv_${name}`;
      return `__nv_${fast && approximated.includes(name) ? "fast_" : ""}${name}f`;
    },

    barrier: (w) => w.perform("llvm.nvvm.barrier0"),
    warpBarrier: (w, mask) => w.perform("llvm.nvvm.bar.warp.sync", [mask]),
    countingBarrier: (w, op, predicate) =>
      w.cooperate(`llvm.nvvm.barrier0.${op === "count" ? "popc" : op}`, "int32", [
        emitConvert(w.fn, predicate, "int32"),
      ]),
    fence: (w, scope) => w.perform(`llvm.nvvm.membar.${memoryBarriers[scope]}`),

    lane: (w) => w.register("llvm.nvvm.read.ptx.sreg.laneid", 0, warpSize),
    // LLVM has an intrinsic for it only from version 18.
    activeMask: ({ fn }) =>
      scalarOperand("uint32", fn.assign('call i32 asm sideeffect "activemask.b32 $0;", "=r"() convergent')),
    ballot: (w, mask, predicate) =>
      binary(w.fn, "and", w.cooperate("llvm.nvvm.vote.ballot.sync", "uint32", [mask, predicate]), mask),
    readLane: (w, mask, value, source) => shuffle(w, "shuffle", mask, value, source),
    shuffle,
    matchAny: Number(arch.slice("sm_".length)) >= 70 ? matchAny : undefined,
  };
}
