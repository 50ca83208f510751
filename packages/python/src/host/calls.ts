/** Calls in host code, among them the decorators that make kernels. */
import { isExternal } from "./externals.ts";
import type { Host } from "./host.ts";
import { callLibrary, callType, methodPath, namespaceOf } from "./library.ts";
import { ownBinding } from "./scope.ts";
import {
  attempt,
  giveUp,
  is,
  mutablePart,
  spoil,
  unknown,
  type Arguments,
  type Namespace,
  type UserFunction,
  type Value,
} from "./values.ts";

const gpuJit = /^(cuda|roc)\.(auto)?jit$/;
const cpuJit = /^numba\.(n|auto)?jit$|\.register_jitable$/;
const replacesBody = /^(numba|cuda)\b.*\.(overload|type_callable|lower_builtin|lower)$/;
const generatesCode = /^(numba|cuda)\b.*\.(intrinsic|generated_jit)$/;
const changesArgument = /^np\.(random\.shuffle|put\w*|place|copyto|fill_diagonal|\w+\.at)$/;
const changesObject =
  /^(fill|sort|resize|put|itemset|partition|append|extend|insert|pop|remove|reverse|clear|update|setdefault)$/;

/** Whether a change to this value happens for certain, as seen from where the value was made. */
export function isCertain(host: Host, value: Value): boolean {
  const part = mutablePart(value);
  return !part || host.doubt <= (host.madeUnder.get(part) ?? 0);
}

export function callValue(host: Host, callee: Value, call: Arguments): Value {
  if (is(callee, "partial")) {
    const keywords = new Map([...callee.keywords, ...call.keywords]);
    return callValue(host, callee.callee, { args: [...callee.args, ...call.args], keywords });
  }
  if (is(callee, "function")) return host.callFunction(callee, call);
  if (is(callee, "namespace")) return construct(callee, call);
  if (is(callee, "type")) return callType(callee, call);
  if (is(callee, "method")) return callMethod(host, callee.object, callee.name, call);
  if (!is(callee, "external")) return giveUp();

  const { path } = callee;
  const [first = null, ...rest] = call.args;
  if (gpuJit.test(path) || cpuJit.test(path)) return jit(host, callee, call);
  if (path === "functools.partial")
    return { kind: "partial", callee: first, args: rest, keywords: call.keywords };
  if (is(first, "function") && (replacesBody.test(path) || generatesCode.test(path)))
    host.replaced.add(first.definition);
  if (changesArgument.test(path)) spoil(first);
  spoil(call.keywords.get("out") ?? null);
  return callLibrary(path, call);
}

function callMethod(host: Host, object: Value, name: string, call: Arguments): Value {
  const changes = changesObject.test(name);
  const invoke = (): Value =>
    callLibrary(methodPath(object, name), { ...call, args: [object, ...call.args] });
  const result = changes && !isCertain(host, object) ? undefined : attempt(invoke);
  if (result === undefined && changes) spoil(object);
  return result === undefined ? unknown : result;
}

/** A named tuple or a data class. */
function construct({ name, fields, scope }: Namespace, { args, keywords }: Arguments): Value {
  if (!fields || scope.history.has("__init__") || scope.history.has("__post_init__")) giveUp();
  const members = fields.map((field, i): [string, Value] => [
    field,
    args[i] ?? keywords.get(field) ?? ownBinding(scope, field)?.value ?? unknown,
  ]);
  return namespaceOf(name, members);
}

function jit(host: Host, decorator: Value & { path: string }, { args, keywords }: Arguments): Value {
  const target = args.find((arg) => is(arg, "function"));
  if (!target) return { kind: "partial", callee: decorator, args, keywords };
  const [given, device] = args.filter((arg) => arg !== target);
  const signature = given ?? keywords.get("func_or_sig") ?? keywords.get("signature") ?? null;
  const argumentTypes = keywords.get("argtypes");
  const signatures = is(argumentTypes, "list", "tuple")
    ? [{ kind: "tuple" as const, items: argumentTypes.items }]
    : is(signature, "list")
      ? signature.items
      : signature === null
        ? []
        : [signature];
  const isGpu =
    gpuJit.test(decorator.path) ||
    (isExternal(decorator, "numba.jit") && /^(gpu|cuda)$/.test(String(keywords.get("target"))));
  const kernel = isGpu && (device ?? keywords.get("device")) !== true;
  const compiled: UserFunction = {
    ...target,
    jit: { kernel, signatures, fastmath: keywords.get("fastmath") === true },
  };
  if (kernel && host.neighbourDepth === 0) {
    host.kernels.push({
      function: compiled,
      aliases: [],
      compiledAt: signatures.length > 0 ? host.time : undefined,
    });
  }
  return compiled;
}

/** Notes `kernel[grid, block]` or `kernel.forall`. */
export function noteLaunch(host: Host, value: Value): void {
  const kernel = is(value, "function")
    ? host.kernels.findLast((found) => found.function === value)
    : undefined;
  if (kernel) kernel.compiledAt ??= host.time;
}
