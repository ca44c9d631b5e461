import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { build } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { read, scratch } from "../support/files.js";
import { pageAt } from "./chromium.js";

const file = scratch();

it("draws every chart in Chromium, and runs nothing from the corpus", async () => {
  const trap = "<script>document.title='run'</script>";
  const corpus = file(
    "<img src=x onerror=document.title='run'>.txt",
    `${trap} `.repeat(999) + inflectedText(500),
  );
  await build(corpus, file("out"), {
    verbatim: true,
    method: "hybrid",
    test: file.with(inflectedText(50, 2)),
  });
  const page = await pageAt(pathToFileURL(file("out/report.html")).href, file("profile"));
  expect(page).toContain("<title>morphlm build report</title>");
  expect(page.match(/data-points="[1-9]\d*"/g)).toHaveLength(4);
  expect(read(file("out/report.html"))).not.toMatch(/<(script|link|img)[^>]* (src|href)=/);
});
