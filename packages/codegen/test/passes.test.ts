import { expect, test } from "vitest";
import { typedKernel } from "../../python/test/compile.ts";
import { lowerToCore } from "../src/core/pipeline.ts";
import { printCore } from "../src/core/print.ts";

/** The kernel as text after each pass. */
function dumps(guard: string): string[] {
  const program = typedKernel(`
    def fill(out: float32[::1]):
        i = cuda.grid(1)
        unused = i * 12345
        if ${guard}:
            out[i] = 1`);
  const texts: string[] = [];
  lowerToCore(program, {
    inline: true,
    checks: "explicit",
    onPass: (_, kernel) => texts.push(printCore(kernel)),
  });
  return texts;
}

test("the passes drop dead code, and a bounds check that a guard makes needless", () => {
  const texts = dumps("0 <= i < out.size");
  expect(texts[0]).toMatch(/12345.*fail/s);
  expect(texts.at(-1)).not.toMatch(/12345|fail/);
});

test("a check stays behind a guard that is off by one", () => {
  expect(dumps("0 <= i <= out.size").at(-1)).toMatch(/fail/);
});
