import { dirname, sep } from "node:path";

/** Where in a user's file something is wrong. */
export interface Place {
  file?: string;
  line?: number;
}

/** A fault that the user can mend. Its message is complete: place, cause and remedy. */
export class MorphlmError extends Error {
  override name = "MorphlmError";

  constructor(
    message: string,
    /** `input`: a file or the machine is at fault. `usage`: the call is. */
    readonly kind: "input" | "usage",
  ) {
    super(message);
  }
}

export function inputError(cause: string, remedy: string, { file, line }: Place = {}): MorphlmError {
  const place = file === undefined ? "" : `${file}${line === undefined ? "" : `:${line}`}: `;
  return new MorphlmError(`${place}${cause}. ${remedy}.`, "input");
}

export function usageError(cause: string, remedy: string): MorphlmError {
  return new MorphlmError(`${cause}. ${remedy}.`, "usage");
}

/** A user's text, safe and short enough for a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const SYSTEM_FAULTS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ["no such file or folder", "Check the path"],
  ENOTDIR: ["a part of the path is not a folder", "Check the path"],
  EISDIR: ["this is a folder", "Name a file"],
  EEXIST: ["a file is in the way", "Name a folder, or move the file"],
  ELOOP: ["the links in this path form a loop", "Check the path"],
  ENAMETOOLONG: ["the name is too long", "Choose a shorter one"],
  EACCES: ["permission denied", "Change the permissions, or choose another path"],
  EPERM: ["permission denied", "Change the permissions, or choose another path"],
  EROFS: ["the file system is read-only", "Choose another path"],
  EIO: ["the disk reported an error", "Check the disk, then run the command again"],
};

export function isDiskFull(error: unknown): boolean {
  return ["ENOSPC", "EDQUOT", "EFBIG"].includes(errorCode(error) ?? "");
}

/** Turns an operating system's error about `file` into advice. Other errors pass unchanged. */
export function explainSystemError(error: unknown, file: string): unknown {
  if (isDiskFull(error)) return diskFullError(file.includes(sep) ? dirname(file) : file);
  const fault = SYSTEM_FAULTS[errorCode(error) ?? ""];
  return fault ? inputError(...fault, { file }) : error;
}

export function diskFullError(folder: string, neededBytes?: number): MorphlmError {
  const needed =
    neededBytes === undefined
      ? ""
      : `, and this step needs about ${Math.ceil(neededBytes / 2 ** 20)} MB there`;
  return inputError(
    `the disk is full or a size limit is reached${needed}`,
    "Free some space, or point -o or --temp-dir at another disk",
    { file: folder },
  );
}
