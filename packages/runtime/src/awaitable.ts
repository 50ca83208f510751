import type { Awaitable } from "./devices/device.ts";

/** `then` for work that may be over already, which it continues without a promise. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** `finally` for the same. */
export function lastly<T>(work: () => Awaitable<T>, cleanUp: () => void): Awaitable<T> {
  let result: Awaitable<T> | undefined;
  try {
    result = work();
    return result instanceof Promise ? result.finally(cleanUp) : result;
  } finally {
    if (!(result instanceof Promise)) cleanUp();
  }
}

/** Finishes each step before it starts the next. */
export function inTurn<T>(
  items: readonly T[],
  step: (item: T) => Awaitable<void>,
  start = 0,
): Awaitable<void> {
  for (let index = start; index < items.length; index++) {
    const pending = step(items[index] as T);
    if (pending instanceof Promise) return pending.then(() => inTurn(items, step, index + 1));
  }
  return undefined;
}
