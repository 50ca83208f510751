/** A map that holds a bounded number of entries, and drops the one that has gone unused the longest. */
export class RecentlyUsed<Key, Value> {
  private readonly entries = new Map<Key, Value>();
  private readonly capacity: number;
  private readonly drop: (value: Value) => void;

  constructor(capacity: number, drop: (value: Value) => void = () => undefined) {
    this.capacity = capacity;
    this.drop = drop;
  }

  remember(key: Key, make: () => Value): Value {
    const value = this.entries.get(key) ?? make();
    this.entries.delete(key);
    this.entries.set(key, value);
    for (const [oldest] of this.entries) {
      if (this.entries.size <= this.capacity) break;
      this.delete(oldest);
    }
    return value;
  }

  delete(key: Key): void {
    const value = this.entries.get(key);
    if (this.entries.delete(key)) this.drop(value as Value);
  }

  clear(): void {
    for (const [key] of this.entries) this.delete(key);
  }
}
