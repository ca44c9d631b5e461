/** Options that are `undefined` must not hide the values that they are spread over. */
export function definedOnly<Given extends object>(options: Given): Partial<Given> {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  ) as Partial<Given>;
}
