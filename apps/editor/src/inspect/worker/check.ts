import { analyse, type Analysis, fixesFor } from "@warploom/graph";
import { DiagnosticError, hasErrors } from "@warploom/ir";
import { type Finding, type NodeCounts, staticFindings } from "@warploom/simulator";
import { countLaunches } from "../launches.ts";
import type { Check, CheckedFinding } from "../messages.ts";
import { copyOf, type Pause, type Workbench } from "./workbench.ts";

/** In statements, over all launches: about a second's work, since the answer is wanted between two edits. */
const sampleBudget = 4_000_000;
/** Finding a fix lowers the document, and nobody reads further down a list. */
const mostFixed = 30;

/** Reads the kernels for faults, then runs a sample of each launch until one fails. */
export async function check(bench: Workbench, pause: Pause): Promise<Check> {
  const { document, language, launches } = bench;
  const found = new Map<string, Omit<CheckedFinding, "fixes">>();
  const add = (finding: Finding, launch?: CheckedFinding["launch"]): void => {
    // A later launch would word the same finding with other threads.
    const key = [finding.code, finding.node, finding.port, finding.related?.[0]?.node].join();
    if (finding.code !== "sampled" && !found.has(key)) found.set(key, { finding, launch });
  };
  const counts: NodeCounts[] = [];
  const totals = { blocksDone: 0, blocks: 0 };
  let obstacle: string | undefined;
  let analysis: Analysis | undefined;
  try {
    const data = copyOf(await bench.dataBefore(0, pause));
    const signatures = launches.map(({ step }, index) => [step.kernel, bench.typesOf(index, data)] as const);
    analysis = analyse(document, { ...language, signatures: Object.fromEntries(signatures.toReversed()) });
    for (const [index, { shape }] of launches.entries()) {
      const result = await bench.simulate(
        index,
        data,
        { sample: sampleBudget / launches.length },
        (fraction) => pause((index + fraction) / launches.length),
      );
      result.diagnostics.forEach((finding) => add(finding, { index, shape }));
      counts.push(...result.counts);
      totals.blocksDone += result.blocksDone;
      totals.blocks += result.blocks;
      if (hasErrors(result.diagnostics)) break;
    }
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    obstacle = error.message;
  }
  analysis ??= analyse(document, language);
  for (const program of analysis.programs.values())
    staticFindings(program).forEach((finding) => add(finding));

  const options = { analysis, catalog: language.catalog };
  const titlesFor = (finding: Finding): string[] =>
    fixesFor(document, finding, options).map(({ title }) => title);
  // The page has typing's own warnings already, but not their fixes.
  for (const warning of analysis.diagnostics.slice(0, mostFixed))
    if (titlesFor(warning).length > 0) add(warning);
  const findings = [...found.values()].map((each, n) => ({
    ...each,
    fixes: n < mostFixed ? titlesFor(each.finding) : [],
  }));
  const firstLaunches = countLaunches(document.run.steps) > launches.length ? launches.length : undefined;
  return { findings, counts, ...totals, firstLaunches, obstacle };
}
