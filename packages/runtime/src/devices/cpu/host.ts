/** The machine that the cpu device compiles for, and its way through LLVM. */
import { availableParallelism } from "node:os";
import { vectorSymbol, type CpuTarget } from "@warploom/codegen";
import { primitiveMath, refuse } from "@warploom/ir";
import { loadAddon, type Addon, type Machine } from "../../native/addon.ts";
import { loadLlvm, type Llvm } from "../../native/llvm.ts";

export interface Host {
  readonly addon: Addon;
  readonly llvm: Llvm;
  readonly machine: Machine;
  readonly target: CpuTarget;
  readonly threads: number;
  /** What compiled code links with, besides the process. */
  readonly libraries: readonly string[];
}

/** glibc's vector math. Without it, each lane calls the scalar function. */
const vectorLibrary = "libmvec.so.1";

/** Widest first. `off` is what turns a width off, along with all that LLVM knows to depend on it. */
const x86Widths = [
  { bits: 512, abi: "e", needs: ["avx512f", "avx512bw", "avx512dq", "avx512vl"], off: "-avx512f" },
  { bits: 256, abi: "d", needs: ["avx2"], off: "-avx" },
] as const;

function settingOf(name: string): number | undefined {
  const text = process.env[name];
  if (!text) return undefined;
  if (!/^[1-9]\d{0,3}$/.test(text)) refuse("usage", `${name} must be a whole number from 1 up, not ${text}.`);
  return Number(text);
}

function vectorUnit(host: Machine): { machine: Machine; vectorBits: CpuTarget["vectorBits"]; abi: string } {
  if (!host.triple.startsWith("x86_64")) return { machine: host, vectorBits: 128, abi: "n" };
  const widest = settingOf("WARPLOOM_VECTOR_BITS") ?? Infinity;
  const features = host.features.split(",");
  const allowed = x86Widths.filter(({ bits }) => bits <= widest);
  const { bits, abi } = allowed.find(({ needs }) => needs.every((name) => features.includes(`+${name}`))) ?? {
    bits: 128 as const,
    abi: "b",
  };
  const off = x86Widths.filter((width) => !allowed.includes(width)).map((width) => width.off);
  return { machine: { ...host, features: [...features, ...off].join() }, vectorBits: bits, abi };
}

function vectorFunctions(addon: Addon, abi: string, vectorBits: number): string[] {
  const names = new Map<string, string>();
  for (const [name, { inputs }] of Object.entries({ ...primitiveMath, pow: { inputs: ["x", "y"] } })) {
    names.set(vectorSymbol(abi, vectorBits, "float64", name, inputs.length), name);
    names.set(vectorSymbol(abi, vectorBits, "float32", `${name}f`, inputs.length), `${name}f`);
  }
  return addon.findSymbols(vectorLibrary, [...names.keys()]).flatMap((symbol) => names.get(symbol) ?? []);
}

/** Rejects with `NativeUnavailable`. */
export async function describeHost(): Promise<Host> {
  const llvm = await loadLlvm();
  const addon = await loadAddon();
  const { machine, vectorBits, abi } = vectorUnit(llvm.host);
  const functions = vectorFunctions(addon, abi, vectorBits);
  return {
    addon,
    llvm,
    machine,
    target: { vectorBits, vectorMath: { abi, functions } },
    threads: settingOf("WARPLOOM_THREADS") ?? availableParallelism(),
    libraries: functions.length > 0 ? [vectorLibrary] : [],
  };
}
