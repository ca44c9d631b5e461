// Gives the command a bundled copy of the code. Node takes about a millisecond for each module that it loads,
// on every thread, and a command has some two hundred. The library stays as `tsc` writes it.
import { copyFileSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** The packages that every command needs. The others stay where npm put them, and load when they are used. */
const BUNDLED = ["commander", "stream-chain", "zod"];
const FOLDER = "bundle";

/** Threads and Slurm's jobs start from modules that the source names by their paths from the root. */
function namedModules() {
  const sources = ["bin", "pipelines", "src"].flatMap((folder) =>
    readdirSync(folder, { recursive: true })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => join(folder, name)),
  );
  return sources.flatMap((path) => readFileSync(path, "utf8").match(/(?<=")(bin|src)\/[\w/-]+(?=")/g) ?? []);
}

/** Over half of Zod is its messages in other languages. */
const withoutLocales = {
  name: "without-locales",
  load: (id) => (/zod.v4.locales.index\.js$/.test(id) ? 'export { default as en } from "./en.js";' : null),
};

/** Reports inline one file of Chart.js, so that file ships in place of the whole package. */
function copyChartLibrary() {
  mkdirSync("dist/vendor", { recursive: true });
  const library = readFileSync("node_modules/chart.js/dist/chart.umd.min.js", "utf8");
  // The source map is not shipped, so a browser must not look for it.
  writeFileSync("dist/vendor/chart.umd.min.js", library.replace(/\/\/# sourceMappingURL.*/, ""));
  copyFileSync("node_modules/chart.js/LICENSE.md", "dist/vendor/chart.js.LICENSE");
  // The file has this package inside it.
  copyFileSync("node_modules/@kurkle/color/LICENSE", "dist/vendor/kurkle-color.LICENSE");
}

/** As a module, the rules for numbers load in a browser too. */
function packNumberRules() {
  const [folder, ending] = ["node_modules/cldr-rbnf/rbnf", "-SpelloutRules.txt"];
  const rules = readdirSync(folder)
    .filter((name) => name.endsWith(ending))
    .map((name) => [name.replace(ending, ""), readFileSync(join(folder, name), "utf8")]);
  writeFileSync("dist/vendor/cldr-rules.js", `export default new Map(${JSON.stringify(rules)});\n`);
  copyFileSync("node_modules/cldr-rbnf/LICENSE", "dist/vendor/cldr-rbnf.LICENSE");
}

/** A page can load this without a bundler of its own. */
async function bundleForBrowsers(rolldown) {
  rmSync("dist/browser", { recursive: true, force: true });
  await rolldown.build({
    input: { morphlm: "src/browser.ts" },
    platform: "browser",
    plugins: [withoutLocales],
    checks: { ineffectiveDynamicImport: false },
    output: { dir: "dist/browser", minify: true },
  });
  for (const name of ["cldr-rbnf", "entities", "pbf", "zod"])
    copyFileSync(join("node_modules", name, "LICENSE"), join("dist/browser", `${name}.LICENSE`));
}

copyChartLibrary();
packNumberRules();

const rolldown = await import("rolldown").catch(() => undefined);
if (!rolldown) console.warn("The bundler does not run on this Node, so the command will start more slowly.");
else {
  rmSync(join("dist", FOLDER), { recursive: true, force: true });
  await rolldown.build({
    input: {
      "bin/main": "bin/main.ts",
      "bin/bridge/main": "bin/bridge/main.ts",
      ...Object.fromEntries(namedModules().map((module) => [`${FOLDER}/${module}`, `${module}.ts`])),
    },
    platform: "node",
    plugins: [withoutLocales],
    external: (id) => /^[\w@#]/.test(id) && !/\.ts$/.test(id) && !BUNDLED.includes(id.split("/")[0]),
    transform: { define: { MODULE_FOLDER: JSON.stringify(`dist/${FOLDER}`) } },
    output: {
      dir: "dist",
      chunkFileNames: `${FOLDER}/[name]-[hash].js`,
      comments: false,
      minify: { compress: false, mangle: false },
    },
  });
  for (const name of BUNDLED)
    copyFileSync(join("node_modules", name, "LICENSE"), join("dist", FOLDER, `${name}.LICENSE`));
  await bundleForBrowsers(rolldown);
}
