import type { Extensions, LaunchShape, Program } from "@warploom/ir";
import { ArithmeticChecks } from "../check/arithmetic.ts";
import { Counts } from "../check/counts.ts";
import { Findings } from "../check/findings.ts";
import { Ordering } from "../check/ordering.ts";
import { Races } from "../check/races.ts";
import type { Argument, CheckLevel, SimulationOptions } from "../options.ts";
import { Recorder } from "../record/recorder.ts";
import { Allocations, bindArguments } from "./arrays.ts";
import type { Value } from "./values.ts";

/** All that one launch's threads share. */
export class Launch {
  readonly program: Program;
  readonly shape: LaunchShape;
  readonly checks: CheckLevel;
  readonly extensions: Extensions | undefined;
  readonly args: readonly Value[];
  readonly allocations: Allocations;
  readonly findings: Findings;
  readonly ordering: Ordering;
  readonly arithmetic: ArithmeticChecks;
  readonly races: Races | undefined;
  readonly counts: Counts | undefined;
  readonly recorder: Recorder;
  readonly printed: string[] = [];
  printedMore = false;
  /** How many steps have run, over all threads. */
  steps = 0;

  constructor(program: Program, args: readonly Argument[], shape: LaunchShape, options: SimulationOptions) {
    this.program = program;
    this.shape = shape;
    this.checks = options.checks ?? "all";
    this.extensions = options.extensions;
    this.args = bindArguments(program, args, options.uninitialized ?? []);
    this.allocations = new Allocations(program, shape);
    this.findings = new Findings(shape, this.checks);
    this.ordering = new Ordering(shape);
    this.arithmetic = new ArithmeticChecks(this.findings, this.checks, options.errstate);
    this.races = this.checks === "faults" ? undefined : new Races(this.ordering, this.findings);
    this.counts = this.checks === "all" ? new Counts() : undefined;
    this.recorder = new Recorder(shape, this.args, options);
  }
}
