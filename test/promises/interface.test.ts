import { beforeAll, describe, expect, it } from "vitest";
import { ROOT, read, scratch } from "../support/files.js";
import { broken, interfaceOf } from "./interface.js";
import { packageAt } from "./package.js";
import { brokenShapes, choicesOf, declarationsIn } from "./shapes.js";

const file = scratch();
const released = JSON.parse(read(new URL("released.json", import.meta.url)));

describe("the released interface", () => {
  it("keeps every command, argument, flag, choice, preset, profile, export, field and JSON key", async () => {
    expect(broken(released, await interfaceOf(packageAt(ROOT), file.folder))).toEqual([]);
  });

  it("has JSON keys on record for every command", () => {
    const called = Object.keys(released.json).map((call) => call.split(" ")[0]);
    expect(new Set(called)).toEqual(new Set(Object.keys(released.commands)));
  });

  it.each([
    ["a choice", ["commands", "decode", "choices", "--format"], "ctm"],
    ["a flag", ["commands", "build", "flags"], "--binary"],
    ["a function", ["exports", "morphlm/arpa", "values"], "readArpa"],
    ["a type", ["exports", "morphlm", "types"], "LoadedModel"],
    ["a field", ["exports", "morphlm", "shapes"], "LoadedModel.order"],
    ["a field of morphlm/arpa", ["exports", "morphlm/arpa", "shapes"], "Ngram.backoff"],
  ])("is broken when %s goes", (_, path, name) => {
    const current = structuredClone(released);
    const holder = path.reduce((inner, key) => inner[key], current);
    if (Array.isArray(holder)) holder.splice(holder.indexOf(name), 1);
    else delete holder[name];
    expect(broken(released, current)).toEqual([expect.stringContaining(`${path.join(" > ")}: ${name}`)]);
  });

  it.each([
    [{ flags: ["--a"] }, { flags: ["--b", "--a"], more: [] }, 0],
    [{ flags: ["--a"] }, { flags: ["--a <value>"] }, 1],
    [{ join: { flags: [] } }, {}, 1],
    [{ arguments: ["<LM>"] }, { arguments: ["[MODEL]", "[TEXT]"] }, 0],
    [{ arguments: ["[LM]"] }, { arguments: ["<LM>"] }, 1],
    [{ arguments: ["[FILE...]"] }, { arguments: ["[FILE]"] }, 1],
  ])("from %j to %j breaks %i promises", (before, after, count) => {
    expect(broken(before, after)).toHaveLength(count);
  });
});

describe("a declared type", () => {
  const RELEASED = `
    type Options = Partial<Record<"to", "arpa" | "trie">> & { size?: number | string; styles?: ("w" | "bpe")[] };
    export declare function run(lm: string, options?: Options): Promise<{ order: number; kind: "a" | "b" }>;`;
  const AS_INTERFACE = `
    interface Plain { to?: "trie" | "arpa"; size?: string | number; styles?: readonly ("bpe" | "w")[] }
    interface Summary { order: number; kind: "b" | "a" }
    export declare function run(model: string, settings?: Plain): Promise<Summary>;`;
  const EDITS = [
    [RELEASED, AS_INTERFACE, []],
    ['"trie"', '"trie" | "fst"', []],
    ['"arpa" | "trie"', "string", []],
    ["size?:", "more?: { needed: string }; size?:", []],
    ["lm: string", "lm: string | string[]", []],
    ["order:", "more: string; order:", []],
    ['"b"', '"b" | "c"', []],
    [' | "trie"', "", ['run(1).to no longer takes "trie"']],
    ["number | string", "number", ["run(1).size no longer takes string"]],
    ["size?:", "size:", ["run(1).size became required"]],
    ["options?:", "options:", ["run(1) became required"]],
    ["size?:", "more: string; size?:", ["run(1).more is new and required"]],
    ["styles?:", "marks?:", ["run(1).styles is gone"]],
    ["order: number;", "", ["run()[].order is gone"]],
    ["order:", "order?:", ["run()[].order may now give undefined"]],
    [' | "b"', "", ['run()[].kind no longer gives "b"']],
  ];
  let before, edited;
  beforeAll(() => {
    const sources = [RELEASED, ...EDITS.map(([from, to]) => RELEASED.replace(from, to))];
    const files = sources.map((source, at) => file(`version${at}.d.ts`, `${source} export {};`));
    [before, ...edited] = declarationsIn(files).map(({ shapes }) => shapes);
  });

  it("gives the choices of an option, also of a list", () => {
    const choices = ["to", "styles", "size"].map((option) => choicesOf("run", option, before));
    expect(choices).toEqual([["arpa", "trie"], ["bpe", "w"], []]);
  });

  it.each(EDITS.map((edit, at) => [...edit, at]))("with %j as %j breaks %j", (_from, _to, faults, at) => {
    expect(brokenShapes(before, edited[at])).toEqual(faults);
  });
});
