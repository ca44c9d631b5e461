import { expect, it } from "vitest";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { snowballFor } from "../../src/text/normalize/stemmer.js";

it.each([
  ["fi", "talossa", "talo"],
  ["nb", "husene", "hus"],
  ["sl", "knjigami", "knjig"],
])("finds Snowball's stemmer for %s", async (lang, word, stem) => {
  expect((await snowballFor(await loadProfile({ lang })))(word)).toBe(stem);
});
