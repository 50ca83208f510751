import { axisNames, cudaLimits, warpSize, type BarrierCount, type ScalarName } from "@warploom/ir";
import { bitsOf } from "../core/scalars.ts";
import { binary, compare, emitConvert, emitOperation } from "../llvm/arithmetic.ts";
import { emitAtomic } from "../llvm/atomics.ts";
import { literal, llvmType, scalarOperand, type Operand } from "../llvm/values.ts";
import { threadLimit, type Target } from "./target.ts";
import { addressSpaces, type Writer } from "./writer.ts";

const syncScopes = { block: 'syncscope("workgroup")', device: 'syncscope("agent")', system: "" };
/** The float32 functions that OCML also has as hardware approximations. */
const approximated = ["exp", "exp2", "log", "log2", "log10", "sin", "cos"];
/** Where hsa_kernel_dispatch_packet_t has the extents of a block, and those of the grid in threads. */
const packet = { block: { offset: 4, type: "uint16" }, threads: { offset: 12, type: "uint32" } } as const;
/** The oldest that current LLVM writes, and so the one that the most ROCm releases load. */
const codeObjectVersion = 400;

function dispatched(w: Writer, field: keyof typeof packet, axis: number): Operand {
  const { fn, pointers } = w;
  const { offset, type } = packet[field];
  const bytes = bitsOf(type) / 8;
  const space = addressSpaces.constant;
  const start = { space, text: fn.pure(fn.callText(pointers.type(space), "llvm.amdgcn.dispatch.ptr", [])) };
  const address = w.as(w.advance(start, literal(offset + axis * bytes, "int64")), llvmType(type));
  return emitConvert(
    fn,
    scalarOperand(type, fn.pure(`load ${llvmType(type)}, ${address}, align ${bytes}`)),
    "int32",
  );
}

/** The instruction only waits; the fences around it order memory. */
function synchronize(w: Writer, scope: string, intrinsic: string): void {
  w.fn.emit(`fence ${scope} release`);
  w.perform(intrinsic);
  w.fn.emit(`fence ${scope} acquire`);
}

function barrier(w: Writer): void {
  synchronize(w, syncScopes.block, "llvm.amdgcn.s.barrier");
}

/** Counts in shared memory. Every thread clears the counter, because any one of them may have returned. */
function countingBarrier(w: Writer, op: BarrierCount, predicate: Operand): Operand {
  const { fn } = w;
  const space = addressSpaces.shared;
  fn.module.global(`@barrier.count = internal addrspace(${space}) global i32 undef, align 4`);
  const counter = `${w.pointers.type(space, "i32")} @barrier.count`;
  const relaxed = `${syncScopes.block} monotonic`;
  const counted = op === "and" ? emitOperation(fn, "not", [predicate]) : predicate;
  barrier(w);
  fn.emit(`store atomic i32 0, ${counter} ${relaxed}, align 4`);
  barrier(w);
  emitAtomic(fn, { op: "add", value: emitConvert(fn, counted, "int32") }, () => counter, relaxed);
  barrier(w);
  const count = scalarOperand("int32", fn.assign(`load i32, ${counter}, align 4`));
  return op === "count" ? count : emitConvert(fn, compare(fn, op === "and" ? "eq" : "ne", count, 0), "int32");
}

/** The constants by which OCML chooses among its variants. */
function libraryControls(arch: string, waveSize: number): string[] {
  const [major, minor, stepping] = [arch.slice("gfx".length, -2), arch.slice(-2, -1), arch.slice(-1)];
  const controls = {
    daz_opt: "i8 0",
    finite_only_opt: "i8 0",
    unsafe_math_opt: "i8 0",
    correctly_rounded_sqrt32: "i8 1",
    wavefrontsize64: `i8 ${Number(waveSize === 64)}`,
    ISA_version: `i32 ${Number(major) * 1000 + Number(minor) * 100 + parseInt(stepping, 16)}`,
    ABI_version: `i32 ${codeObjectVersion}`,
  };
  return Object.entries(controls).map(
    ([name, value]) =>
      `@__oclc_${name} = linkonce_odr hidden addrspace(${addressSpaces.constant}) constant ${value}`,
  );
}

