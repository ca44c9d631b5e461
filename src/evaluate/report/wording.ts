/** Numbers and names for people, in the terminal and in reports. */

export function count(value: number, noun?: string): string {
  const number = value.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ",");
  return noun === undefined ? number : `${number} ${noun}${value === 1 ? "" : "s"}`;
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(2)}%`;
}

/** A camelCase key as words. */
export function spaced(key: string): string {
  return key.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
}
