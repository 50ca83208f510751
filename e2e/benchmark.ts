/** Times the editor on a graph of 1,001 nodes. After `npm run build`: npx tsx e2e/benchmark.ts */
import { expect } from "@playwright/test";
import { pointOf } from "./editor.ts";
import { largeGraph } from "./large-graph.ts";
import { withEditor } from "./standalone.ts";

const edits = 31;
const frames = 100;

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1]!;

await withEditor({ viewport: { width: 1440, height: 900 } }, async (editor) => {
  const { page } = editor;
  const devtools = await page.context().newCDPSession(page);
  // Edits are timed by the clock. The rest is the page's own CPU time, which other work on the machine disturbs less than the clock.
  await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
  const spent = async (metric: string): Promise<number> =>
    1000 * (await devtools.send("Performance.getMetrics")).metrics.find(({ name }) => name === metric)!.value;
  const time = async (metric: string, act: () => Promise<unknown>): Promise<number> => {
    const before = await spent(metric);
    await act();
    return (await spent(metric)) - before;
  };
  const painted = (): Promise<unknown> =>
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))");

  const text = largeGraph();
  const opening = await time("TaskDuration", async () => {
    await editor.openGraph(text);
    await expect(editor.node("add1").locator(".output-type")).toHaveText("float32");
    await painted();
  });

  const editing: [marked: number, painted: number][] = [];
  for (let n = 0; n < edits; n++) {
    const wrong = n % 2 === 0;
    await editor.field("sub1", "b").click();
    await page.keyboard.insertText(wrong ? "missing" : `${n}.5`);
    await page.waitForTimeout(1000);
    const watch = await editor.node("sub1").evaluateHandle((node) => ({
      delays: new Promise<[number, number]>((done) => {
        let pressed = NaN;
        addEventListener("keydown", () => (pressed = performance.now()), { capture: true, once: true });
        new MutationObserver((_, observer) => {
          observer.disconnect();
          const marked = performance.now() - pressed;
          requestAnimationFrame(() => setTimeout(() => done([marked, performance.now() - pressed])));
        }).observe(node, { attributeFilter: ["data-severity"] });
      }),
    }));
    await page.keyboard.press("Enter");
    editing.push(await watch.evaluate(({ delays }) => delays));
    expect((await editor.node("sub1").getAttribute("data-severity")) === "error").toBe(wrong);
  }

  const { x, y } = await pointOf(editor.grip("add1"));
  await editor.hold({ x, y }, { x: x + 8, y });
  const dragging = await time("ScriptDuration", async () => {
    for (let n = 0; n < frames; n++) await page.mouse.move(x + 10 + (n % 20) * 3, y + n / 2).then(painted);
  });

  const results = [
    { what: "open the graph", ms: opening, limit: 2000 },
    {
      what: `an edit's types and errors, median of ${edits}`,
      ms: median(editing.map(([marked]) => marked)),
      limit: 50,
    },
    { what: "the same, until it is painted", ms: median(editing.map(([, shown]) => shown)), limit: Infinity },
    {
      what: "the slowest edit's types and errors",
      ms: Math.max(...editing.map(([marked]) => marked)),
      limit: Infinity,
    },
    { what: `script in a frame of dragging, mean of ${frames}`, ms: dragging / frames, limit: 8 },
  ];
  console.table(results.map((result) => ({ ...result, ms: Number(result.ms.toFixed(1)) })));
  if (results.some(({ ms, limit }) => ms > limit)) process.exitCode = 1;
});
