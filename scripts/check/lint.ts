import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { filesUnder, fromRoot } from "../files.js";
import { run } from "../steps.ts";
import { hasCommand, needs } from "../test/needs.ts";

export type Check = () => Promise<boolean>;

const sources = (): string[] =>
  filesUnder("packages", "apps", "native", "examples", "bench", "scripts", "e2e");
const ending = (pattern: RegExp): string[] => sources().filter((file) => pattern.test(file));

function withTool(tool: string, args: () => string[]): Check {
  return async () => !needs(tool, hasCommand(tool)) || run(tool, args());
}

/** TypeScript 7 checks the types. It has no stable API yet, so ESLint and the build use TypeScript 6. */
async function typeCheck(): Promise<boolean> {
  const tsc = fromRoot("node_modules/typescript-native/bin/tsc");
  let passed = true;
  for (const project of ["tsconfig.json", ...ending(/\/tsconfig\.json$/)]) {
    passed = (await run("node", [tsc, "--project", project])) && passed;
  }
  return passed;
}

function compilerWarnings(): string[] {
  const folderOf = (name: string): string => dirname(createRequire(import.meta.url).resolve(name));
  const includes = [folderOf("node-addon-api"), join(folderOf("node-api-headers"), "include")];
  const flags = [
    "-std=c++17",
    "-fsyntax-only",
    "-Wall",
    "-Wextra",
    "-Werror",
    "-DNODE_ADDON_API_CPP_EXCEPTIONS",
  ];
  // The tests compile native/test themselves, with these warnings and against the vendors' headers.
  const units = ending(/^native\/(?!test\/).*\.cc$/);
  return [...flags, ...includes.flatMap((path) => ["-isystem", path]), ...units];
}

/** The linters that npm installs. The slowest comes first, so that the others run beside it. */
export const npmLinters: Readonly<Record<string, Check>> = {
  ESLint: () => run("eslint", ["--max-warnings=0", "."], { NODE_OPTIONS: "--max-old-space-size=6144" }),
  TypeScript: typeCheck,
  Prettier: () => run("prettier", ["--check", "--log-level=warn", "."]),
};

export const systemLinters: Readonly<Record<string, Check>> = {
  "clang-format": withTool("clang-format", () => ["--dry-run", "--Werror", ...ending(/\.(cc|h)$/)]),
  "C++ warnings": withTool("c++", compilerWarnings),
  flake8: withTool("flake8", () => ending(/\.py$/)),
};
