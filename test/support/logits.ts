export const LETTERS = ["<pad>", "|", ..."abcdefghijklmnopqrstuvwxyzäö"];

/** A frame for each step and a blank one after it. A step is a label, or a right one and a wrong one that is `gap` nats likelier. */
export function framesOf(steps, labels, gap = 2) {
  const peaks = steps.flatMap((step) => [
    Array.isArray(step) ? { [step[0]]: 20 - gap, [step[1]]: 20 } : { [step]: 20 },
    { [labels[0]]: 20 },
  ]);
  return Float32Array.from(peaks.flatMap((peak) => labels.map((label) => peak[label] ?? 0)));
}

/** The same for the letters of `text`, where `[gk]` is a g that sounds like a k. */
export function heard(text, gap = 2, labels = LETTERS) {
  const steps = [...text.matchAll(/\[(.)(.)\]|./gu)].map(([letter, ...pair]) =>
    pair[0] ? pair : letter.replace(" ", "|"),
  );
  return framesOf(steps, labels, gap);
}
