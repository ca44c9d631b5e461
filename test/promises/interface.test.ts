import { describe, expect, it } from "vitest";
import { ROOT, read, scratch } from "../support/files.js";
import { broken, interfaceOf } from "./interface.js";
import { packageAt } from "./package.js";

const file = scratch();
const released = JSON.parse(read(new URL("released.json", import.meta.url)));

describe("the released interface", () => {
  it("keeps every command, argument, flag, choice, preset, profile, export and JSON key", async () => {
    expect(broken(released, await interfaceOf(packageAt(ROOT), file.folder))).toEqual([]);
  });

  it("has JSON keys on record for every command", () => {
    const called = Object.keys(released.json).map((call) => call.split(" ")[0]);
    expect(new Set(called)).toEqual(new Set(Object.keys(released.commands)));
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
