import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { fromRoot } from "../files.js";

const pages = ["README.md", ...readdirSync(fromRoot("docs")).map((name) => `docs/${name}`)];

function anchorsOf(path: string): string[] {
  const headings = readFileSync(path, "utf8").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test.each(pages.filter((path) => path.endsWith(".md")))("the links of %s lead somewhere", (path) => {
  const prose = readFileSync(fromRoot(path), "utf8").replace(/```.*?```|`[^`\n]*`/gs, "");
  const broken = [...prose.matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
    const target = file ? fromRoot(dirname(path), file) : fromRoot(path);
    return !existsSync(target) || (anchor && target.endsWith(".md") && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
