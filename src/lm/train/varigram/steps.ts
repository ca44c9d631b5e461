/** The steps of growing that threads can share. This is also what a helping thread runs. */
import { type Outcome, outcomeOf } from "../../../system/threads/task.js";
import { scoreLosses } from "./losses.js";
import { propose } from "./propose.js";
import { differentiate } from "./slopes.js";
import { type Histories, Varigram } from "./varigram.js";

export const STEPS = {
  propose,
  adjust: (model: Varigram, order: number): void => model.adjust(order),
  smooth: (model: Varigram, histories: Histories): void => model.smooth(histories),
  score: scoreLosses,
  differentiate,
};
export type StepName = keyof typeof STEPS;

export interface StepTask {
  model: Varigram;
  step: StepName;
  inputs: unknown[];
}

export function runSteps({ model, step, inputs }: StepTask): unknown[] {
  return inputs.map((input) => STEPS[step](model, input as never));
}

export default function runTask(task: StepTask): Promise<Outcome> {
  return outcomeOf(() => runSteps({ ...task, model: Varigram.revive(task.model) }));
}
