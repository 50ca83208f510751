/** Turns the JSON of one format version into that of the next. */
type Migration = (json: object) => object;

/**
 * The entry at index n reads version n + 1. To change the format, add one here, raise FORMAT_VERSION, and
 * add test/fixtures/version-N.loom.json; a test fails until all three agree.
 */
export const migrations: readonly Migration[] = [];

export function migrate(json: object, version: number, steps = migrations): object {
  const upgraded = steps.slice(version - 1).reduce((current, step) => step(current), json);
  return { ...upgraded, version: steps.length + 1 };
}
