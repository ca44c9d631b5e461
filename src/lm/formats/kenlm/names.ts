export const STRUCTURES = ["probing", "trie"] as const;
export type Structure = (typeof STRUCTURES)[number];
