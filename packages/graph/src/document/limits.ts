/** Set well above real use, so that a damaged or hostile file is refused quickly. */
export const graphLimits = {
  nodes: 200_000,
  /** Frames within frames. A chain of `elif` nests once for each branch. */
  frameDepth: 128,
  /** Arrays and objects within each other in the file. */
  jsonDepth: 64,
  /** Values within each other that cannot be flattened, because each is evaluated only on a condition. */
  valueDepth: 256,
  /** Inputs of a node that takes any number. */
  inputs: 256,
} as const;
