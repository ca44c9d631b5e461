import { highest, protectNeeded } from "../../model/survivors.js";
import type { Team } from "./team.js";

/**
 * One round of revised Kneser pruning (Siivola et al. 2007) on a smoothed model: keeps the `size` n-grams
 * whose removal would lose most likelihood. In a model that will be made `graphSafe`, an n-gram that is less
 * likely than its back-off route will be raised to that, so it is worth nothing.
 */
export async function pruneRound(team: Team, size: number, graphSafe: boolean): Promise<void> {
  const { model } = team;
  const { tree, scores } = model;
  // A node's score overwrites its discounted mass, which its children read, so they come first.
  for (let order = tree.order; order >= 2; order--)
    await team.run(
      "score",
      team.split(order).map((histories) => ({ ...histories, graphSafe })),
    );
  protectNeeded(tree, scores);
  tree.compact(
    highest(scores, tree.size, size),
    [model.counts, model.followerTypes, model.probabilities],
    model.renumbering,
  );
}
