// Adds the promises of a release: node test/promises/record.js [FOLDER OF THE BUILT RELEASE]
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";
import { broken, interfaceOf } from "./interface.js";
import { fixture, packageAt } from "./package.js";
import { BUILDS, PROFILES, SEGMENTERS, outputsOf } from "./stored.js";

const RELEASED = fileURLToPath(new URL("released.json", import.meta.url));
const EXPECTED = fixture("expected.json");
const load = (path) => (existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : {});
const save = async (filepath, value) =>
  writeFileSync(
    filepath,
    await format(JSON.stringify(value, null, 2), { ...(await resolveConfig(filepath)), filepath }),
  );

const pack = packageAt(resolve(process.argv[2] ?? fileURLToPath(new URL("../..", import.meta.url))));
const folder = mkdtempSync(join(tmpdir(), "morphlm-record-"));
try {
  const current = await interfaceOf(pack, folder);
  const lost = broken(load(RELEASED), current);
  if (lost.length) throw new Error(`This build breaks an earlier promise:\n${lost.join("\n")}`);
  await save(RELEASED, current);

  // What an earlier release wrote is never recorded again.
  const expected = load(EXPECTED);
  for (const name of [...BUILDS, ...SEGMENTERS, ...PROFILES])
    expected[name] ??= await outputsOf(await pack.load(), name, folder);
  await save(EXPECTED, expected);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
