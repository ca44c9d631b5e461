export const STRUCTURES = ["probing", "trie"] as const;
export type Structure = (typeof STRUCTURES)[number];

/** The bits of a quantized trie. Two bins of the back-offs are kept for zero, so one bit leaves none for the rest. */
export const [MIN_BITS, MAX_BITS] = [2, 25];
