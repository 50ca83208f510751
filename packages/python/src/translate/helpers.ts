/** Library functions that no node stands for. A kernel that calls one gets it as a device function. */
import type { ast } from "@warploom/ir";
import { defineFunction } from "../host/evaluate.ts";
import { newScope } from "../host/scope.ts";
import type { UserFunction } from "../host/values.ts";
import { parseFile } from "../syntax/statements.ts";
import type { Expr, ExprOf } from "../syntax/tree.ts";
import { misuse } from "./arguments.ts";
import type { Context, Globals } from "./context.ts";

const fold = (name: string, first: string, step: string): string => `
def ${name}(values):
    result = ${first}
    for i in range(len(values)):
        ${step}
    return result`;

const text = `
${fold("sum_of", "0", "result += values[i]")}
${fold("array_sum", "values.dtype.type(0)", "result += values[i]")}
${fold("array_prod", "values.dtype.type(1)", "result *= values[i]")}
${fold("array_min", "values[0]", "result = np.minimum(result, values[i])")}
${fold("array_max", "values[0]", "result = np.maximum(result, values[i])")}
${fold("array_nanmin", "values[0]", "result = min(result, values[i])")}
${fold("array_nanmax", "values[0]", "result = max(result, values[i])")}
${fold("array_argmin", "0", "result = i if values[i] < values[result] else result")}
${fold("array_argmax", "0", "result = i if values[i] > values[result] else result")}
${fold("array_any", "False", "result |= values[i] != 0")}
${fold("array_all", "True", "result &= values[i] != 0")}
${fold("array_count_nonzero", "0", "result += values[i] != 0")}
${fold("array_nansum", "values.dtype.type(0)", "result += values[i] if values[i] == values[i] else int8(0)")}
${fold("array_nanprod", "values.dtype.type(1)", "result *= values[i] if values[i] == values[i] else int8(1)")}
def array_nanmean(values):
    total = 0.0
    count = 0
    for i in range(len(values)):
        if values[i] == values[i]:
            total += values[i]
            count += 1
    return total / count
def array_var(values):
    mean = np.mean(values)
    total = 0.0
    for i in range(len(values)):
        total += abs(values[i] - mean) ** 2
    return total / len(values)
def array_std(values):
    return math.sqrt(np.var(values))
def array_mean(values):
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total / len(values)
def array_dot(a, b):
    total = a.dtype.type(0)
    for i in range(len(a)):
        total += a[i] * b[i]
    return total
def sign(x):
    return x if x == 0 or x != x else int8(1) if x > 0 else int8(-1)
def clip(x, low, high):
    return x if x != x else min(max(x, low), high)
def minimum(a, b):
    return a if a <= b or a != a else b
def maximum(a, b):
    return a if a >= b or a != a else b
def sincos(x):
    return math.sin(x), math.cos(x)
def saturate(x):
    return min(max(float32(x), float32(0)), float32(1))
`;

const spellings: readonly (readonly [RegExp, string])[] = [
  [/^sum$/, "sum_of"],
  [/^(?:np\.)?(any|all)$/, "array_$1"],
  [
    /^np\.a?(sum|prod|mean|min|max|argmin|argmax|dot|var|std|count_nonzero|nan(?:sum|prod|mean|min|max))$/,
    "array_$1",
  ],
  [/^np\.(sign|clip|minimum|maximum)$/, "$1"],
  [/^cuda\.libdevice\.(?:fast_)?(sincos|saturate)f?$/, "$1"],
];

let definitions: ReturnType<typeof parseFile> | undefined;
/** By name, the helpers that each kernel has used. */
const used = new WeakMap<Globals, Map<string, UserFunction>>();

export function helperCall(
  context: Context,
  path: string,
  call: ExprOf<"call">,
  args: readonly Expr[],
): ast.Expr | undefined {
  const [pattern, replacement] = spellings.find(([spelling]) => spelling.test(path)) ?? [];
  if (!pattern || replacement === undefined || context.globals.dialect !== "numba") return undefined;
  const name = path.replace(pattern, replacement);
  const definition = (definitions ??= parseFile(text)).find(
    (each) => each.kind === "def" && each.name === name,
  );
  if (definition?.kind !== "def") return undefined;
  if (args.length !== definition.parameters.length || call.keywords.length > 0) {
    misuse(context, call, "takes no axis or other option in a kernel. Write it as a loop");
  }
  const at = context.at(call);
  const helpers = used.get(context.globals) ?? new Map<string, UserFunction>();
  // A line of this text would mean nothing to the user, so all of a helper is at its first call.
  const helper =
    helpers.get(name) ?? defineFunction(context.host, newScope({ text, originAt: () => at }), definition);
  used.set(context.globals, helpers.set(name, helper));
  const callee = context.globals.reference(context, call.callee, helper);
  return { kind: "Call", callee, args: args.map(context.expr), at };
}
