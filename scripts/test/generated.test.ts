/** The generated files that are committed, because a git URL with install scripts disabled delivers nothing else. */
import { readFileSync } from "node:fs";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";
import { expect, test } from "vitest";
import * as library from "../../packages/runtime/src/library.ts";
import { fromRoot } from "../files.js";

async function libraryTypes() {
  // Found through node_modules, the workspace packages would count as libraries, and be left out.
  const paths = { "@warploom/*": [fromRoot("packages/*/src/index.ts")] };
  const tsconfig = fromRoot("packages/runtime/tsconfig.json");
  const bundle = await rollup({
    input: fromRoot("packages/runtime/src/library.ts"),
    plugins: [dts({ tsconfig, compilerOptions: { paths, noCheck: true } })],
  });
  const banner = "// Generated from the sources by: npx vitest run scripts/test/generated --update";
  return (await bundle.generate({ banner })).output[0];
}

/** The plugin exports every class as a value, though the library gives only the types of most. */
function separateTypes(code: string) {
  return code.replace(/^export \{ (.*) \};$/m, (_, list: string) => {
    const names = list.split(", ").map((name) => (name in library ? name : `type ${name}`));
    return `export { ${names.join(", ")} };`;
  });
}

test("the published types are those of the library, and need no other package", async () => {
  const { code, imports } = await libraryTypes();
  expect(imports).toEqual([]);
  await expect(separateTypes(code)).toMatchFileSnapshot(fromRoot("entry/library.d.ts"));
});

test("a build on first use installs what the lock file names", async () => {
  const lock = readFileSync(fromRoot("package-lock.json"), "utf8");
  await expect(lock).toMatchFileSnapshot(fromRoot("scripts/first-use/lock.json"));
});
