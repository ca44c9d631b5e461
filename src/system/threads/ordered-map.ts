/** Works on several items at once, and gives the results in the order of the items. */

import { abortable } from "../../base/control.js";

export interface MapOptions {
  /** How many items may be under way at once. With 1, no item is read before it is needed. */
  concurrency: number;
  signal?: AbortSignal;
}

/**
 * A result is given as soon as it is ready, even if the next item has not come. A failure waits for its turn,
 * so the same one is reported whatever the threads.
 */
export async function* mapInOrder<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  work: (item: Item) => Result | Promise<Result>,
  { concurrency, signal }: MapOptions,
): AsyncGenerator<Result> {
  const source = Symbol.asyncIterator in items ? items[Symbol.asyncIterator]() : items[Symbol.iterator]();
  const ahead: Promise<IteratorResult<Result>>[] = [];
  let [isOver, isReading] = [false, false];
  let lastRead: Promise<unknown> = Promise.resolve();

  const read = async (): Promise<IteratorResult<Item>> => {
    if (isOver) return { done: true, value: undefined };
    isReading = true;
    try {
      return await source.next();
    } finally {
      isReading = false;
    }
  };
  const startNext = (): void => {
    const item = lastRead.then(read);
    const result = item.then(async (next) =>
      next.done || isOver ? { done: true as const, value: undefined } : { value: await work(next.value) },
    );
    result.catch(() => {});
    ahead.push(result);
    lastRead = item;
  };

  try {
    for (;;) {
      while (ahead.length < concurrency) startNext();
      const next = await abortable(ahead.shift()!, signal);
      if (next.done) return;
      yield next.value;
    }
  } finally {
    isOver = true;
    const closing = Promise.resolve(source.return?.()).catch(() => {});
    // A source that is stalled would never answer.
    if (!isReading) await closing;
  }
}
