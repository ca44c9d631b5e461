import { TARGET_BY_NAME } from "./index.js";
import type { TargetName } from "./limits.js";
import type { BuildFacts } from "./target.js";

const DECODE = "morphlm decode . LOGITS --labels LABELS";

/** What to run in the folder of a build. */
export function nextSteps(target: TargetName | undefined, build: BuildFacts): string {
  if (!target)
    return [
      DECODE,
      "morphlm rescore . NBEST",
      "morphlm perplexity . TEXT",
      "morphlm join --model . RECOGNIZED",
    ].join("\n");
  const own = TARGET_BY_NAME[target].next(build);
  // As a comment it suits the steps in Python too.
  return build.isBinary ? `${own}\n# For the output of a CTC model, also: ${DECODE}` : own;
}
