/**
 * Notes and errors as data. Their texts name an option in single quotes, as in 'lmWeight', and hold a user's
 * text or a command in double quotes.
 */
import { type ErrorCode, type NoteCode, STATUS_CODES } from "./codes.js";
import { entryOf } from "./math/arrays.js";
import { definedOnly } from "./objects.js";

/** Where in a user's file something is wrong. */
export interface Place {
  /** The path as it was given, or a name such as "standard input". */
  file?: string;
  /** Counted from 1. */
  line?: number;
}

/** A note or an error. */
export interface Diagnostic extends Place {
  /** What kind it is. Codes are stable, and wording is not. */
  code: ErrorCode | NoteCode;
  /** The whole text for a person: place, cause and remedy. */
  message: string;
  /** What to do about it. */
  remedy: string;
  /** The first option that the message names. */
  option?: string;
}

const QUOTED_OR_OPTION = /"(?:\\.|[^"\\])*"|(?<![^\s(])'([a-z][A-Za-z]*)'(?!\w)/g;

/** `cause` and `remedy` are sentences without their last full stop. */
export function diagnostic(
  code: Diagnostic["code"],
  cause: string,
  remedy: string,
  { file, line }: Place = {},
): Diagnostic {
  const message = `${cause}. ${remedy}.`;
  const option = [...message.matchAll(QUOTED_OR_OPTION)].find(([, name]) => name)?.[1];
  return { code, message, remedy: `${remedy}.`, ...definedOnly({ file, line, option }) };
}

/** Its `cause` names the place in its own words. */
export const note: (code: NoteCode, cause: string, remedy: string, place?: Place) => Diagnostic = diagnostic;

export function isStatus({ code }: Diagnostic): boolean {
  return STATUS_CODES.some((status) => status === code);
}

export function flagOf(option: string): string {
  return option === "output"
    ? "-o"
    : `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

/** `text` with each option that it names spelled as a front end spells it. */
export function withOptionsAs(text: string, spell: (option: string) => string): string {
  return text.replace(QUOTED_OR_OPTION, (whole, name?: string) => (name ? spell(name) : whole));
}

/** `text` as the command says it. */
export function withFlags(text: string): string {
  return withOptionsAs(text, flagOf);
}

/** A folder of a thousand like files needs no thousand like notes. */
const MOST_OF_A_KIND = 10;

/** Passes each note on once, and only the first few of those that have the same code and remedy. */
export function limitNotes(onNote: (note: Diagnostic) => void): (note: Diagnostic) => void {
  const kinds = new Map<string, Set<string>>();
  return (given) => {
    const { code, message, remedy } = given;
    const seen = entryOf(kinds, code + remedy, () => new Set<string>());
    if (seen.has(message) || seen.size > MOST_OF_A_KIND) return;
    const isLast = seen.add(message).size > MOST_OF_A_KIND;
    onNote(isLast ? { code, message: `More notes of this kind are left out. ${remedy}`, remedy } : given);
  };
}
