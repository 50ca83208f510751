import type { Origin } from "@warploom/ir";

/** Generated code with its source map. */
export interface MappedText {
  readonly text: string;
  /** For each line of `text`, from index 0, the places that it came from: the statement's first. */
  readonly origins: readonly (readonly Origin[])[];
}
