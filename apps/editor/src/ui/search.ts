export interface Searchable {
  readonly title: string;
  readonly keywords?: readonly string[];
  readonly detail?: string;
}

/** Lower is better; undefined is no match. */
function rankOf({ title, keywords = [], detail = "" }: Searchable, word: string): number | undefined {
  const name = title.toLowerCase();
  const others = keywords.map((keyword) => keyword.toLowerCase());
  const rank = [
    name === word,
    others.includes(word),
    name.startsWith(word),
    name.includes(` ${word}`),
    others.some((keyword) => keyword.startsWith(word)),
    name.includes(word),
    detail.toLowerCase().includes(word),
  ].indexOf(true);
  return rank < 0 ? undefined : rank;
}

/** The items that match every word of the query, best first, and otherwise in their own order. */
export function search<T extends Searchable>(items: readonly T[], query: string): readonly T[] {
  const phrase = query.trim().toLowerCase();
  if (phrase === "") return items;
  const words = phrase.split(/\s+/);
  const rank = (item: T): number =>
    Math.min(
      rankOf(item, phrase) ?? Infinity,
      words.reduce((sum, word) => sum + (rankOf(item, word) ?? Infinity), 1),
    );
  return items
    .map((item) => ({ item, rank: rank(item) }))
    .filter((match) => match.rank < Infinity)
    .sort((a, b) => a.rank - b.rank)
    .map((match) => match.item);
}
