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

interface VectorUnit {
  readonly machine: Machine;
  readonly bits: CpuTarget["vectorBits"];
  readonly abi: string;
}

function vectorUnit(host: Machine, widest = Infinity): VectorUnit {
  if (!host.triple.startsWith("x86_64")) return { machine: host, bits: 128, abi: "n" };
  const features = host.features.split(",");
  const allowed = x86Widths.filter(({ bits }) => bits <= widest);
  const off = x86Widths.filter(({ bits }) => bits > widest).map((width) => width.off);
  const found = allowed.find(({ needs }) => needs.every((name) => features.includes(`+${name}`)));
  return {
    machine: { ...host, features: [...features, ...off].join() },
    bits: found?.bits ?? 128,
    abi: found?.abi ?? "b",
  };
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
  const asked = settingOf("WARPLOOM_VECTOR_BITS");
  const { machine, bits, abi } = vectorUnit(llvm.host, asked);
  // A width beyond the host's works, slowly, which lets any machine test the code for it.
  const vectorBits = x86Widths.find((width) => width.bits === asked)?.bits ?? bits;
  const functions = vectorBits === bits ? vectorFunctions(addon, abi, bits) : [];
  return {
    addon,
    llvm,
    machine,
    target: { vectorBits, vectorMath: { abi, functions } },
    threads: settingOf("WARPLOOM_THREADS") ?? availableParallelism(),
    libraries: functions.length > 0 ? [vectorLibrary] : [],
  };
}
