import { readdirSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { jsonCalls } from "./calls.js";

const ENTRIES = { morphlm: ".", "morphlm/arpa": "./arpa" };
/** Objects whose keys come from the user's data. */
const MAPS = ["blame", "theories"];

/** All that a program can rely on in a built package. Work files go to `folder`. */
export async function interfaceOf(pack, folder) {
  const library = await pack.load();
  const namesIn = (kind) =>
    readdirSync(join(pack.root, "configs", kind)).map((name) => name.replace(/\.json$/, ""));
  const [help, json] = await Promise.all([pack.cli("--help"), keysOf(pack, library, folder)]);
  const [list] = help.split("Commands:")[1].split("\nExample:");
  const names = [...list.matchAll(/^ {2}([a-z][\w-]*)/gm)].map(([, name]) => name);
  const commands = names
    .filter((name) => name !== "help")
    .map(async (name) => [name, await commandOf(name, pack, library, folder)]);
  return {
    flags: flagsIn(help),
    commands: Object.fromEntries(await Promise.all(commands)),
    presets: namesIn("presets"),
    profiles: namesIn("profiles"),
    exports: await exportsOf(pack),
    json,
  };
}

/** What `released` has and `current` lacks, a line each. Additions are free. */
export function broken(released, current, path = []) {
  const at = path.join(" > ");
  if (current === undefined) return [at];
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

async function commandOf(name, pack, library, folder) {
  const help = await pack.cli(name, "--help");
  const flags = flagsIn(help);
  const choices = {};
  for (const [flag, value] of flags.map((entry) => entry.split(" "))) {
    const named = value === "<value>" && (await choicesOf(name, flag, library, folder));
    if (named) choices[flag] = named;
  }
  const usage = help.split("\n")[0].replace("[options]", "");
  return { arguments: usage.match(/[<[]\S+/g) ?? [], flags, choices };
}

/** Help does not list every choice, but the refusal of a wrong one does. */
async function choicesOf(command, flag, library, folder) {
  const key = flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
  const missing = join(folder, "missing");
  const args = Array(library[command]?.length ?? 0).fill(missing);
  if (["mix", "combine"].includes(command)) args[0] = [missing, missing];
  const refusal = await library[command]?.(...args, { [key]: "?" }).catch((error) => error);
  return /one of ([\w-]+(?:, [\w-]+)*)/.exec(refusal?.message)?.[1].split(", ");
}

async function exportsOf(pack) {
  const files = Object.values(ENTRIES).map(pack.declarations);
  const program = ts.createProgram(files, { noLib: true, types: [], module: ts.ModuleKind.NodeNext });
  const checker = program.getTypeChecker();
  const exports = {};
  for (const [name, entry] of Object.entries(ENTRIES)) {
    const source = program.getSourceFile(pack.declarations(entry));
    const declared = checker.getExportsOfModule(checker.getSymbolAtLocation(source));
    const values = Object.keys(await pack.load(entry)).sort();
    const types = declared.map((symbol) => symbol.name).filter((type) => !values.includes(type));
    exports[name] = { values, types: types.sort() };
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
