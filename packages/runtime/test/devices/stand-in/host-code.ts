/** Makes a GPU's LLVM IR run on the host, with its intrinsics and math library replaced by the stand-in's. */
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Llvm } from "../../../src/native/llvm.ts";
import { locate } from "../../../src/toolchain/locate.ts";
import { interfaceOf, type KernelInterface } from "./image-interface.ts";

/** Writes the library that the stand-in driver runs when it is given `image`. */
export function writeHostCode(
  llvm: Llvm,
  ir: string,
  image: Uint8Array,
  driver: string,
  folder: string,
): void {
  const hostIr = [inLockstep(withShims(ir)), entryPoint(ir, interfaceOf(image))].join("\n");
  // Without optimisation the code stays in the order of the text, which the stand-in's lockstep relies on.
  const object = llvm.compile({ ir: hostIr, ...llvm.host, level: 0, output: "object" });
  const stem = join(folder, String(hash(image)));
  writeFileSync(`${stem}.o`, object);
  execFileSync(locate("lld", llvm.version), ["-shared", `${stem}.o`, driver, "-o", `${stem}.so`]);
}

function withShims(ir: string): string {
  return (
    ir
      .replace(/^(target |!|@__oclc_|attributes ).*$/gm, "")
      // The kernel may have the name of a function in the C library.
      .replace(/^define \w+_kernel void @\w+(\(.*\)) #0/m, "define void @stand_in_kernel$1")
      .replace(/,? addrspace\(\d\)| syncscope\("\w+"\)/g, "")
      .replace(/call i32 asm sideeffect "activemask.*/g, "call i32 @nvvm_activemask()")
      .replaceAll("@__dynamic_shared", "@stand_in_dynamic_shared")
      .replace(/@llvm\.((nvvm|amdgcn)[.\w]+)/g, (_, name: string) => `@${name.replaceAll(".", "_")}`)
      .replace(/@__nv_(fast_)?(\w+)/g, "@$2")
      .replace(
        /@__ocml_(native_)?(\w+)_f(32|64)/g,
        (_, __, name, bits) => `@${name}${bits === "32" ? "f" : ""}`,
      )
      .concat("declare i32 @nvvm_activemask()")
  );
}

/** Where lanes can observe each other, they wait for each other before every jump back. */
function inLockstep(ir: string): string {
  if (!/@(nvvm_(shfl|vote|match|activemask|bar_warp)|amdgcn_(ballot|ds_bpermute|wave_barrier))/.test(ir))
    return ir;
  const passed = new Set<string>();
  const lines = ir.split("\n").flatMap((line) => {
    const label = /^([\w.]+):/.exec(line)?.[1];
    if (label) passed.add(label);
    const back = [...line.matchAll(/label %([\w.]+)/g)].some(([, target]) => passed.has(target!));
    return back ? ["  call void @stand_in_converge()", line] : [line];
  });
  return [...lines, "declare void @stand_in_converge()"].join("\n");
}

/** Reads each parameter from where the real image says that it is, not from where the IR would put it. */
function entryPoint(ir: string, { name, parameters }: KernelInterface): string {
  const declared = new RegExp(`^define .*@${name}\\((.*)\\) #`, "m").exec(ir)![1]!;
  const types = declared ? declared.split(", ").map((parameter) => parameter.split(" ")[0]!) : [];
  const bytesOf = (type: string) => ({ ptr: 8, double: 8, float: 4 })[type] ?? Number(type.slice(1)) / 8;
  if (types.map(bytesOf).join() !== parameters.map(({ bytes }) => bytes).join()) {
    throw new Error(`The image's parameters are not those of the IR: ${declared}`);
  }
  const last = parameters.at(-1);
  return [
    `@stand_in_name = constant [${name.length + 1} x i8] c"${name}\\00"`,
    `@stand_in_parameter_bytes = constant i32 ${last ? last.offset + last.bytes : 0}`,
    "define void @stand_in_entry(ptr %parameters) {",
    ...parameters.flatMap(({ offset }, index) => [
      `  %at${index} = getelementptr i8, ptr %parameters, i64 ${offset}`,
      `  %value${index} = load ${types[index]}, ptr %at${index}`,
    ]),
    `  call void @stand_in_kernel(${types.map((type, index) => `${type} %value${index}`).join(", ")})`,
    "  ret void",
    "}",
  ].join("\n");
}

/** FNV-1a, as the stand-in computes it. */
function hash(bytes: Uint8Array): number {
  return bytes.reduce((state, byte) => Math.imul(state ^ byte, 16777619), 2166136261) >>> 0;
}
