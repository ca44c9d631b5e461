import type { Progress } from "../src/base/control.js";
import { type Diagnostic, flagOf, withFlags } from "../src/base/diagnostics.js";

const BAR_WIDTH = 20;
const BAR_EVERY_MS = 100;
/** A log file gets a line now and then in place of a bar. */
const LINE_EVERY_MS = 10_000;

/** Progress, notes and summaries on standard error. */
export class Terminal {
  private stage = "";
  private stageStart = 0;
  private lastShown = performance.now();
  private barShown = false;

  constructor(private readonly quiet: boolean) {}

  readonly progress = (progress: Progress): void => {
    const now = performance.now();
    if (progress.stage !== this.stage || progress.done === 0)
      [this.stage, this.stageStart] = [progress.stage, now];
    const { isTTY, columns } = process.stderr;
    if (this.quiet || progress.done === 0 || now - this.lastShown < (isTTY ? BAR_EVERY_MS : LINE_EVERY_MS))
      return;
    this.lastShown = now;
    const text = describe(progress, (now - this.stageStart) / 1000, isTTY);
    process.stderr.write(isTTY ? `\r${text.slice(0, (columns || 80) - 1)}\x1b[K` : `${text}\n`);
    this.barShown = isTTY;
  };

  readonly note = ({ message }: Diagnostic): void => this.print(`Note: ${message}`);

  readonly print = (text: string): void => {
    this.clear();
    if (!this.quiet) process.stderr.write(`${printable(text)}\n`);
  };

  clear(): void {
    if (this.barShown) process.stderr.write("\r\x1b[K");
    this.barShown = false;
  }
}

/** With flags in place of the library's options. */
export function forCommand(found: Diagnostic): Diagnostic {
  const { message, remedy, option, file } = found;
  return {
    ...found,
    // A file's name may look like an option.
    message: file?.includes("'") ? message.split(file).map(withFlags).join(file) : withFlags(message),
    remedy: withFlags(remedy),
    option: option && flagOf(option),
  };
}

/** Text from a user's file must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?![\n\t])\p{Cc}/gu, "\ufffd");
}

function describe({ stage, unit, done, total }: Progress, seconds: number, withBar: boolean): string {
  const rate = done / Math.max(seconds, 0.001);
  if (!total) return `${stage}: ${amount(done, unit)}, ${amount(rate, unit)}/s`;
  const share = Math.min(done / total, 1);
  const bar = withBar ? `${"█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░")} ` : "";
  return `${stage}: ${bar}${Math.floor(share * 100)}%, ${amount(rate, unit)}/s, ${duration(((1 - share) * total) / rate)} left`;
}

function amount(value: number, unit: string): string {
  if (unit === "bytes") return `${(value / 2 ** 20).toFixed(1)} MB`;
  return `${value.toLocaleString("en", { notation: "compact" })} ${unit}`;
}

function duration(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}
