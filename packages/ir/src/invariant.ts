/** For a value that only a fault in Warploom itself can leave missing. */
export function required<T>(value: T | undefined | null, what = "a value"): T {
  if (value === undefined || value === null) throw new Error(`Internal error: ${what} is missing.`);
  return value;
}
