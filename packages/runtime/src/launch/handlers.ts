import { refuse, type ValueArgument } from "@warploom/ir";
import { DeviceArray } from "../memory/device-array.ts";
import type { HostData } from "../memory/host.ts";

/** What a kernel takes with no handler. A JavaScript array is a tuple, or the parts of a struct or complex parameter. */
export type KernelArgument =
  DeviceArray | HostData | number | bigint | boolean | ValueArgument | readonly KernelArgument[];

export interface ArgHandler<Value = never, Argument extends KernelArgument = KernelArgument> {
  /** Gives what to pass in place of `value`. `parameter.type` is the declared type, such as `float32[:]`, if there is one. */
  toArgument(value: Value, parameter: { readonly name: string; readonly type?: string }): Argument;
  /** Called after a launch that may have written the argument. A host array holds the results by then. */
  writeBack?(value: Value, argument: Argument): void;
}

/** A class. A handler serves its direct instances, and not those of its subclasses. */
export type HandledType<Value = unknown> = abstract new (...args: never[]) => Value;

/** A handler for one kernel alone. */
export interface ArgExtension {
  readonly types: readonly HandledType[];
  readonly handler: ArgHandler;
}

/** By prototype. */
export type HandlerTable = Map<unknown, ArgHandler>;

const globalHandlers: HandlerTable = new Map();

function addHandler(table: HandlerTable, { types, handler }: ArgExtension): void {
  if (typeof handler.toArgument !== "function")
    refuse("bad-handler", "A handler needs a toArgument function.");
  types.forEach((type, index) => {
    if (typeof type !== "function" || !type.prototype)
      refuse("bad-handler", `Handlers serve classes, and ${String(type)} is none.`);
    if (type === DeviceArray)
      refuse("bad-handler", "A DeviceArray is passed as it is, and can have no handler.");
    if (table.has(type.prototype) || types.indexOf(type) < index) {
      refuse("bad-handler", `${type.name} has a handler already, so none of these types was registered.`);
    }
  });
  for (const type of types) table.set(type.prototype, handler);
}

export function handlerTable(extensions: readonly ArgExtension[]): HandlerTable {
  const table: HandlerTable = new Map();
  for (const extension of extensions) addHandler(table, extension);
  return table;
}

/** Lets every kernel take instances of these classes. Returns what undoes that. */
export function registerArgHandler<Value, Argument extends KernelArgument>(
  types: HandledType<Value> | readonly HandledType<Value>[],
  handler: ArgHandler<Value, Argument>,
): () => void {
  const listed = [types].flat();
  addHandler(globalHandlers, { types: listed, handler });
  return () => {
    for (const { prototype } of listed)
      if (globalHandlers.get(prototype) === handler) globalHandlers.delete(prototype);
  };
}

export function findHandler(
  value: object,
  own: HandlerTable | undefined,
  parameter: string,
): ArgHandler | undefined {
  const prototype: unknown = Object.getPrototypeOf(value);
  const global = globalHandlers.get(prototype);
  const extension = own?.get(prototype);
  if (global && extension) {
    refuse(
      "bad-handler",
      `Both a registered handler and an extension of the kernel claim the argument ${parameter}. Remove one.`,
    );
  }
  return global ?? extension;
}
