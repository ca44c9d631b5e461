import type { Place } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";

/**
 * Reads a Python pickle, protocols 0 to 5, as data only. No name in it is looked up and nothing is called: an
 * object is a map of its state, and a named tuple is an array.
 */
export function unpickle(bytes: Buffer, place: Place): unknown {
  try {
    return new Unpickler(bytes).run();
  } catch {
    throw inputError(
      "damaged-file",
      "the pickle is cut off or damaged",
      "Get a whole copy, or save the model as text with morfessor -S",
      place,
    );
  }
}

const LONGEST_NAME = 1000;

class Unpickler {
  private at = 0;
  private stack: unknown[] = [];
  private readonly marks: unknown[][] = [];
  private readonly memo = new Map<number, unknown>();
  private copiedFields = 0;

  constructor(private readonly bytes: Buffer) {}

  run(): unknown {
    const { memo } = this;
    const push = (read: () => unknown) => (): unknown => {
      const value = read();
      return this.stack.push(value);
    };
    const text = (width: number): (() => unknown) => push(() => this.take(this.size(width)).toString());
    const ignored = (width: number) => (): unknown => this.take(width);
    const steps: Record<string, () => unknown> = {
      "\x80": ignored(1),
      "\x95": ignored(8),
      "(": () => (this.marks.push(this.stack), (this.stack = [])),
      N: push(() => null),
      "\x88": push(() => true),
      "\x89": push(() => false),
      I: push(() => parseInt(this.line())),
      L: push(() => parseInt(this.line())),
      F: push(() => parseFloat(this.line())),
      J: push(() => this.take(4).readInt32LE()),
      K: push(() => this.size(1)),
      M: push(() => this.size(2)),
      "\x8a": push(() => this.take(this.size(1)).reduceRight((value, byte) => value * 256 + byte, 0)),
      G: push(() => this.take(8).readDoubleBE()),
      S: push(() =>
        Buffer.from(
          this.line()
            .slice(1, -1)
            .replace(/\\(x..|.)/g, unescaped),
          "latin1",
        ).toString(),
      ),
      V: push(() => this.line().replace(/\\(u.{4}|U.{8})/g, unescaped)),
      U: text(1),
      C: text(1),
      "\x8c": text(1),
      T: text(4),
      B: text(4),
      X: text(4),
      ")": push(() => []),
      "]": push(() => []),
      "\x8f": push(() => []),
      "}": push(() => new Map()),
      t: push(() => this.sinceMark()),
      l: push(() => this.sinceMark()),
      "\x91": push(() => this.sinceMark()),
      d: push(() => setItems(new Map(), this.sinceMark())),
      "\x85": push(() => this.stack.splice(-1)),
      "\x86": push(() => this.stack.splice(-2)),
      "\x87": push(() => this.stack.splice(-3)),
      a: () => this.extend(this.stack.splice(-1)),
      e: () => this.extend(this.sinceMark()),
      "\x90": () => this.extend(this.sinceMark()),
      s: () => this.fill(this.stack.splice(-2)),
      u: () => this.fill(this.sinceMark()),
      c: push(() => `${this.line()}.${this.line()}`),
      "\x93": push(() => qualifiedName(this.stack.splice(-2))),
      "\x81": push(() => this.instance()),
      R: push(() => this.instance()),
      b: () => this.build(),
      p: () => memo.set(parseInt(this.line()), this.stack.at(-1)),
      q: () => memo.set(this.size(1), this.stack.at(-1)),
      r: () => memo.set(this.size(4), this.stack.at(-1)),
      "\x94": () => memo.set(memo.size, this.stack.at(-1)),
      g: push(() => memo.get(parseInt(this.line()))),
      h: push(() => memo.get(this.size(1))),
      j: push(() => memo.get(this.size(4))),
      0: () => this.stack.pop(),
    };
    for (let code; (code = String.fromCharCode(this.size(1))) !== ".";) steps[code]();
    return this.stack.pop();
  }

  private instance(): unknown {
    const [name, args] = this.stack.splice(-2) as [string, unknown[]];
    if (name.endsWith("._reconstructor")) return Array.isArray(args[2]) ? args[2] : new Map();
    return name.endsWith(".ConstrNode") ? args : new Map();
  }

  /** The memo lets a few bytes repeat a large state, so no more is copied than the file could spell out. */
  private build(): void {
    const states = [this.stack.pop()].flat();
    const fields = states.filter((state) => state instanceof Map) as Map<unknown, unknown>[];
    this.copiedFields += fields.reduce((sum, { size }) => sum + size, states.length);
    if (this.copiedFields > this.bytes.length) throw new RangeError("too many copies");
    this.fill(fields.flatMap((state) => [...state].flat()));
  }

  private extend(items: unknown[]): void {
    for (const item of items) (this.stack.at(-1) as unknown[]).push(item);
  }

  private fill(items: unknown[]): void {
    const target = this.stack.at(-1);
    if (target instanceof Map) setItems(target, items);
  }

  private sinceMark(): unknown[] {
    const items = this.stack;
    this.stack = this.marks.pop()!;
    return items;
  }

  private take(length: number): Buffer {
    if (length < 0 || this.at + length > this.bytes.length) throw new RangeError("past the end");
    return this.bytes.subarray(this.at, (this.at += length));
  }

  private size(width: number): number {
    return this.take(width).readUIntLE(0, width);
  }

  private line(): string {
    return this.take(this.bytes.indexOf(10, this.at) + 1 - this.at)
      .toString("latin1")
      .slice(0, -1);
  }
}

function qualifiedName(parts: unknown[]): string {
  if (parts.every((part) => typeof part === "string" && part.length <= LONGEST_NAME)) return parts.join(".");
  throw new TypeError("not a name");
}

function setItems(map: Map<unknown, unknown>, items: unknown[]): Map<unknown, unknown> {
  for (let at = 0; at < items.length; at += 2) map.set(items[at], items[at + 1]);
  return map;
}

function unescaped(_: string, escape: string): string {
  return escape.length > 1 ? String.fromCodePoint(parseInt(escape.slice(1), 16)) : escape;
}
