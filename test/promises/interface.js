import { readdirSync } from "node:fs";
import { join } from "node:path";
import { jsonCalls } from "./calls.js";
import { brokenShapes, choicesOf, declarationsIn } from "./shapes.js";

const ENTRIES = { morphlm: ".", "morphlm/arpa": "./arpa" };
/** The commands whose library function has another name. */
const FUNCTIONS = { export: "exportSegmenter", "train-tagger": "trainTagger" };
/** Objects whose keys come from the user's data. */
const MAPS = ["blame", "theories"];

/** All that a program can rely on in a built package. Work files go to `folder`. */
export async function interfaceOf(pack, folder) {
  const library = await pack.load();
  const namesIn = (kind) =>
    readdirSync(join(pack.root, "configs", kind)).map((name) => name.replace(/\.json$/, ""));
  const [help, json] = await Promise.all([pack.cli("--help"), keysOf(pack, library, folder)]);
  const exports = await exportsOf(pack);
  const [list] = help.split("Commands:")[1].split("\nExample:");
  const names = [...list.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name]) => name);
  const commands = names
    .filter((name) => name !== "help")
    .map(async (name) => [name, await commandOf(name, pack, exports.morphlm.shapes)]);
  return {
    flags: flagsIn(help),
    commands: Object.fromEntries(await Promise.all(commands)),
    presets: namesIn("presets"),
    profiles: namesIn("profiles"),
    exports,
    json,
  };
}

/** What `released` has and `current` lacks, a line each. Additions are free. */
export function broken(released, current, path = []) {
  const at = path.join(" > ");
  if (current === undefined) return [at];
  if (path.at(-1) === "shapes") return brokenShapes(released, current).map((line) => `${at}: ${line}`);
  if (!Array.isArray(released))
    return Object.keys(released).flatMap((key) => broken(released[key], current[key], [...path, key]));
  if (path.at(-1) === "arguments")
    return takesAll(released, current) ? [] : [`${at}: ${released.join(" ")} became ${current.join(" ")}`];
  return released.filter((item) => !current.includes(item)).map((item) => `${at}: ${item}`);
}

/** An argument may be renamed, become optional or become a list, and optional ones may follow. */
function takesAll(released, current) {
  const isRequired = (argument) => argument?.startsWith("<");
  return (
    released.every((old, at) => current[at] && (!old.includes("...") || current[at].includes("..."))) &&
    current.every((now, at) => !isRequired(now) || isRequired(released[at]))
  );
}

/** A short form is an entry of its own, so that a flag may gain one. */
function flagsIn(help) {
  return [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(([, short, long, value]) => [
    value ? `${long} <value>` : long,
    ...(short ? [`${short} = ${long}`] : []),
  ]);
}

async function commandOf(name, pack, shapes) {
  const help = await pack.cli(name, "--help");
  const flags = flagsIn(help);
  const choices = {};
  // Help does not list every choice, but the type of the option that the flag sets does.
  for (const [flag] of flags.filter((entry) => entry.endsWith("<value>")).map((entry) => entry.split(" "))) {
    const option = flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    const named = choicesOf(FUNCTIONS[name] ?? name, option, shapes);
    if (named.length) choices[flag] = named;
  }
  const usage = help.split("\n")[0].replace("[options]", "");
  return { arguments: usage.match(/[<[]\S+/g) ?? [], flags, choices };
}

async function exportsOf(pack) {
  const declared = declarationsIn(Object.values(ENTRIES).map(pack.declarations));
  const exports = {};
  for (const [at, [name, entry]] of Object.entries(ENTRIES).entries()) {
    const { names, shapes } = declared[at];
    const values = Object.keys(await pack.load(entry)).sort();
    exports[name] = { values, types: names.filter((type) => !values.includes(type)), shapes };
  }
  return exports;
}

async function keysOf(pack, library, folder) {
  const keys = {};
  for (const [name, call] of Object.entries(jsonCalls(library, folder))) {
    const printed = Array.isArray(call) ? await pack.cli(...call, "--json") : JSON.stringify(await call());
    keys[name] = [...new Set(pathsIn(JSON.parse(printed)))].sort();
  }
  return keys;
}

function pathsIn(value, path = "") {
  if (Array.isArray(value)) return [`${path}[]`, ...value.flatMap((item) => pathsIn(item, `${path}[]`))];
  if (value === null || typeof value !== "object") return [path];
  return Object.entries(value).flatMap(([key, item]) =>
    pathsIn(item, MAPS.includes(path) ? `${path}.*` : path ? `${path}.${key}` : key),
  );
}
