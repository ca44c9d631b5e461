/** All that is learned about the written form. */
import type { Profile } from "../../text/normalize/profile.js";
import { Classifier, type Shape } from "./classifier.js";
import { NumberPatterns } from "./number-patterns.js";

/** What follows a word. */
export const enum Mark {
  None,
  Comma,
  Stop,
  Question,
}

const LINEAR = { classes: 2, deepBits: 0, hidden: 0, prior: 0 };
const SHAPES = {
  /** Nothing, a comma or the end of a sentence. */
  marks: { classes: 3, wideBits: 21, deepBits: 17, hidden: 32, rate: 0.05, prior: -2.5 },
  questions: { ...LINEAR, wideBits: 18, rate: 0.1, prior: -2 },
  /** Of a word inside a sentence. */
  capitals: { ...LINEAR, wideBits: 20, rate: 0.25, prior: -2 },
  /** Whether a number is in digits, and whether a pattern is the one that it then has. */
  digits: { ...LINEAR, wideBits: 18, rate: 0.1 },
  patterns: { ...LINEAR, wideBits: 19, rate: 0.1 },
} satisfies Record<string, Shape>;

export type Task = keyof typeof SHAPES;
export const TASKS = Object.keys(SHAPES) as Task[];

export interface WrittenModel {
  profile: Profile;
  classifiers: Record<Task, Classifier>;
  /** By `Mark`. */
  signs: string[];
  /** The starts of the words that have a capital after their first letter, such as `EU:` and `iPho`. */
  spellings: string[];
  patterns: NumberPatterns;
}

export function untrainedModel(profile: Profile): WrittenModel {
  const classifiers = Object.fromEntries(TASKS.map((task) => [task, new Classifier(SHAPES[task])]));
  return {
    profile,
    classifiers: classifiers as WrittenModel["classifiers"],
    signs: ["", ",", ".", "?"],
    spellings: [],
    patterns: new NumberPatterns(),
  };
}
