import { isContiguous, printType, refuse, required, sameType, type Type } from "@warploom/ir";
import { streamFor, type Placement } from "../devices/registry.ts";
import { DeviceArray } from "../memory/device-array.ts";
import type { Stream } from "../stream.ts";
import { aboutParameter, bindArguments, isValue, typeOfArgument, type BoundArgument } from "./arguments.ts";
import { Builds } from "./builds.ts";
import { LaunchScope, type LaunchConfig, type PreLaunchCallback } from "./config.ts";
import { signatureTypes, type KernelDefinition, type KernelParameter } from "./definition.ts";
import { handlerTable, type ArgExtension, type HandlerTable } from "./handlers.ts";
import { Launch, type LaunchResult, type Print } from "./launch.ts";
import { printSignature, Programs, type Typed } from "./programs.ts";
import { isEmpty, launchShape, type ShapeOptions } from "./shape.ts";

export interface LaunchOptions extends ShapeOptions, Placement {
  /** False leaves out bounds checks where the device can. A bad index may then crash the process. */
  readonly checked?: boolean;
  /** Run after the kernel's own. */
  readonly preLaunch?: readonly PreLaunchCallback[];
  /** Takes what the kernel prints. By default it goes to the console. */
  readonly print?: Print;
}

export interface KernelHooks {
  /** Argument handlers for this kernel alone. */
  readonly extensions?: readonly ArgExtension[];
  /** Run in order before each launch, when its turn has come. One that fails stops the launch. */
  readonly preLaunch?: readonly PreLaunchCallback[];
}

const printToConsole: Print = (lines) => console.log(lines.join("\n"));

/** A kernel is typed and compiled at its first launch with each signature. */
export class Kernel {
  readonly name: string;
  /** @internal */
  readonly definition: KernelDefinition;
  private readonly identity: LaunchConfig["kernel"];
  private readonly hooks: KernelHooks;
  private readonly handlers: HandlerTable | undefined;
  private readonly programs: Programs;
  private readonly builds: Builds;
  private readonly frozen: readonly Type[] | undefined;

  /** @internal */
  constructor(definition: KernelDefinition, hooks: KernelHooks = {}, frozen?: readonly Type[]) {
    this.name = definition.name;
    this.definition = definition;
    this.identity = Object.freeze({ name: definition.name });
    this.hooks = hooks;
    this.handlers = hooks.extensions && handlerTable(hooks.extensions);
    this.programs = new Programs(definition);
    this.builds = new Builds(definition);
    this.frozen = frozen;
  }

  get parameters(): string[] {
    return this.definition.parameters.map(({ name }) => name);
  }

  /** Those that it has been compiled for, such as `void(float32, float32[::1])`. */
  get signatures(): string[] {
    return this.frozen ? [printSignature(this.frozen)] : [...this.programs.signatures];
  }

  /**
   * Settles when the kernel has finished and the host arrays that it writes hold its results. With no device or stream
   * it runs where its device arrays are.
   */
  launch(options: LaunchOptions, ...args: unknown[]): Promise<LaunchResult> {
    try {
      const stream = streamOf(options, args);
      return stream instanceof Promise
        ? stream.then((ready) => this.start(ready, options, args))
        : this.start(stream, options, args);
    } catch (error) {
      return options.stream?.fail(error) ?? Promise.reject(error);
    }
  }

  /** Does all that this launch would do before it runs, so that it will not have to. */
  async compile(options: LaunchOptions, ...args: unknown[]): Promise<void> {
    const scope = new LaunchScope(this.identity, args, launchShape(options), await streamOf(options, args));
    if (!isEmpty(scope.shape)) await this.prepare(scope, options).build.resource.code;
  }

  /** A kernel that takes only one signature: the one given as text, or that of these arguments. */
  specialize(...signatureOrArguments: unknown[]): Kernel {
    const { definition } = this;
    const [first] = signatureOrArguments;
    const types =
      typeof first === "string"
        ? signatureTypes(definition, first)
        : this.typesOf(bindArguments(definition, signatureOrArguments, this.handlers).args);
    if (this.frozen)
      refuse("usage", `${this.name} is specialised already, as ${printSignature(this.frozen)}.`);
    const parameters = definition.parameters.map((parameter, index) => ({
      ...parameter,
      declared: types[index],
    }));
    return new Kernel({ ...definition, parameters }, this.hooks, types);
  }

  /** Frees the compiled code now, which otherwise waits for the garbage collector. A later launch compiles again. */
  release(): void {
    this.builds.release();
  }

  /**
   * The program that this launch would run.
   * @internal
   */
  typed(options: ShapeOptions, stream: Stream, args: readonly BoundArgument[]): Typed {
    return this.programs.find(
      this.typesOf(args),
      new LaunchScope(this.identity, args, launchShape(options), stream),
    );
  }

  private start(stream: Stream, options: LaunchOptions, args: readonly unknown[]): Promise<LaunchResult> {
    const scope = new LaunchScope(this.identity, args, launchShape(options), stream);
    if (isEmpty(scope.shape)) return Promise.resolve({ kernelMs: 0, diagnostics: [] });
    const own = this.hooks.preLaunch;
    const callbacks = own && options.preLaunch ? [...own, ...options.preLaunch] : (own ?? options.preLaunch);
    return this.prepare(scope, options).submit(callbacks, options.print ?? printToConsole);
  }

  private prepare(scope: LaunchScope, { checked = true }: LaunchOptions): Launch {
    const binding = bindArguments(this.definition, scope.args, this.handlers, scope);
    return new Launch(
      scope,
      this.programs.find(this.typesOf(binding.args), scope),
      binding,
      this.builds,
      checked,
    );
  }

  private typesOf(args: readonly BoundArgument[]): Type[] {
    return args.map((argument, index) => {
      const parameter = required(this.definition.parameters[index]);
      return this.frozen ? frozenType(argument, parameter) : typeOfArgument(argument, parameter.declared);
    });
  }
}

function streamOf(options: LaunchOptions, args: readonly unknown[]): Stream | Promise<Stream> {
  if (options.device === undefined && !options.stream) {
    for (const argument of args) if (argument instanceof DeviceArray) return argument.device.defaultStream;
  }
  return streamFor(options);
}

function frozenType(argument: BoundArgument, parameter: KernelParameter): Type {
  const type = required(parameter.declared);
  const fits = isValue(argument)
    ? sameType(argument.type, type)
    : type.kind === "array" &&
      sameType(argument.dtype, type.element) &&
      argument.shape.length === type.ndim &&
      (type.layout === "A" || isContiguous(argument, type.layout));
  if (fits) return type;
  const given = printType(typeOfArgument(argument, undefined));
  return aboutParameter(parameter, () =>
    refuse("type-mismatch", `It is ${given}, and the kernel is specialised for ${printType(type)}.`),
  );
}
