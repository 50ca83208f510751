import type { Case } from "../compare.ts";
import { arrayCases } from "./arrays.ts";
import { controlCases } from "./control.ts";
import { cooperationCases } from "./cooperation.ts";
import { valueCases } from "./values.ts";

/** Small kernels that between them use the whole language, with results that were worked out from its rules. */
export const languageCases: readonly Case[] = [
  ...controlCases,
  ...arrayCases,
  ...valueCases,
  ...cooperationCases,
];
