/** A split as morphs, and as offsets. */

/** The offsets at which one morph ends and the next starts. */
export function cutsOf(morphs: string[]): number[] {
  let end = 0;
  return morphs.slice(0, -1).map((morph) => (end += morph.length));
}

export function cutAt(word: string, cuts: number[]): string[] {
  return [0, ...cuts].map((start, at) => word.slice(start, cuts[at]));
}
