/** Runs the conformance suite on one device: `npx tsx packages/runtime/test/conformance/run.ts --help`. */
import { parseArgs } from "node:util";
import { compare, printCase, type Verdict } from "./compare.ts";
import { profileOf } from "./devices.ts";
import { edgeCases } from "./edge-values.ts";
import { compareExample, examples } from "./examples.ts";
import { languageCases } from "./language/index.ts";
import { randomKernel } from "./random/kernel.ts";
import { shrinkOn } from "./random/shrink.ts";

const usage = `run.ts [--device ID] [--only language,edges,examples,random] [--match TEXT] [--seeds N] [--from SEED] [--shrink N] [--show]
  --match   only the cases whose name holds TEXT
  --seeds   how many random kernels, from the seed --from (100, from 0)
  --shrink  how many failing random kernels to shrink (3)
  --show    prints each kernel before it runs`;

const { values: options } = parseArgs({
  options: {
    device: { type: "string", default: "cpu" },
    only: { type: "string", default: "language,edges,examples,random" },
    match: { type: "string", default: "" },
    seeds: { type: "string", default: "100" },
    from: { type: "string", default: "0" },
    shrink: { type: "string", default: "3" },
    show: { type: "boolean" },
    help: { type: "boolean" },
  },
});
const { device, only, match } = options;
const profile = profileOf(device);
const tally = { same: 0, refused: 0, different: 0, invalid: 0 };

function report(name: string, { kind, why }: Verdict): void {
  tally[kind]++;
  if (kind !== "same") console.log(`${kind.toUpperCase()} ${name}${why ? `: ${why}` : ""}`);
}

async function runRandom(): Promise<void> {
  let shrinks = Number(options.shrink);
  for (let done = 0; done < Number(options.seeds); done++) {
    const kernel = randomKernel(Number(options.from) + done, profile);
    const test = kernel.caseOf(kernel.tree);
    if (options.show) console.log(printCase(test));
    const verdict = await compare(test, device);
    report(test.name, verdict);
    if (verdict.kind === "different" && shrinks-- > 0) {
      const small = await shrinkOn(kernel, device);
      console.log(`${printCase(small)}# ${(await compare(small, device)).why}\n`);
    }
    if (done % 500 === 499) console.log(`${done + 1} seeds:`, tally);
  }
}

if (options.help) console.log(usage);
else {
  const cases = [
    ...(only.includes("language") ? languageCases : []),
    ...(only.includes("edges") ? edgeCases(profile) : []),
  ];
  for (const test of cases.filter(({ name }) => name.includes(match))) {
    if (options.show) console.log(printCase(test));
    report(test.name, await compare(test, device));
  }
  for (const { name, document } of only.includes("examples") ? examples() : []) {
    if (name.includes(match)) report(name, await compareExample(document, device));
  }
  if (only.includes("random") && !match) await runRandom();
  console.log(device, tally);
  process.exitCode = tally.different + tally.invalid > 0 ? 1 : 0;
}
