/** An error may come before the flags are parsed, or after their thread has died. */
export function wantsJson(): boolean {
  const end = process.argv.indexOf("--");
  return process.argv.slice(2, end < 0 ? undefined : end).includes("--json");
}
