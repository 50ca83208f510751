/** Runs a job: once for its results, and then again for timing. */
import { allocateArray, describeDifference, fileOfValue, isHostArray } from "@warploom/data";
import { distinct, type Expectation } from "@warploom/graph";
import { diagnostic, refuse, typeOfArray, writeValue, type Diagnostic, type HostArray } from "@warploom/ir";
import { MAX_PRINTED_LINES } from "../devices/device.ts";
import { tooMuchPrinted, type Print } from "../launch/launch.ts";
import type { ComputeDevice } from "../stream.ts";
import { Inputs } from "./data.ts";
import type { Job } from "./job.ts";
import { Session, type NamedArray } from "./session.ts";
import { countLaunches } from "./steps.ts";

interface RunOptions {
  readonly device: ComputeDevice;
  readonly repeat?: number;
  readonly checked?: boolean;
}

export interface Timings {
  readonly compileMs: number;
  readonly uploadMs: number;
  /** One for each repeat, or the first run's when there are none. */
  readonly kernelMs: number[];
  readonly downloadMs: number;
}

interface RunObserver {
  launched?(times: Pick<Timings, "compileMs" | "uploadMs">): void;
  readonly print?: Print;
  progress?(state: { launches: number; total: number; kernelMs: number }): void;
  /** A frame that nobody wants costs nothing, as long as `download` is not called. */
  frame?(round: number, download: () => Promise<NamedArray[]>): Promise<void>;
  /** `bytes` is the size of all the job's arrays. */
  results?(arrays: NamedArray[], bytes: number): void | Promise<void>;
  /** Run 0 is the first, and the repeats follow. */
  timing?(run: number, kernelMs: number): void;
}

async function timed<T>(work: () => Promise<T>): Promise<[milliseconds: number, result: T]> {
  const start = performance.now();
  const result = await work();
  return [performance.now() - start, result];
}

/** Rejects with a DiagnosticError when the job cannot run to its end. */
export async function runJob(
  job: Job,
  { device, repeat = 0, checked = true }: RunOptions,
  observer: RunObserver = {},
): Promise<{ diagnostics: Diagnostic[]; timings: Timings }> {
  const inputs = await Inputs.load(job);
  const session = new Session(inputs, device, checked);
  try {
    const [compileMs] = await timed(() => session.compile());
    const [uploadMs] = await timed(() => session.upload());
    observer.launched?.({ compileMs, uploadMs });

    const total = countLaunches(job.document.run.steps);
    let printed = 0;
    const firstMs = await session.pass({
      print(lines) {
        if (printed < MAX_PRINTED_LINES) observer.print?.(lines.slice(0, MAX_PRINTED_LINES - printed));
        if ((printed += lines.length) > MAX_PRINTED_LINES) session.diagnostics.add(tooMuchPrinted);
      },
      progress: (launches, kernelMs) => observer.progress?.({ launches, total, kernelMs }),
      frame: async (round) => observer.frame?.(round, () => session.download()),
    });
    observer.timing?.(0, firstMs);
    const [downloadMs, arrays] = await timed(() =>
      session.download((name) => repeat === 0 || !session.needsRestoring(name)),
    );
    await observer.results?.(arrays, inputs.bytes);
    const unmet: Diagnostic[] = [];
    for (const expectation of job.document.run.expect ?? [])
      unmet.push(...(await hold(inputs, arrays, expectation)));

    const kernelMs: number[] = [];
    for (let run = 1; run <= repeat; run++) {
      await session.restore();
      const milliseconds = await session.pass();
      kernelMs.push(milliseconds);
      observer.timing?.(run, milliseconds);
    }
    return {
      diagnostics: distinct([...unmet, ...inputs.warnings, ...session.diagnostics]),
      timings: { compileMs, uploadMs, kernelMs: repeat > 0 ? kernelMs : [firstMs], downloadMs },
    };
  } finally {
    session.release();
  }
}

async function hold(
  inputs: Inputs,
  results: readonly NamedArray[],
  { array: name, value, tolerance = 0 }: Expectation,
): Promise<Diagnostic[]> {
  const actual = results.find((each) => each.name === name)?.array ?? inputs.values.get(name);
  if (!isHostArray(actual)) {
    return [
      diagnostic(
        "error",
        "bad-plan",
        `An output is expected of ${name}, which is not one of the plan's arrays.`,
      ),
    ];
  }
  const difference = describeDifference(actual, await expected(inputs, name, value, actual), tolerance);
  return difference
    ? [diagnostic("error", "unexpected-result", `${name} is not as expected: ${difference}.`)]
    : [];
}

async function expected(inputs: Inputs, name: string, text: string, actual: HostArray): Promise<HostArray> {
  // One number takes the elements' type, and a table or an image that of the array.
  const value = await inputs.read(
    name,
    text,
    fileOfValue(text) === undefined ? actual.dtype : typeOfArray(actual),
  );
  if (isHostArray(value)) return value;
  const { type } = value;
  if (type.kind !== "number" && type.kind !== "struct")
    refuse("bad-plan", `The expected ${name} must be an array or one element.`);
  const single = allocateArray(type, []);
  writeValue(new DataView(single.buffer), 0, type, value.value);
  return single;
}
