/** The result of an edit that cannot always be made. `refused` is a sentence for the user. */
export type Attempt<T> = T | Refusal;

export interface Refusal {
  readonly refused: string;
}
