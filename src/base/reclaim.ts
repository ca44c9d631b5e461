let collect = (): void => {};

/** JavaScript cannot ask for a collection, so a runtime that can gives its way here. */
export function useCollector(collector: () => void): void {
  collect = collector;
}

/** The columns of a smaller model are not worth a collection. */
const MANY_NGRAMS = 500_000;

/** Frees a large model's dead arrays now, before the next step takes its own. */
export function reclaimIfLarge(ngrams: number): void {
  if (ngrams > MANY_NGRAMS) collect();
}
