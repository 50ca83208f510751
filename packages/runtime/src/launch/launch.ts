/** One launch: from bound arguments to results back on the host. */
import { printArray } from "@warploom/data";
import {
  diagnostic,
  DiagnosticError,
  hasErrors,
  refuse,
  required,
  sameType,
  type Diagnostic,
  type HostArray,
  type HostValue,
} from "@warploom/ir";
import { andThen, lastly } from "../awaitable.ts";
import {
  MAX_PRINTED_LINES,
  type Awaitable,
  type DeviceKernel,
  type DeviceView,
  type LaunchOutcome,
  type Queue,
} from "../devices/device.ts";
import { DeviceArray } from "../memory/device-array.ts";
import type { Holdable } from "../memory/shared-resource.ts";
import { Staging } from "../memory/staging.ts";
import { isOnHost, isValue, type Binding, type BoundArgument } from "./arguments.ts";
import type { Builds, SharedBuild } from "./builds.ts";
import { runCallbacks, type LaunchScope, type PreLaunchCallback } from "./config.ts";
import type { Typed } from "./programs.ts";
import { scalar } from "./values.ts";

export interface LaunchResult {
  /** Measured as near to the device as it allows, without transfers. */
  readonly kernelMs: number;
  /** Warnings and hints. An error rejects the launch's promise with a DiagnosticError. */
  readonly diagnostics: readonly Diagnostic[];
}

export type Print = (lines: readonly string[]) => void;

export class Launch {
  readonly build: SharedBuild;
  private readonly scope: LaunchScope;
  private readonly typed: Typed;
  private readonly binding: Binding;
  private readonly uses: Holdable[] = [];
  private readonly staging: Staging | undefined;

  constructor(scope: LaunchScope, typed: Typed, binding: Binding, builds: Builds, checked: boolean) {
    this.scope = scope;
    this.typed = typed;
    this.binding = binding;
    const { args } = binding;
    const { device } = scope.stream;
    let largest = 0;
    for (const argument of args) {
      if (argument instanceof DeviceArray) {
        if (argument.device !== device) {
          refuse(
            "wrong-device",
            `The array ${argument.toString()} cannot be used on ${device.id}. Copy it through the host.`,
          );
        }
        if (argument.memory.released)
          refuse("released", `The array ${printArray(argument)} has been released.`);
        this.uses.push(argument.memory);
        largest = Math.max(largest, argument.size);
      } else if (!isValue(argument)) largest = Infinity;
    }
    this.staging = largest === Infinity ? new Staging(args.filter(isOnHost)) : undefined;
    const request = {
      program: typed.program,
      device,
      block: scope.shape.block,
      overlapping: this.overlaps(),
      checked,
    };
    this.build = builds.find(request, scope.shape, largest, () =>
      this.passed(({ dtype, shape, strides }) => ({ dtype, shape, strides })),
    );
    this.uses.push(this.build);
  }

  submit(callbacks: readonly PreLaunchCallback[] | undefined, print: Print): Promise<LaunchResult> {
    return this.scope.stream.submit((queue) => {
      const { code } = this.build.resource;
      if (!callbacks && !(code instanceof Promise)) return this.run(queue, code, print);
      return Promise.resolve(code).then(async (compiled) => {
        if (callbacks) await runCallbacks(this.scope, callbacks);
        return this.run(queue, compiled, print);
      });
    }, this.uses);
  }

  private writes(index: number): boolean {
    return this.typed.program.wrapper.parameters[index]?.written === true;
  }

  private memoryOf(argument: BoundArgument): object | undefined {
    if (argument instanceof DeviceArray) return argument.memory;
    return isValue(argument) ? undefined : this.staging?.identityOf(argument);
  }

  private overlaps(): boolean {
    const { args } = this.binding;
    return args.some((argument, index) => {
      const memory = this.writes(index) ? this.memoryOf(argument) : undefined;
      return (
        memory !== undefined && args.some((other, at) => at !== index && this.memoryOf(other) === memory)
      );
    });
  }

  private run(queue: Queue, code: DeviceKernel, print: Print): Awaitable<LaunchResult> {
    const { staging, scope, binding } = this;
    const start = (): Awaitable<LaunchOutcome> =>
      queue.launch(
        code,
        this.passed((array) => this.viewOf(array)),
        scope.shape,
      );
    if (!staging) return andThen(start(), (outcome) => this.writeBack(this.resultOf(outcome, print)));
    const written = binding.args.filter((_, index) => this.writes(index)).filter(isOnHost);
    const finish = (outcome: LaunchOutcome): Awaitable<LaunchResult> => {
      const result = this.resultOf(outcome, print);
      return andThen(staging.download(queue, written), () => this.writeBack(result));
    };
    return lastly(
      () => andThen(andThen(staging.upload(scope.stream.device.backend, queue), start), finish),
      () => staging.release(),
    );
  }

  private viewOf(array: DeviceArray | HostArray): DeviceView {
    return array instanceof DeviceArray ? array.view : required(this.staging).viewOf(array);
  }

  /** The arguments, with each value in its parameter's type. */
  private passed<View>(viewOf: (array: DeviceArray | HostArray) => View): (View | HostValue)[] {
    const { parameters } = this.typed.program.wrapper;
    return this.binding.args.map((argument, index) => {
      if (!isValue(argument)) return viewOf(argument);
      const { type } = required(parameters[index]);
      return sameType(type, argument.type) ? argument.value : scalar(type, argument.value).value;
    });
  }

  private resultOf(
    { kernelMs, diagnostics, printed, printedMore }: LaunchOutcome,
    print: Print,
  ): LaunchResult {
    const { warnings } = this.typed;
    if (printed.length > 0) print(printed);
    if (diagnostics.length === 0 && !printedMore) return { kernelMs, diagnostics: warnings };
    const all = [...diagnostics, ...warnings, ...(printedMore ? [tooMuchPrinted] : [])];
    if (hasErrors(all)) throw new DiagnosticError(all);
    return { kernelMs, diagnostics: all };
  }

  private writeBack(result: LaunchResult): LaunchResult {
    this.binding.handled?.forEach(({ handler, value, argument, positions }) => {
      if (positions.some((index) => this.writes(index)))
        this.scope.during(() => handler.writeBack?.(value as never, argument));
    });
    return result;
  }
}

export const tooMuchPrinted = diagnostic(
  "warning",
  "limit",
  `Only the first ${MAX_PRINTED_LINES} printed lines are shown. Print from fewer threads.`,
);
