import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { build } from "../../src/index.js";
import { inflectedText } from "../support/corpora.js";
import { output, read, scratch } from "../support/files.js";

const file = scratch();
const OFFLINE = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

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
  const flags = [
    ...OFFLINE,
    `--user-data-dir=${file("profile")}`,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const page = output("chromium", [...flags, "--dump-dom", pathToFileURL(file("out/report.html")).href]);
  expect(page).toContain("<title>morphlm build report</title>");
  expect(page.match(/data-points="[1-9]\d*"/g)).toHaveLength(4);
  expect(read(file("out/report.html"))).not.toMatch(/<(script|link|img)[^>]* (src|href)=/);
});
