import type { ErrorCode } from "./codes.js";
import { type Diagnostic, type Place, diagnostic } from "./diagnostics.js";
import { definedOnly } from "./objects.js";

/** A fault that the user can mend. Its message is complete: place, cause and remedy. */
export class MorphlmError extends Error implements Diagnostic {
  override name = "MorphlmError";
  /** What kind of fault it is. Under `strict`, that is the code of the note. */
  readonly code: Diagnostic["code"];
  /** What to do about it. */
  readonly remedy: string;
  /** The file that is at fault. */
  readonly file?: string;
  /** The line of `file`, counted from 1. */
  readonly line?: number;
  /** The first option that the message names. */
  readonly option?: string;

  constructor(
    message: string,
    /** `input`: a file or the machine is at fault. `usage`: the call is. */
    readonly kind: "input" | "usage",
    { code, remedy, ...rest }: Omit<Diagnostic, "message"> = { code: "unexpected", remedy: "" },
  ) {
    super(message);
    this.code = code;
    this.remedy = remedy;
    Object.assign(this, rest);
  }

  /** The error as plain data. */
  toJSON(): Diagnostic {
    const { code, message, remedy, file, line, option } = this;
    return { code, message, remedy, ...definedOnly({ file, line, option }) };
  }
}

export function errorOf({ message, ...details }: Diagnostic, kind: MorphlmError["kind"]): MorphlmError {
  return new MorphlmError(message, kind, details);
}

export function inputError(code: ErrorCode, cause: string, remedy: string, place: Place = {}): MorphlmError {
  const { file, line } = place;
  const start = file === undefined ? "" : `${file}${line === undefined ? "" : `:${line}`}: `;
  return errorOf(diagnostic(code, start + cause, remedy, place), "input");
}

export function usageError(code: ErrorCode, cause: string, remedy: string): MorphlmError {
  return errorOf(diagnostic(code, cause, remedy), "usage");
}

/** A user's text, safe and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}
