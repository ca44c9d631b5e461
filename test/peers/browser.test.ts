import { once } from "node:events";
import { mkdirSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { expect, it } from "vitest";
import { npyOf } from "../../examples/emissions.js";
import { finnishParagraphs } from "../../examples/sample.js";
import { build, loadModel, loadSegmenter } from "../../src/index.js";
import { ROOT, scratch, stream } from "../support/files.js";
import { heard, LETTERS } from "../support/logits.js";
import { pageAt } from "./chromium.js";

const file = scratch();
const TYPES = { ".html": "text/html", ".js": "text/javascript" };
const LINE = "Jokaisella on oikeus kansalaisuuteen.";

it("segments, scores and decodes in the example page as the library does", async () => {
  mkdirSync(file("demo"));
  await build(stream(finnishParagraphs().join("\n")), file("demo/out"), { lang: "fi", order: 3 });
  const logits = heard("jokaisella on oik[ea]us elämään", 0.5);
  file("demo/spoken.npy", npyOf(logits, [logits.length / LETTERS.length, LETTERS.length]));
  file("demo/vocab.json", JSON.stringify(LETTERS));
  const server = createServer(({ url }, response) => {
    try {
      const content = readFileSync(join(url.startsWith("/demo/") ? file.folder : ROOT, url));
      response
        .writeHead(200, { "content-type": TYPES[extname(url)] ?? "application/octet-stream" })
        .end(content);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}/examples/browser/index.html`;
  const page = await pageAt(url, file("profile")).finally(() => server.close());

  const shown = (id) => page.match(new RegExp(`id="${id}"[^>]*>([^<]*)`))[1].replaceAll("&lt;w&gt;", "<w>");
  expect(shown("status")).toBe("Ready.");
  expect(shown("tokens")).toBe((await loadSegmenter(file("demo/out"))).tokens(LINE).join(" "));
  expect(shown("score")).toBe((await loadModel(file("demo/out"))).score(LINE).toFixed(2));
  expect(shown("stable")).toBe("jokaisella on oikeus elämään");
});
