import { SourceError } from "../syntax/grammar.ts";
import type { Expr, ExprOf } from "../syntax/tree.ts";
import { textOf, type Context } from "./context.ts";

export function misuse(context: Context, call: ExprOf<"call">, problem: string): never {
  throw new SourceError(`\`${textOf(context, call.callee)}\` ${problem}.`, call, "type-mismatch");
}

/** Puts a call's arguments in the order of `names`. Those after the first `needed` may be missing. */
export function matchArguments(
  context: Context,
  call: ExprOf<"call">,
  names: readonly string[],
  needed = names.length,
): (Expr | undefined)[] {
  const given = spread(call, names.length);
  const matched = names.map(
    (name, i) => given[i] ?? call.keywords.find((keyword) => keyword.name === name)?.value,
  );
  const count = matched.filter((argument) => argument !== undefined).length;
  if (count !== given.length + call.keywords.length || matched.slice(0, needed).includes(undefined)) {
    misuse(
      context,
      call,
      names.length === 0 ? "takes no arguments" : `takes these arguments: ${names.join(", ")}`,
    );
  }
  return matched;
}

/** `f(*pair)` is `f(pair[0], pair[1])`, where the tuple fills all the parameters that are left. */
function spread({ args, keywords }: ExprOf<"call">, arity: number): Expr[] {
  const starred = args.filter((argument) => argument.kind === "starred");
  return args.flatMap((argument): Expr[] => {
    if (argument.kind !== "starred") return [argument];
    const { value: object, from, to } = argument;
    if (object.kind === "tuple") return [...object.items];
    if (starred.length > 1 || object.kind === "call") return [argument];
    return Array.from({ length: arity - keywords.length - args.length + 1 }, (_, i) => ({
      kind: "subscript",
      object,
      index: { kind: "literal", value: BigInt(i), from, to },
      from,
      to,
    }));
  });
}

/** As `matchArguments`, when all are needed. */
export function allArguments<Names extends readonly string[]>(
  context: Context,
  call: ExprOf<"call">,
  ...names: Names
): { [Index in keyof Names]: Expr } {
  return matchArguments(context, call, names) as { [Index in keyof Names]: Expr };
}
