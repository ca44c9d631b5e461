// pyctcdecode, tuned by the same search as our decoder.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { tuneDecoding } from "../../dist/src/recognize/ctc/tune.js";

/** Its defaults, by our names. A beam of 16 stands for its default pruning, and a wider one for less pruning. */
export const PEER_DEFAULTS = { lmWeight: 0.5, insertionPenalty: -1.5, beam: 16, unknown: -10 };
const UNKNOWN_OFFSETS = [-5, -20, -2.5];

export function startPeer(python, { labels, logits, work }, { binary, unigrams }) {
  const script = join(import.meta.dirname, "peer.py");
  const child = spawn(python, [script, labels, binary, unigrams, logits], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();

  async function run({ lmWeight, insertionPenalty, beam, unknown }) {
    const widening = 3 * Math.log(beam / 16);
    const settings = {
      weights: { alpha: lmWeight, beta: -insertionPenalty, unk_score_offset: unknown },
      beam_prune_logp: -10 - widening,
      token_min_logp: -5 - widening,
    };
    child.stdin.write(`${JSON.stringify(settings)}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`pyctcdecode failed in ${python}.`);
    return value;
  }

  /** It is slow, so what it wrote for each setting is kept between runs. */
  async function textsWith({ lmWeight, insertionPenalty, beam, unknown }) {
    const key = JSON.stringify([binary, lmWeight, insertionPenalty, beam, unknown]);
    const path = join(work, `peer-${createHash("sha256").update(key).digest("hex").slice(0, 16)}.json`);
    if (!existsSync(path)) writeFileSync(path, await run({ lmWeight, insertionPenalty, beam, unknown }));
    return JSON.parse(readFileSync(path, "utf8")).texts;
  }

  async function tune(errorsOf) {
    const errorsWith = async (settings) => errorsOf(await textsWith(settings));
    const from = async (start, fixed) => ({
      ...start,
      ...(await tuneDecoding(start, fixed, (tried) => errorsWith({ ...start, ...tried }))),
    });
    let best = await from(PEER_DEFAULTS, { beam: 16 });
    for (const unknown of UNKNOWN_OFFSETS)
      if ((await errorsWith({ ...best, unknown })) < (await errorsWith(best))) best = { ...best, unknown };
    return from(best, {});
  }

  const secondsWith = async (settings) => JSON.parse(await run(settings)).seconds;
  return { textsWith, tune, secondsWith, close: () => child.stdin.end() };
}
