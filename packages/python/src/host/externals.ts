/** The modules that the importer knows without reading them. */
import { isTypeName, mathFunctions, warpSize } from "@warploom/ir";
import { external, type Value } from "./values.ts";

const spellings: readonly (readonly [RegExp, string])[] = [
  [/^(numba_cuda_mlir|numbapro|numba_cuda\.numba)\b/, "numba"],
  [/^numba\.(cuda|hip)\b/, "cuda"],
  [/^numba\.(roc|hsa)\b/, "roc"],
  [/^(numpy|cupy)\b/, "np"],
  [/^np\.math\b/, "math"],
  [/^builtins\./, ""],
  [/^(numba|cuda)\.(core\.)?types\./, "numba."],
  [/^cuda\.(decorators|stubs|intrinsics|device_init|intrinsic_wrapper|simulator|api)\./, "cuda."],
  [/^(numba|cuda)\.[\w.]*\.(from_dtype|as_dtype|literal_unroll|literally|prange|njit)$/, "numba.$2"],
];

export function canonicalPath(path: string): string {
  return spellings.reduce((result, [pattern, replacement]) => result.replace(pattern, replacement), path);
}

const builtins = new Set(
  `abs all any bool complex dict divmod enumerate filter float getattr int isinstance len list map max min pow print
   breakpoint range reversed round set slice sorted str sum tuple type zip staticmethod classmethod`.split(
    /\s+/,
  ),
);

/** Starts the path of a function that `cuda.declare_device` names. */
export const nativePrefix = "cuda.native.";

const libraries = new Set("cuda roc numba np math cmath operator".split(" "));

/** Whether the path lies in a library whose meaning is fixed, unlike a project's module that was not found. */
export function isLibraryPath(path: string): boolean {
  return builtins.has(path) || libraries.has(path.split(".")[0] ?? "");
}

export function isExternal(value: Value, ...paths: string[]): boolean {
  return typeof value === "object" && value?.kind === "external" && paths.includes(value.path);
}

const realConstants = { pi: Math.PI, e: Math.E, inf: Infinity, nan: NaN };
const constants = new Map<string, Value>([
  ...["math", "cmath", "np"].flatMap((module) =>
    Object.entries(realConstants).map(([name, value]): [string, Value] => [`${module}.${name}`, value]),
  ),
  ...["Inf", "Infinity", "infty", "PINF"].map((name): [string, Value] => [`np.${name}`, Infinity]),
  ["np.NINF", -Infinity],
  ["np.NaN", NaN],
  ["np.NAN", NaN],
  ["np.euler_gamma", 0.5772156649015329],
  ["np.newaxis", null],
  ["math.tau", 2 * Math.PI],
  ["cmath.tau", 2 * Math.PI],
  ["sys.maxsize", 2n ** 63n - 1n],
  ["sys.float_info.max", Number.MAX_VALUE],
  ["sys.float_info.min", 2 ** -1022],
  ["sys.float_info.epsilon", Number.EPSILON],
  // The SI defines these exactly, so they are the same in every recent SciPy.
  ...Object.entries({
    pi: Math.PI,
    "c speed_of_light": 299792458,
    "e elementary_charge": 1.602176634e-19,
    "h Planck": 6.62607015e-34,
    "k Boltzmann": 1.380649e-23,
    "N_A Avogadro": 6.02214076e23,
    g: 9.80665,
  }).flatMap(([names, value]) =>
    names.split(" ").map((name): [string, Value] => [`scipy.constants.${name}`, value]),
  ),
  // A kernel is read as a GPU would run it.
  ...["numba", "numba.core", "cuda", "cuda.core"].flatMap((module) =>
    ["ENABLE_CUDASIM", "DISABLE_JIT"].map((name): [string, Value] => [`${module}.config.${name}`, 0n]),
  ),
  ["cuda.warpsize", BigInt(warpSize)],
  ["roc.CLK_LOCAL_MEM_FENCE", 1n],
  ["roc.CLK_GLOBAL_MEM_FENCE", 2n],
]);

/** The value of a dotted name in a module that is not read. */
export function externalValue(path: string): Value {
  const canonical = canonicalPath(path);
  const constant = constants.get(canonical);
  return constant === undefined ? external(canonical) : constant;
}

/** NumPy's names for functions that the operation table spells otherwise. */
export const numpyMathNames: ReadonlyMap<string, string> = new Map(
  Object.entries({
    arcsin: "asin",
    arccos: "acos",
    arctan: "atan",
    arctan2: "atan2",
    arcsinh: "asinh",
    arccosh: "acosh",
    arctanh: "atanh",
    absolute: "abs",
    conj: "conjugate",
    angle: "phase",
    rad2deg: "degrees",
    deg2rad: "radians",
    fmin: "min",
    fmax: "max",
  }),
);

const cudaNames =
  /^(jit|grid|gridsize|threadIdx|blockIdx|blockDim|gridDim|laneid|warpsize|shared|local|const|atomic|sync(threads|warp)\w*|threadfence\w*|\w+_sync|activemask|selp)$/;

/** Whether `from module import *` brings this name. */
export function exportsName(module: string, name: string): boolean {
  const isMath = Object.hasOwn(mathFunctions, name) && !builtins.has(name);
  if (constants.has(`${module}.${name}`)) return true;
  switch (module) {
    case "math":
    case "cmath":
      return isMath || name === "pow";
    case "np":
      return (
        isMath ||
        numpyMathNames.has(name) ||
        /^(u?int\d+|float\d+|complex\d+|array|zeros|ones|arange|linspace|dtype)$/.test(name)
      );
    case "cuda":
      return cudaNames.test(name);
    case "cuda.random":
      return name.startsWith("xoroshiro128p_");
    case "numba":
    case "numba.types":
      return (
        (isTypeName(name) && name !== "bool") || /^(cuda|roc|jit|njit|prange|types|from_dtype)$/.test(name)
      );
    default:
      return false;
  }
}

const usualModules = new Map([
  ...[...libraries].map((name): [string, string] => [name, name]),
  ["nb", "numba"],
  ["numpy", "np"],
  ["types", "numba.types"],
]);

/** What a name means when nothing binds it: a builtin, or what it is nearly always imported as. */
export function usualMeaning(name: string): Value | undefined {
  if (name === "__name__") return "__main__";
  if (builtins.has(name)) return external(name);
  const module = usualModules.get(name);
  if (module !== undefined) return external(module);
  if (name !== "jit" && cudaNames.test(name)) return externalValue(`cuda.${name}`);
  if (exportsName("numba", name)) return external(`numba.${name}`);
  return Object.hasOwn(mathFunctions, name) ? external(`warploom.${name}`) : undefined;
}
