/** FlatCat's HMM in a segmenter file. */
import type { ZodType } from "zod";
import { type Zod, morphRowsSchema } from "../../segmenter.js";
import { EDGE, type FlatcatModel, STATES } from "./categories.js";

export function flatcatShape(z: Zod): { [Key in keyof FlatcatModel]: ZodType<FlatcatModel[Key]> } {
  return {
    morphs: morphRowsSchema<FlatcatModel["morphs"][number]>(z, 1 + EDGE, (...numbers) =>
      numbers.every((number) => number >= 0),
    ),
    transitions: z.array(z.number().nonnegative()).length(STATES * STATES),
  };
}

export function rounded({ morphs, transitions }: FlatcatModel): FlatcatModel {
  const short = (value: number): number => Number(value.toPrecision(6));
  return {
    morphs: morphs.map(([morph, count, ...shares]) => [morph, short(count), ...shares.map(short)]),
    transitions: transitions.map(short),
  };
}
