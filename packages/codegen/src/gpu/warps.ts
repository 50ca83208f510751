/** Warp operations, from the few that a target has. */
import { required, warpSize, type WarpName } from "@warploom/ir";
import { bitsOf, unsignedOf } from "../core/scalars.ts";
import { asUnsigned, binary, cast, choose, compare, emitConvert } from "../llvm/arithmetic.ts";
import { literal, type Operand } from "../llvm/values.ts";
import type { ShuffleName, Target } from "./target.ts";
import type { Writer } from "./writer.ts";

const laneArithmetic = { shuffleUp: "sub", shuffleDown: "add", shuffleXor: "xor" };

function sourceLane(w: Writer, target: Target, op: ShuffleName, distance: Operand): Operand {
  const { fn } = w;
  if (op === "shuffle") return binary(fn, "and", distance, warpSize - 1);
  const own = target.lane(w);
  const source = binary(fn, laneArithmetic[op], own, distance);
  return choose(fn, compare(fn, "lt", asUnsigned(source), warpSize), source, own);
}

function shuffle(
  w: Writer,
  target: Target,
  op: ShuffleName,
  mask: Operand,
  value: Operand,
  distance: Operand,
): Operand {
  const { fn } = w;
  // The hardware takes a distance modulo 32, which is right only for a lane.
  const near = op === "shuffle" || (Number(distance.text) >= 0 && Number(distance.text) < warpSize);
  const move = (word: Operand): Operand =>
    near && target.shuffle
      ? target.shuffle(w, op, mask, word, distance)
      : target.readLane(w, mask, word, sourceLane(w, target, op, distance));
  const bits = cast(fn, "bitcast", value, unsignedOf(value.type));
  if (bitsOf(value.type) === 32) return cast(fn, "bitcast", move(bits), value.type);
  const half = (part: Operand): Operand => emitConvert(fn, move(emitConvert(fn, part, "uint32")), "uint64");
  const [low, high] = [half(bits), half(binary(fn, "lshr", bits, 32))];
  return cast(fn, "bitcast", binary(fn, "or", low, binary(fn, "shl", high, 32)), value.type);
}

/** Without an instruction for it, one ballot for each bit leaves the lanes that agree in all of them. */
function matchAny(w: Writer, target: Target, mask: Operand, value: Operand): Operand {
  if (target.matchAny) return target.matchAny(w, mask, value);
  const { fn } = w;
  let lanes = target.ballot(w, mask, literal(true, "bool"));
  for (let bit = 0; bit < bitsOf(value.type); bit++) {
    const own = cast(fn, "trunc", binary(fn, "lshr", value, bit), "bool");
    const set = target.ballot(w, mask, own);
    lanes = binary(fn, "and", lanes, choose(fn, own, set, binary(fn, "xor", set, -1)));
  }
  return lanes;
}

export function emitWarp(w: Writer, target: Target, op: WarpName, args: readonly Operand[]): Operand {
  if (op === "activeMask") return target.activeMask(w);
  const { fn } = w;
  const [mask, value] = [required(args[0]), required(args[1])];
  const nowhere = (predicate: Operand): Operand => compare(fn, "eq", target.ballot(w, mask, predicate), 0);
  const not = (predicate: Operand): Operand => binary(fn, "xor", predicate, 1);
  switch (op) {
    case "ballot":
      return target.ballot(w, mask, value);
    case "any":
      return not(nowhere(value));
    case "all":
      return nowhere(not(value));
    case "same":
      return binary(fn, "or", nowhere(value), nowhere(not(value)));
    case "matchAny":
      return matchAny(w, target, mask, value);
    case "matchAll": {
      const present = target.ballot(w, mask, literal(true, "bool"));
      return choose(fn, compare(fn, "eq", matchAny(w, target, mask, value), present), mask, fn.like(mask, 0));
    }
    default:
      return shuffle(w, target, op, mask, value, required(args[2]));
  }
}
