import { createRequire } from "node:module";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

// An `import` would have Node scan all of the compiler for its exports.
const ts = createRequire(import.meta.url)("typescript");

/** The types that callers make. The other exported types are made for them. */
const INPUTS = /Options$|^(Marker|Sink|Source)$/;
const CONTAINERS = /^(Array|Promise|Iterable|AsyncIterable)$/;
const OTHER_SIDE = { takes: "gives", gives: "takes" };
const COMPILER_OPTIONS = {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  lib: ["lib.es5.d.ts", "lib.es2018.asynciterable.d.ts", "lib.es2022.error.d.ts"],
  types: [],
};
const NODE_TYPES = fileURLToPath(new URL("node.d.ts", import.meta.url));

/**
 * Reads declaration files without checking them. Each gives its exported `names`, and their `shapes`:
 * a line for each place that a caller can reach: `"join(2).beam": "takes number | string | undefined"`.
 * A path has `(2)` for a third argument, `()` for a result, and `[]` for what a list, promise or stream holds.
 * Only structure is recorded, so a type may be renamed or written in another way.
 */
export function declarationsIn(files) {
  const host = ts.createCompilerHost(COMPILER_OPTIONS);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  const program = ts.createProgram([NODE_TYPES, ...files], COMPILER_OPTIONS, host);
  const checker = program.getTypeChecker();
  const read = (file) => {
    const exports = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const names = exports.map(({ name }) => name).sort();
    const lines = exports.flatMap((exported) => {
      const { name, flags } = exported;
      const symbol = flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      const isValue = symbol.flags & ts.SymbolFlags.Value;
      const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
      return [...linesOf(checker, [type], name, INPUTS.test(name) ? "takes" : "gives")];
    });
    return { names, shapes: Object.fromEntries(lines.sort(([a], [b]) => (a < b ? -1 : 1))) };
  };
  return files.map(read);
}

/** The names that an option of a function may be, alone or in a list. */
export function choicesOf(name, option, shapes) {
  if (!shapes[name]) throw new Error(`The library has no function ${name}`);
  const place = new RegExp(String.raw`^${name}\(\d\)\.${option}(\[\])?$`);
  const kinds = Object.keys(shapes).flatMap((path) => (place.test(path) ? parse(shapes[path]).kinds : []));
  return kinds.filter(isChoice).map((kind) => JSON.parse(kind));
}

/** Where a program that was written against `released` would fail with `current`, a line each. */
export function brokenShapes(released, current) {
  const faults = Object.entries(released).flatMap(([path, line]) => {
    if (path in current)
      return faultsOf(parse(line), parse(current[path])).map((fault) => `${path} ${fault}`);
    // Only the outermost of what has gone is named.
    return !parentOf(path) || parentOf(path) in current ? [`${path} is gone`] : [];
  });
  const demands = Object.entries(current).filter(([path, line]) => {
    const { side, kinds } = parse(line);
    const owner = /\(\d\)$/.test(path) ? "function" : /\.\w+$/.test(path) && "object";
    const isAdded = !(path in released) && parse(released[parentOf(path)] ?? "").kinds.includes(owner);
    return isAdded && side === "takes" && !kinds.includes("undefined");
  });
  return [...faults, ...demands.map(([path]) => `${path} is new and required`)];
}

/** An input may take more and a result may give less, but a result may gain choices and not lose them. */
function faultsOf({ side, kinds: before }, { kinds: now }) {
  if (side === "takes") {
    const lost = before.filter((kind) => !covers(now, kind));
    return lost.map((kind) => (kind === "undefined" ? "became required" : `no longer takes ${kind}`));
  }
  const lost = before.filter((kind) => isChoice(kind) && !covers(now, kind));
  const added = now.filter((kind) => !covers(before, kind) && !(isChoice(kind) && before.some(isChoice)));
  return [...lost.map((kind) => `no longer gives ${kind}`), ...added.map((kind) => `may now give ${kind}`)];
}

function parse(line) {
  const [side] = line.split(" ");
  return { side, kinds: line.slice(side.length + 1).split(" | ") };
}

const parentOf = (path) => path.replace(/(^\w+|\.[^.([]+|\(\d?\)|\[\])$/, "");
const isChoice = (kind) => kind.startsWith('"');
const covers = (kinds, kind) =>
  kinds.includes(kind) || kinds.includes("unknown") || (isChoice(kind) && kinds.includes("string"));

/** The members of a union and the overloads of a function share one path, since their order is no promise. */
function* linesOf(checker, types, path, side, outer = []) {
  const members = types.flatMap((type) => (type.isUnion() ? type.types : [type]));
  const kinds = members.map((type) => kindOf(checker, type, path));
  yield [path, `${side} ${[...new Set(kinds)].sort().join(" | ")}`];

  const ofKind = (test) => members.filter((type, at) => test(kinds[at]) && !outer.includes(type));
  const inside = (step, inner, innerSide = side) =>
    inner.length ? linesOf(checker, inner, path + step, innerSide, [...outer, ...members]) : [];
  const typeOf = (symbol) => (symbol ? checker.getTypeOfSymbol(symbol) : checker.getUndefinedType());

  const objects = ofKind((kind) => kind === "object");
  for (const name of new Set(objects.flatMap((type) => type.getProperties().map((field) => field.name)))) {
    const fields = objects.map((type) => typeOf(type.getProperty(name)));
    yield* inside(`.${name}`, fields);
  }
  const values = objects.flatMap((type) => checker.getIndexInfosOfType(type).map((index) => index.type));
  yield* inside(".*", values);

  const items = ofKind((kind) => CONTAINERS.test(kind)).map(
    (type) => type.getNumberIndexType() ?? checker.getTypeArguments(type)[0],
  );
  yield* inside("[]", items);

  const signatures = ofKind((kind) => kind === "function").flatMap(signaturesOf);
  for (let at = 0; signatures.some(({ parameters }) => at < parameters.length); at++) {
    const given = signatures.map(({ parameters }) => typeOf(parameters[at]));
    yield* inside(`(${at})`, given, OTHER_SIDE[side]);
  }
  const results = signatures.map((signature) => signature.getReturnType());
  yield* inside("()", results);
}

const signaturesOf = (type) => [...type.getCallSignatures(), ...type.getConstructSignatures()];

function kindOf(checker, type, path) {
  if (type.flags & ts.TypeFlags.Any)
    throw new Error(
      `${path} is any, which would hide a break. If its type is Node's, add it to ${NODE_TYPES}`,
    );
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return checker.typeToString(type);
  if (checker.isArrayType(type) || checker.isTupleType(type)) return "Array";
  if (isBuiltIn(type.symbol)) return type.symbol.name;
  return signaturesOf(type).length ? "function" : "object";
}

/** The fields of JavaScript's and Node's own types are not ours to promise. */
function isBuiltIn(symbol) {
  if (!(symbol?.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface))) return false;
  const { fileName } = symbol.declarations[0].getSourceFile();
  return resolve(fileName) === NODE_TYPES || fileName.includes("/typescript/lib/");
}
