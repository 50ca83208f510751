import type { Extensions } from "@warploom/ir";
import { blockNodes } from "./block.ts";
import { linearAlgebraNodes } from "./linear-algebra.ts";
import { randomNodes } from "./random.ts";

/** The nodes that come with Warploom and are written as extensions, just as a plugin's are. */
export const standardLibrary: Extensions = { nodes: [...linearAlgebraNodes, ...blockNodes, ...randomNodes] };
