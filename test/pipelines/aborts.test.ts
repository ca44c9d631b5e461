import { execFileSync } from "node:child_process";
import { closeSync, openSync } from "node:fs";
import { Writable } from "node:stream";
import { describe, expect, it } from "vitest";
import * as morphlm from "../../src/index.js";
import { fixture, scratch } from "../support/files.js";

const file = scratch();
const BUILD = fixture("build-v1");
const TEXT = file.with("talo on\n");
const NBEST = file.with("0 ||| talo on ||| am= -1 ||| -1\n");

describe("an abort", () => {
  it.each(["normalize", "estimate", "join", "build"])("ends %s while a generator stalls", async (name) => {
    const stop = new AbortController();
    async function* stalled() {
      yield "talo on\n";
      setTimeout(() => stop.abort(), 20);
      await new Promise(() => {});
    }
    await expect(morphlm[name](stalled(), file(), { signal: stop.signal })).rejects.toMatchObject({
      name: "AbortError",
    });
  });

  it.each(
    Object.entries({
      train: (sink, options) => morphlm.train(TEXT, sink, options),
      lexicon: (sink, options) => morphlm.lexicon(BUILD, sink, options),
      rescore: (sink, options) => morphlm.rescore(BUILD, NBEST, sink, options),
      combine: (sink, options) => morphlm.combine([NBEST], sink, options),
      export: (sink, options) => morphlm.exportSegmenter(BUILD, sink, { ...options, to: "morfessor" }),
      wer: (sink, options) => morphlm.wer(TEXT, TEXT, { ...options, alignments: sink }),
    }),
  )("ends %s while nobody reads its output", async (_, call) => {
    const stop = new AbortController();
    const unread = new Writable({ write: () => void setTimeout(() => stop.abort(), 20) });
    await expect(call(unread, { signal: stop.signal })).rejects.toMatchObject({ name: "AbortError" });
  });

  it.each(["input", "output"])("ends the wait for a named pipe as the %s", async (side) => {
    const pipe = file();
    execFileSync("mkfifo", [pipe]);
    const [input, output] = side === "input" ? [pipe, file()] : [TEXT, pipe];
    await expect(morphlm.join(input, output, { signal: AbortSignal.timeout(100) })).rejects.toThrow(/abort/);
    closeSync(openSync(pipe, "r+"));
  });
});
