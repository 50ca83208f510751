import type { Page } from "@playwright/test";
import { autoLayout, type GraphNode, emptyDocument, type Input, writeDocument } from "@warploom/graph";

/** A kernel of 1,001 nodes: 100 guarded updates of one array, each with eight values wired in. */
export function largeGraph(): string {
  const wire = (from: string): Input => ({ from, output: "value" });
  const nodes: Record<string, GraphNode> = {
    index: { type: "set", settings: { name: "i" }, inputs: { value: "cuda.grid(1)" } },
  };
  const body = ["index"];
  for (let n = 1; n <= 100; n++) {
    Object.assign(nodes, {
      [`size${n}`]: { type: "size", inputs: { array: "x" } },
      [`lt${n}`]: { type: "lt", inputs: { a: "i", b: wire(`size${n}`) } },
      [`load${n}`]: { type: "load", inputs: { array: "x", index: "i" } },
      [`mul${n}`]: { type: "mul", inputs: { a: wire(`load${n}`), b: `${n}.5` } },
      [`sin${n}`]: { type: "sin", inputs: { x: wire(`mul${n}`) } },
      [`cast${n}`]: { type: "cast", inputs: { value: `i % ${n + 1}` } },
      [`sub${n}`]: { type: "sub", inputs: { a: wire(`cast${n}`), b: "0.25" } },
      [`add${n}`]: { type: "add", inputs: { a: wire(`sin${n}`), b: wire(`sub${n}`) } },
      [`store${n}`]: { type: "store", inputs: { array: "x", index: "i", value: wire(`add${n}`) } },
      [`if${n}`]: { type: "if", inputs: { condition: wire(`lt${n}`) }, stacks: { then: [`store${n}`] } },
    });
    body.push(`if${n}`);
  }
  const blank = emptyDocument("large");
  const functions = blank.functions.map((fn) => ({
    ...fn,
    parameters: [{ name: "x", type: "float32[:]" }],
    body,
    nodes,
  }));
  return writeDocument(
    autoLayout({ ...blank, functions, run: { ...blank.run, data: { x: "random(f4,64)" } } }),
  );
}

interface Fiber {
  readonly flags: number;
  readonly child: Fiber | null;
  readonly sibling: Fiber | null;
  readonly alternate: Fiber | null;
  readonly memoizedProps: { readonly id?: unknown; readonly data?: unknown } | null;
}

/**
 * Listens where React's developer tools do, from the next page load on. The result takes the ids of the nodes and
 * wires in which a component has rendered since it was last called.
 */
export async function watchRenders(page: Page): Promise<() => Promise<string[]>> {
  await page.addInitScript(() => {
    const rendered = new Set<string>();
    const performedWork = 1;
    const hook = {
      supportsFiber: true,
      inject: Number,
      onCommitFiberRoot(_: unknown, root: { current: Fiber }) {
        const pending: [Fiber, string?][] = [[root.current]];
        for (const [fiber, around] of pending) {
          const { id, data } = fiber.memoizedProps ?? {};
          const owner = data && typeof id === "string" ? id : around;
          if (owner && fiber.flags & performedWork) rendered.add(owner);
          if (fiber.child === fiber.alternate?.child) continue;
          for (let child = fiber.child; child; child = child.sibling) pending.push([child, owner]);
        }
      },
    };
    Object.assign(window, { rendered, __REACT_DEVTOOLS_GLOBAL_HOOK__: hook });
  });
  return () =>
    page.evaluate(() => {
      const rendered = Reflect.get(window, "rendered") as Set<string>;
      const ids = [...rendered].sort();
      rendered.clear();
      return ids;
    });
}
