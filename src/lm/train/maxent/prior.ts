/**
 * The hierarchical prior: the weights of the general text and of the domain each scatter around shared weights, and
 * those around zero. A point is all the general weights and then all the domain's; the best shared ones follow from it.
 */
import type { NgramTree } from "../../model/tree.js";

export const LEVELS = ["shared", "general", "domain"] as const;
/** Those of one order. */
export type Variances = Record<(typeof LEVELS)[number], number>;

/** The inverse covariance of an n-gram's two weights. */
export function precisionOf({
  shared,
  general,
  domain,
}: Variances): [general: number, both: number, domain: number] {
  const determinant = shared * (general + domain) + general * domain;
  return [(shared + domain) / determinant, -shared / determinant, (shared + general) / determinant];
}

/** The penalty of each order at each level. Its slope is added to `gradient`. */
export function penalties(
  { levelStarts, size }: NgramTree,
  variances: Variances[],
  point: Float64Array,
  gradient?: Float64Array,
): Variances[] {
  return variances.map((own, at) => {
    const [ofGeneral, ofBoth, ofDomain] = precisionOf(own);
    let shared = 0;
    let general = 0;
    let domain = 0;
    for (let node = levelStarts[at + 1], end = levelStarts[at + 2]; node < end; node++) {
      // Each slope is a weight's distance from the shared one, over its variance.
      const generalSlope = ofGeneral * point[node] + ofBoth * point[size + node];
      const domainSlope = ofBoth * point[node] + ofDomain * point[size + node];
      shared += (generalSlope + domainSlope) * (generalSlope + domainSlope);
      general += generalSlope * generalSlope;
      domain += domainSlope * domainSlope;
      if (!gradient) continue;
      gradient[node] += generalSlope;
      gradient[size + node] += domainSlope;
    }
    return {
      shared: (shared * own.shared) / 2,
      general: (general * own.general) / 2,
      domain: (domain * own.domain) / 2,
    };
  });
}
