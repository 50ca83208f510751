import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import tseslint from "typescript-eslint";

const portable = ["ir", "python", "graph", "codegen", "simulator", "data"];

/** The packages that each folder may import. docs/architecture.md explains the layers. */
const layers = {
  "packages/ir": [],
  "packages/python": ["ir"],
  "packages/graph": ["ir", "python"],
  "packages/codegen": ["ir"],
  "packages/simulator": ["ir"],
  "packages/data": ["ir"],
  "packages/protocol": ["ir"],
  "packages/runtime": portable,
  "apps/runner": [...portable, "protocol", "runtime"],
  "apps/editor": [...portable, "protocol"],
};
const mayUseNode = ["packages/runtime", "apps/runner"];

const layerRules = Object.entries(layers).map(([folder, allowed]) => {
  const patterns = [
    {
      regex: `^@warploom/(?!(${allowed.join("|")})(/|$))`,
      message: `${folder} may import only: ${allowed.join(", ") || "nothing"}.`,
    },
    { regex: "^(\\.\\./)+(packages/|apps/)?[a-z]+/src/", message: "Import another package by its name." },
  ];
  if (!mayUseNode.includes(folder)) {
    const regex = `^(node:.*|${builtinModules.join("|")})$`;
    patterns.push({ regex, message: `${folder} also runs in the browser.` });
  }
  return { files: [`${folder}/src/**`], rules: { "no-restricted-imports": ["error", { patterns }] } };
});

export default defineConfig(
  globalIgnores(["dist", "entry/library.d.ts", "build", "test-results", "playwright-report"]),
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ["**/*.js"], languageOptions: { globals: globals.node } },
  {
    files: ["{packages,apps}/*/src/**/*.{ts,tsx}", "{scripts,bench}/**/*.ts"],
    ignores: ["**/test/**"],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-floating-promises": "error",
      "@typescript-eslint/no-unsafe-assignment": "error",
      "@typescript-eslint/no-unsafe-return": "error",
      "@typescript-eslint/switch-exhaustiveness-check": [
        "error",
        { considerDefaultExhaustiveForUnions: true },
      ],
    },
  },
  { rules: { "@typescript-eslint/no-unused-vars": ["error", { ignoreRestSiblings: true }] } },
  { files: ["**/test/**", "e2e/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  {
    files: ["apps/editor/src/**"],
    plugins: { "react-hooks": reactHooks },
    rules: { "react-hooks/rules-of-hooks": "error", "react-hooks/exhaustive-deps": "error" },
  },
  layerRules,
);
