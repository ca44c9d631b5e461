import { readFileSync } from "node:fs";
import { createContext, runInContext } from "node:vm";
import { rolldown } from "rolldown";
import { beforeAll, describe, expect, it } from "vitest";
import * as library from "../../dist/src/index.js";
import { scratch, stream } from "../support/files.js";
import { heard, LETTERS } from "../support/logits.js";

const folder = scratch();
const TEXT = "Talossa on 3 valoa.\nKissa nukkuu talossa.\nKoira haukkuu pihalla.\n".repeat(3);
const LABELS = ["<pad>", "|", ..."aehiklmnoprstuv"];
const LINE = "Talossa on 12 koiraa.";
let browser;

/** The bundle runs where there is nothing but what a page has. */
beforeAll(async () => {
  await library.build(stream(TEXT), folder("out"), { lang: "fi", order: 3, binary: true });
  const bundle = await rolldown({ input: "dist/src/browser.js", platform: "browser" });
  const { output } = await bundle.generate({ format: "iife", name: "morphlm", codeSplitting: false });
  const page = createContext({ TextDecoder, TextEncoder, setTimeout, atob, AbortSignal, URL });
  browser = runInContext(`${output[0].code}; morphlm`, page);
});

const bytes = (name) => new Uint8Array(readFileSync(folder(`out/${name}`)));

describe("morphlm/browser without Node", () => {
  it("segments as the library does", async () => {
    const here = await library.loadSegmenter(folder("out"));
    const there = await browser.loadSegmenter(bytes("segmenter.json"));
    expect([...there.tokens(LINE)]).toEqual(here.tokens(LINE));
  });

  it.each(["lm.arpa", "lm.bin"])("scores with %s as the library does", async (name) => {
    const tokens = (await library.loadSegmenter(folder("out"))).tokens(LINE).join(" ");
    const here = await library.loadModel(folder("out"));
    expect((await browser.loadModel(bytes(name))).score(tokens)).toBeCloseTo(here.score(LINE), 4);
  });

  it("decodes", async () => {
    const frames = [..."talossa|on"]
      .flatMap((letter) => [letter, "<pad>"])
      .flatMap((heard) => LABELS.map((label) => (label === heard ? 9 : 0)));
    const decoder = await browser.loadDecoder(bytes("lm.bin"), { labels: LABELS });
    expect(decoder.decode(Float32Array.from(frames)).text).toBe("talossa on");
  });

  it("shares a model of raw text with a decoder, whose labels are a file's bytes", async () => {
    const model = await browser.loadModel(bytes("lm.bin"), { segmenter: bytes("segmenter.json") });
    expect(model.score(LINE)).toBeCloseTo((await library.loadModel(folder("out"))).score(LINE), 4);
    const labels = new TextEncoder().encode(LETTERS.join("\n"));
    const decoder = await browser.loadDecoder(model, { labels, boost: ["Nokia 3"], boostWeight: 20 });
    expect(decoder.decode(heard("no[kg]ia kolme", 8)).text).toBe("nokia kolme");
  });
});
