/** Turns what the caller passes into arrays and typed values. */
import {
  arrayType,
  DiagnosticError,
  isContiguous,
  printType,
  refuse,
  required,
  sameType,
  typeOfArray,
  type HostArray,
  type Type,
  type ValueArgument,
} from "@warploom/ir";
import { DeviceArray } from "../memory/device-array.ts";
import { asHostArray } from "../memory/host.ts";
import type { LaunchScope } from "./config.ts";
import type { KernelDefinition, KernelParameter } from "./definition.ts";
import { findHandler, type ArgHandler, type HandlerTable, type KernelArgument } from "./handlers.ts";
import { typedValue } from "./values.ts";

export type BoundArgument = DeviceArray | HostArray | ValueArgument;

/** An object that came through a handler. */
interface Handled {
  readonly value: unknown;
  readonly declared: Type | undefined;
  readonly handler: ArgHandler;
  readonly argument: KernelArgument;
  /** Of the parameters that take it. */
  readonly positions: number[];
}

export interface Binding {
  readonly args: readonly BoundArgument[];
  readonly handled: readonly Handled[] | undefined;
}

export function isValue(argument: BoundArgument): argument is ValueArgument {
  return "value" in argument;
}

export function isOnHost(argument: BoundArgument): argument is HostArray {
  return "buffer" in argument;
}

/** An array that is contiguous in both orders counts as whichever its parameter declares. */
export function typeOfArgument(argument: BoundArgument, declared: Type | undefined): Type {
  if (isValue(argument)) return argument.type;
  if (declared?.kind === "array" && declared.layout === "F" && isContiguous(argument, "F")) {
    return arrayType(argument.dtype, argument.shape.length, "F");
  }
  return argument instanceof DeviceArray ? argument.type : typeOfArray(argument);
}

/** `scope` is left out where there is no launch, as in `specialize`. */
export function bindArguments(
  { name, parameters, module }: KernelDefinition,
  given: readonly unknown[],
  own: HandlerTable | undefined,
  scope?: LaunchScope,
): Binding {
  if (given.length !== parameters.length) {
    const names = parameters.map((parameter) => parameter.name).join(", ");
    refuse("usage", `${name}(${names}) takes ${parameters.length} arguments, and was given ${given.length}.`);
  }
  let handled: Handled[] | undefined;
  const args = given.map((value, index): BoundArgument => {
    if (value instanceof DeviceArray) return value;
    const parameter = required(parameters[index]);
    const { name, declared } = parameter;
    const handler = typeof value === "object" && value !== null ? findHandler(value, own, name) : undefined;
    let argument = value;
    if (handler) {
      // Two copies of one object would each overwrite what the kernel wrote to the other.
      let entry = handled?.find((each) => each.value === value && isSameDeclaration(each.declared, declared));
      if (!entry) {
        const prepare = (): KernelArgument =>
          handler.toArgument(value as never, { name, type: declared && printType(declared) });
        entry = {
          value,
          declared,
          handler,
          argument: scope ? scope.during(prepare) : prepare(),
          positions: [],
        };
        (handled ??= []).push(entry);
      }
      entry.positions.push(index);
      if (entry.argument instanceof DeviceArray) return entry.argument;
      argument = entry.argument;
    }
    return aboutParameter(
      parameter,
      () => asHostArray(argument) ?? typedValue(argument, declared, module.rules),
    );
  });
  return { args, handled };
}

function isSameDeclaration(a: Type | undefined, b: Type | undefined): boolean {
  return a && b ? sameType(a, b) : a === b;
}

/** Makes the diagnostics of `work` name the parameter. */
export function aboutParameter<T>({ name, at }: KernelParameter, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const { node, port, line } = at;
    throw new DiagnosticError(
      error.diagnostics.map((problem) => ({
        ...problem,
        node,
        port,
        line,
        message: `The argument ${name}: ${problem.message}`,
      })),
    );
  }
}
