// One node of each kind. Try: warploom run examples/plugin/ripple.loom.json --plugin examples/plugin/plugin.js
import { pythonNode, types } from "warploom";

/** @type {(x: number) => number} */
function besselJ0(x) {
  // The midpoint rule is exact to rounding here, once it has more points than the integrand has turns.
  const points = 32 + Math.ceil(Math.min(Math.abs(x), 1e6));
  let sum = 0;
  for (let k = 0; k < points; k++) sum += Math.cos(x * Math.sin((Math.PI * (k + 0.5)) / points));
  return sum / points;
}

/** @type {import("warploom").Plugin} */
export default {
  nodes: [
    pythonNode(
      { name: "smoothstep", title: "Smooth step", inputs: ["x"], help: "Eases from 0 to 1 as x does." },
      ([x], context) => {
        if (x?.kind !== "number" || !x.name.startsWith("float"))
          return context.refuse("smoothstep takes a float.", 0);
        return { result: x, body: () => ["t = min(max(x, 0), 1)", "return t * t * (3 - 2 * t)"] };
      },
    ),
    {
      kind: "user",
      name: "lowest_bit",
      title: "Lowest set bit",
      inputs: ["x"],
      help: "x with every bit cleared but its lowest 1.",
      inferType: ([x], context) =>
        x?.kind === "number" && /^int(32|64)$/.test(x.name)
          ? x
          : context.refuse("lowest_bit takes an int32 or an int64.", 0),
      codegen([x]) {
        const type = x?.kind === "number" && x.name === types.int64.name ? "i64" : "i32";
        const source = "($0 & (~$0 + 1))";
        const llvm = `%negated = sub ${type} 0, %a0\n%bit = and ${type} %a0, %negated\nret ${type} %bit`;
        return { llvm, cuda: source, hip: source, opencl: source, wgsl: source, numba: source };
      },
      evaluate: (x) => BigInt(x) & -BigInt(x),
    },
    {
      kind: "intrinsic",
      name: "saturating_add",
      title: "Saturating add",
      inputs: ["a", "b"],
      help: "a + b, held at the ends of int32.",
      signature: "int32(int32, int32)",
      symbol: "llvm.sadd.sat.i32",
      source: { opencl: "add_sat($0, $1)" },
      evaluate: (a, b) => Math.min(Math.max(Number(a) + Number(b), -(2 ** 31)), 2 ** 31 - 1),
    },
    {
      kind: "macro",
      name: "high_product",
      title: "High half of a product",
      inputs: ["a", "b"],
      help: "The top 32 bits of a * b.",
      signature: "uint32(uint32, uint32)",
      llvm: [
        "%a = zext i32 %a0 to i64",
        "%b = zext i32 %a1 to i64",
        "%product = mul i64 %a, %b",
        "%shifted = lshr i64 %product, 32",
        "%high = trunc i64 %shifted to i32",
        "ret i32 %high",
      ].join("\n"),
      source: { cuda: "__umulhi($0, $1)", hip: "__umulhi($0, $1)", opencl: "mul_hi($0, $1)" },
      evaluate: (a, b) => (BigInt(a) * BigInt(b)) >> 32n,
    },
    {
      kind: "external",
      name: "bessel_j0",
      title: "Bessel J0",
      inputs: ["x"],
      help: "The Bessel function of the first kind and order 0, from the C library.",
      signature: "float64(float64)",
      symbol: "j0",
      source: { cuda: "j0($0)", hip: "j0($0)" },
      evaluate: (x) => besselJ0(Number(x)),
    },
  ],
};
