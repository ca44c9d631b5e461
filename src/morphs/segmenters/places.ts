/** Where in a word a morph may stand, as bits: alone, first, last, in the middle. */
export const PLACES = [
  [true, true],
  [true, false],
  [false, true],
  [false, false],
] as const;

export const ANYWHERE = 15;

export function placeBit(startsWord: boolean, endsWord: boolean): number {
  return 1 << ((startsWord ? 0 : 2) + (endsWord ? 0 : 1));
}