/** `arch` is such as `gfx90a`. Before gfx10 a wave has 64 lanes, and so holds two warps. */
export function amdgpu(arch: string): Target {
  const waveSize = arch.startsWith("gfx9") ? 64 : 32;
  const waveMask: ScalarName = `uint${waveSize}`;

  function waveLane({ fn }: Writer): Operand {
    const everyLane = literal(-1, "int32");
    const low = fn.call("llvm.amdgcn.mbcnt.lo", "int32", [everyLane, literal(0, "int32")]);
    return waveSize === warpSize ? low : fn.call("llvm.amdgcn.mbcnt.hi", "int32", [everyLane, low]);
  }

  /** The lane of the wave at which the caller's warp starts. */
  function warpStart(w: Writer): Operand {
    return waveSize === warpSize ? literal(0, "int32") : binary(w.fn, "and", waveLane(w), warpSize);
  }

  function lanesWhere(w: Writer, predicate: Operand): Operand {
    const wave = w.cooperate(`llvm.amdgcn.ballot.i${waveSize}`, waveMask, [predicate]);
    return emitConvert(w.fn, binary(w.fn, "lshr", wave, emitConvert(w.fn, warpStart(w), waveMask)), "uint32");
  }

  return {
    triple: "amdgcn-amd-amdhsa",
    dataLayout:
      "e-p:64:64-p1:64:64-p2:32:32-p3:32:32-p4:64:64-p5:32:32-p6:32:32-i64:64-v16:16-v24:32-v32:32-v48:64-" +
      "v96:128-v192:256-v256:256-v512:512-v1024:1024-v2048:2048-n32:64-S32-A5-G1-ni:7",
    callingConvention: "amdgpu_kernel",
    intrinsicPrefix: "amdgcn",
    stackSpace: 5,
    syncScopes,
    exactSquareRoot: false,

    attributes: (threads = cudaLimits.threadsPerBlock) =>
      `"target-cpu"="${arch}" "amdgpu-flat-work-group-size"="1,${threads}" "uniform-work-group-size"="true"`,
    // Later versions of LLVM rename the flag as they read it.
    trailer: ({ needsMathLibrary }) => [
      ...(needsMathLibrary ? libraryControls(arch, waveSize) : []),
      "!llvm.module.flags = !{!0}",
      `!0 = !{i32 1, !"amdgpu_code_object_version", i32 ${codeObjectVersion}}`,
    ],

    position(w, name, axis) {
      switch (name) {
        case "threadIdx":
          return w.register(`llvm.amdgcn.workitem.id.${axisNames[axis]}`, 0, threadLimit(w.kernel, axis));
        case "blockIdx":
          return w.register(`llvm.amdgcn.workgroup.id.${axisNames[axis]}`, 0, 2 ** 31 - 1);
        case "blockDim":
          return dispatched(w, "block", axis);
        case "gridDim":
          return binary(
            w.fn,
            "udiv",
            dispatched(w, "threads", axis),
            w.kernel.block?.[axis] ?? dispatched(w, "block", axis),
          );
      }
    },

    mathFunction(name, type, fast) {
      const native = fast && type === "float32" && approximated.includes(name);
      return `__ocml_${native ? "native_" : ""}${name}_f${bitsOf(type)}`;
    },

    barrier,
    warpBarrier: (w) => synchronize(w, 'syncscope("wavefront")', "llvm.amdgcn.wave.barrier"),
    countingBarrier,
    fence: ({ fn }, scope) => fn.emit(["fence", syncScopes[scope], "seq_cst"].filter(Boolean).join(" ")),

    lane: (w) => binary(w.fn, "and", waveLane(w), warpSize - 1),
    activeMask: (w) => lanesWhere(w, literal(true, "bool")),
    ballot: (w, mask, predicate) => binary(w.fn, "and", lanesWhere(w, predicate), mask),
    readLane(w, _, value, source) {
      const byteAddress = binary(w.fn, "shl", binary(w.fn, "or", source, warpStart(w)), 2);
      return w.cooperate("llvm.amdgcn.ds.bpermute", value.type, [byteAddress, value]);
    },
  };
}
