/** xoroshiro128+ with the 55/14/36 constants, which gives the same streams as `numba.cuda.random`. */
import {
  isInteger,
  printType,
  sameType,
  structType,
  types,
  voidType,
  type Type,
  type UserNodeDefinition,
} from "@warploom/ir";
import { pythonNode } from "./define.ts";

const stateType = structType("xoroshiro128p_dtype", [
  { name: "s0", type: types.uint64 },
  { name: "s1", type: types.uint64 },
]);

const helpers = `
def rotate_left(bits, count):
    return (bits << count) | (bits >> (64 - count))
`;

function randomNode(
  name: string,
  title: string,
  help: string,
  result: Type,
  body: string,
  extra: readonly string[] = [],
): UserNodeDefinition {
  const inputs = ["states", "index", ...extra];
  const info = { name, title, category: "Random", inputs, effects: true, help };
  return pythonNode(
    info,
    (args, context) => {
      args.forEach((type, index) => {
        const isStates = type.kind === "array" && type.ndim === 1 && sameType(type.element, stateType);
        if (index === 0 ? isStates : isInteger(type)) return;
        const wanted =
          index === 0 ? "an array of random states, with the uint64 fields s0 and s1" : "an integer";
        context.refuse(`The input ${inputs[index]} takes ${wanted}, and is given ${printType(type)}.`, index);
      });
      return { result, body: () => body.trim().split("\n") };
    },
    helpers,
  );
}

const next = `
s0 = states[index].s0
s1 = states[index].s1
mixed = s0 ^ s1
states[index].s0 = rotate_left(s0, 55) ^ mixed ^ (mixed << 14)
states[index].s1 = rotate_left(mixed, 36)
return s0 + s1`;

const seed = `
z = uint64(seed) + 0x9E3779B97F4A7C15
z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9
z = (z ^ (z >> 27)) * 0x94D049BB133111EB
z = z ^ (z >> 31)
states[index].s0 = z
states[index].s1 = z`;

const jump = `
s0 = uint64(0)
s1 = uint64(0)
for bit in range(128):
    word = uint64(0xBEAC0467EBA5FACB) if bit < 64 else uint64(0xD86B048B86AA9922)
    if (word >> (bit & 63)) & 1:
        s0 ^= states[index].s0
        s1 ^= states[index].s1
    xoroshiro128p_next(states, index)
states[index].s0 = s0
states[index].s1 = s1`;

const uniform = "return float64(xoroshiro128p_next(states, index) >> 11) * 2.0 ** -53";

// Numba draws float32 uniforms for the float64 normal too.
const normal = (type: string): string => `
radius = ${type}(xoroshiro128p_uniform_float32(states, index))
turn = ${type}(xoroshiro128p_uniform_float32(states, index))
return math.sqrt(-2 * math.log(radius)) * math.cos(2 * math.pi * turn)`;

export const randomNodes: readonly UserNodeDefinition[] = [
  ...(["float32", "float64"] as const).flatMap((type) => [
    randomNode(
      `xoroshiro128p_uniform_${type}`,
      `Random uniform, ${type}`,
      "Advances the state at the index, and yields a number from 0 to 1.",
      types[type],
      uniform,
    ),
    randomNode(
      `xoroshiro128p_normal_${type}`,
      `Random normal, ${type}`,
      "Advances the state at the index twice, and yields a normal number of mean 0 and deviation 1.",
      types[type],
      normal(type),
    ),
  ]),
  randomNode(
    "xoroshiro128p_next",
    "Random bits",
    "Advances the state at the index, and yields 64 random bits.",
    types.uint64,
    next,
  ),
  randomNode(
    "xoroshiro128p_jump",
    "Jump random state",
    "Advances the state at the index by 2⁶⁴ steps.",
    voidType,
    jump,
  ),
  randomNode(
    "init_xoroshiro128p_state",
    "Seed random state",
    "Sets the state at the index from a seed.",
    voidType,
    seed,
    ["seed"],
  ),
];
