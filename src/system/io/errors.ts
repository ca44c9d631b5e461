import { dirname, sep } from "node:path";
import type { ErrorCode } from "../../base/codes.js";
import { MorphlmError, inputError } from "../../base/errors.js";

export function errorCode(error: unknown): string | undefined {
  return error instanceof MorphlmError ? undefined : (error as NodeJS.ErrnoException | undefined)?.code;
}

const SYSTEM_FAULTS: Record<string, [code: ErrorCode, cause: string, remedy: string]> = {
  ENOENT: ["file-not-found", "no such file or folder", "Check the path"],
  ENOTDIR: ["file-not-found", "a part of the path is not a folder", "Check the path"],
  EISDIR: ["wrong-kind", "this is a folder", "Name a file"],
  EEXIST: ["file-access", "a file is in the way", "Name a folder, or move the file"],
  ELOOP: ["file-access", "the links in this path form a loop", "Check the path"],
  ENAMETOOLONG: ["file-access", "the name is too long", "Choose a shorter one"],
  EACCES: ["file-access", "permission denied", "Change the permissions, or choose another path"],
  EPERM: ["file-access", "permission denied", "Change the permissions, or choose another path"],
  EROFS: ["file-access", "the file system is read-only", "Choose another path"],
  EIO: ["file-access", "the disk reported an error", "Check the disk, then run the command again"],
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
    "disk-full",
    `the disk is full or a size limit is reached${needed}`,
    "Free some space, or point 'output' or 'tempDir' at another disk",
    { file: folder },
  );
}
