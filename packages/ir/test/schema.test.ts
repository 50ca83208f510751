import { expect, test } from "vitest";
import { programSchema } from "../src/index.ts";

test("the published schema is the current one", async () => {
  await expect(`${JSON.stringify(programSchema())}\n`).toMatchFileSnapshot(
    "../../../docs/program.schema.json",
  );
});
