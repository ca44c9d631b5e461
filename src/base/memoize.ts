const MOST_ENTRIES = 5000;

/** `answer`, with its results kept for the texts that were asked lately. */
export function memoize<Result>(answer: (text: string) => Result): (text: string) => Result {
  const known = new Map<string, Result>();
  return (text) => {
    let result = known.get(text);
    if (result !== undefined) return result;
    if (known.size === MOST_ENTRIES) known.clear();
    known.set(text, (result = answer(text)));
    return result;
  };
}
