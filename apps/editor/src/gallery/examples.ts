/// <reference types="vite/client" />
import { fileOfValue } from "@warploom/data";
import { type GraphDocument, readDocument } from "@warploom/graph";
import { required } from "@warploom/ir";
import { openDocument } from "../files/open.ts";

const texts = import.meta.glob<string>("../../../../examples/*.loom.json", {
  query: "?raw",
  import: "default",
  eager: true,
});
const urls = import.meta.glob<string>("../../../../examples/**/*.png", {
  query: "?url",
  import: "default",
  eager: true,
});

export interface Example {
  readonly name: string;
  readonly document: GraphDocument;
  readonly picture: string | undefined;
}

/** From the simplest on. Any other example follows them. */
const order = [
  ...["vector_add", "saxpy", "mandelbrot", "julia", "image_blur", "histogram", "block_sum", "prefix_sum"],
  ...[
    "transpose",
    "matmul",
    "monte_carlo_pi",
    "spheres",
    "two_pass_reduction",
    "heat_diffusion",
    "game_of_life",
  ],
];

function inExamples<T>(files: Record<string, T>, path: string): T | undefined {
  return Object.entries(files).find(([key]) => key.endsWith(`/examples/${path}`))?.[1];
}

function exampleNamed(name: string): Example {
  const { document } = readDocument(inExamples(texts, `${name}.loom.json`) ?? "");
  return {
    name,
    document: required(document, `the example ${name}`),
    picture: inExamples(urls, `pictures/${name}.png`),
  };
}

export function allExamples(): Example[] {
  const names = Object.keys(texts).map((path) => path.replace(/.*\/|\.loom\.json$/g, ""));
  return [...new Set([...order, ...names])].map(exampleNamed);
}

export function firstExample(): GraphDocument {
  return exampleNamed("saxpy").document;
}

/** Its data files come with it, as if they had been dropped on the page. */
export async function openExample({ document }: Example): Promise<void> {
  const names = Object.values(document.run.data).flatMap((value) => fileOfValue(value) ?? []);
  const files = names.map(async (name) => {
    const response = await fetch(required(inExamples(urls, name), `the data file ${name}`));
    return [name, new Uint8Array(await response.arrayBuffer())] as const;
  });
  openDocument(document, { dropped: new Map(await Promise.all(files)) });
}
