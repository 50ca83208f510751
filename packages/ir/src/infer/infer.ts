import type { Module } from "../ast.ts";
import type { Diagnostic } from "../diagnostics.ts";
import type { Program } from "../typed.ts";
import { validate } from "../validate.ts";
import { arrayUse } from "./array-use.ts";
import { chooseKernel, constantExpression, parameterTypes } from "./entry.ts";
import { typeFunction, typer } from "./function.ts";
import { link } from "./link.ts";
import { Liveness } from "./liveness.ts";
import type { Inference, InferOptions } from "./options.ts";
import { Scope } from "./scope.ts";
import { followUp, Session, type Namespace } from "./session.ts";
import { typeOfStruct } from "./type-names.ts";

/** Types one kernel of a module, and all that it reaches, under the module's rules. */
export function infer(module: Module, options: InferOptions = {}): Inference {
  const rewritten = (options.extensions?.rewrites ?? []).reduce(
    (current, rewrite) => rewrite(current),
    module,
  );
  const session = new Session(rewritten.rules, options);
  const program = session.attempt(() => inferProgram(session, rewritten));
  const { portTypes } = session;
  return { ...(program && { program }), diagnostics: distinct(session.diagnostics), portTypes };
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const own = diagnostics.filter((problem) => problem !== followUp);
  return [...new Map(own.map((problem) => [JSON.stringify(problem), problem])).values()];
}

function byName<T extends { readonly name: string }>(items: readonly T[]): Map<string, T> {
  return new Map(items.map((item) => [item.name, item]));
}

function inferProgram(session: Session, module: Module): Program | undefined {
  const { rules } = module;
  const { constants = {}, block } = session.options;
  const filled = module.constants.map((constant) => {
    const given = Object.hasOwn(constants, constant.name) ? constants[constant.name] : undefined;
    return given === undefined ? constant : { ...constant, value: constantExpression(given, constant.at) };
  });
  const home: Namespace = {
    rules,
    foreign: false,
    functions: byName(module.functions),
    constants: byName(filled),
    structs: byName(module.structs),
  };
  const definition = chooseKernel(module, session.options.kernel);
  const outermost = new Scope(session, home, typer, new Liveness([]));
  for (const struct of module.structs) session.attempt(() => typeOfStruct(outermost, struct));
  const parameters = parameterTypes(outermost, definition);
  const { function: kernel, diagnostics } = typeFunction(session, {
    definition,
    home,
    captures: [],
    parameters,
  });
  session.diagnostics.push(...diagnostics);
  if (!kernel || session.diagnostics.length > 0) return undefined;
  const linked = link(session, kernel);
  const uses = arrayUse(kernel, linked);
  const launchParameters = kernel.parameters.map(({ name, type }, index) => ({
    name,
    type,
    read: false,
    written: false,
    ...uses[index],
    at: definition.parameters[index]?.at ?? definition.at,
  }));
  return validate({
    rules,
    indexType: session.indexType,
    fastmath: definition.fastmath ?? false,
    ...(session.readsBlock && { block }),
    wrapper: { kind: "FunctionWrapper", parameters: launchParameters, at: definition.at },
    kernel,
    ...linked,
  });
}
