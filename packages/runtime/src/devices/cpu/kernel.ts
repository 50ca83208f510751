/** A program on the cpu device: its code for each set of launch facts that has come up. */
import { emitCpuKernel, lowerForCpu, reductionsOf, type core } from "@warploom/codegen";
import type { LaunchShape, Program } from "@warploom/ir";
import { andThen } from "../../awaitable.ts";
import type { Awaitable, CompileOptions, DeviceArgument, DeviceKernel, LaunchOutcome } from "../device.ts";
import { Call, type Code } from "./call.ts";
import { loadModule } from "./compile.ts";
import { factsOf, type Arguments } from "./facts.ts";
import type { Host } from "./host.ts";

/** Beyond this many, new launches get code that assumes less, so that a program cannot keep the compiler busy. */
const mostVariants = 8;

export class CpuKernel implements DeviceKernel {
  private readonly host: Host;
  private readonly options: Pick<CompileOptions, "block" | "overlapping" | "cache">;
  private readonly core: core.Kernel;
  private readonly reductions: Code["reductions"];
  private readonly variants = new Map<string, Awaitable<Code>>();
  /** The latest call that has ended. Most launches repeat it. */
  private idle: Call | undefined;

  constructor(host: Host, program: Program, { block, overlapping, cache }: CompileOptions) {
    this.host = host;
    this.options = { block, overlapping, cache };
    this.core = lowerForCpu(program, block);
    this.reductions = overlapping ? new Map() : reductionsOf(this.core);
  }

  codeFor(args: Arguments, shape: LaunchShape): Awaitable<Code> {
    const { host, variants, options } = this;
    let facts = factsOf(this.core, this.reductions, args, shape, host.threads);
    if (variants.size >= mostVariants && !variants.has(JSON.stringify(facts))) {
      facts = { small: facts.small, privateArrays: facts.privateArrays };
    }
    const key = JSON.stringify(facts);
    const known = variants.get(key);
    if (known) return known;
    const module = emitCpuKernel(this.core, { ...options, target: host.target, facts });
    const reductions = new Map([...this.reductions].filter(([{ id }]) => facts.privateArrays?.includes(id)));
    const loading = loadModule(host, module, options.cache).then((native) => ({
      module,
      native,
      reductions,
    }));
    variants.set(key, loading);
    loading.then(
      (code) => variants.set(key, code),
      () => variants.delete(key),
    );
    return loading;
  }

  launch(args: readonly DeviceArgument[], shape: LaunchShape): Awaitable<LaunchOutcome> {
    const { idle } = this;
    if (idle?.serves(args, shape)) return this.run(idle);
    return andThen(this.codeFor(args, shape), (code) => this.run(new Call(this.host, code, args, shape)));
  }

  release(): void {
    for (const variant of this.variants.values()) {
      Promise.resolve(variant).then(
        ({ native }) => native.release(),
        () => undefined,
      );
    }
  }

  /** Launches that write to one buffer take turns, since an atomic on a worker's own copy takes no lock. */
  private run(call: Call): Awaitable<LaunchOutcome> {
    this.idle = undefined;
    for (const { writer } of call.written) if (writer) return writer.then(() => this.run(call));
    const outcome = call.run();
    if (!(outcome instanceof Promise)) {
      this.idle = call;
      return outcome;
    }
    const finished = outcome.finally(() => {
      for (const buffer of call.written) buffer.writer = undefined;
      this.idle = call;
    });
    const writer = finished.catch(() => undefined);
    for (const buffer of call.written) buffer.writer = writer;
    return finished;
  }
}
