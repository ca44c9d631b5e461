/** Fits the weights of a general text and of a domain together (Alumäe and Kurimo 2010). */
import { sum } from "../../../base/math/arrays.js";
import { type MinimizeOptions, type Objective, minimize } from "../../../base/math/minimize.js";
import type { NgramTree } from "../../model/tree.js";
import { Curvature } from "./curvature.js";
import { guessWeights, massesOf } from "./first-guess.js";
import { Likelihood } from "./likelihood.js";
import { type Variances, penalties } from "./prior.js";
import type { Tally } from "./tally.js";

/** Each takes 32 bytes for an n-gram. */
const REMEMBERED_STEPS = 3;

export class Hierarchy {
  readonly likelihood: Likelihood;
  /** The general weights, and then the domain's. */
  readonly point: Float64Array;
  /** Of each text, at the point that was tried last. */
  private readonly masses: Float64Array[];
  private readonly curvature: Curvature;

  constructor(
    readonly tree: NgramTree,
    private readonly tallies: [general: Tally, domain: Tally],
  ) {
    const masses = tallies.map((tally) => massesOf(tree, tally));
    this.likelihood = new Likelihood(tree);
    this.curvature = new Curvature(tree, masses);
    this.masses = masses.map(() => new Float64Array(tree.size));
    this.point = new Float64Array(2 * tree.size);
    masses.forEach((own, text) => guessWeights(tree, own, this.partOf(this.point, text)));
  }

  /** The domain's part of a point or a gradient. */
  domainOf(vector = this.point): Float64Array {
    return this.partOf(vector, 1);
  }

  objective(variances: Variances[]): Objective {
    return (point, gradient) => {
      const costs = this.tallies.map((tally, text) =>
        this.likelihood.cost(this.partOf(point, text), tally, this.partOf(gradient, text), this.masses[text]),
      );
      return sum([...costs, ...penalties(this.tree, variances, point, gradient).flatMap(Object.values)]);
    };
  }

  /** Goes on from where `point` is. Another `objective` must curve as the usual one does. */
  async fit(
    variances: Variances[],
    options: MinimizeOptions,
    point = this.point,
    objective = this.objective(variances),
  ): Promise<void> {
    await minimize(objective, point, {
      ...options,
      remembered: REMEMBERED_STEPS,
      precondition: (slope) => {
        this.curvature.factor(variances, this.masses);
        this.curvature.solve(slope);
      },
    });
  }

  private partOf(vector: Float64Array, text: number): Float64Array {
    return vector.subarray(text * this.tree.size, (text + 1) * this.tree.size);
  }
}
