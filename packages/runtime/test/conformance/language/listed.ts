/** The VALUE of an array whose elements follow a formula. */
export function listed(
  dtype: string,
  length: number,
  element: (i: number) => number | readonly number[],
): string {
  return `array(${dtype},${JSON.stringify(Array.from({ length }, (_, i) => element(i)))})`;
}

export function sum(length: number, term: (i: number) => number): number {
  return Array.from({ length }, (_, i) => term(i)).reduce((a, b) => a + b, 0);
}
