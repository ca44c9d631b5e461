/** Reads the user's options for `sbatch`, and refuses those under which a job could not be followed. */
import { quote, usageError } from "../../base/errors.js";

const SUBMITS_NOTHING = "makes sbatch submit nothing";

/** Slurm takes any unambiguous start of a long option: `shortest` is that of `name`. */
const REFUSED: { name: string; shortest: string; letter?: string; fault: string; remedy?: string }[] = [
  { name: "--quiet", shortest: "--qu", letter: "Q", fault: "hides the job's id" },
  { name: "--wait", shortest: "--wait", letter: "W", fault: "keeps morphlm from following the job" },
  { name: "--wrap", shortest: "--wr", fault: "replaces morphlm's own script" },
  {
    name: "--array",
    shortest: "--ar",
    letter: "a",
    fault: "replaces morphlm's own array",
    remedy: "Drop it, and limit the array with 'jobs'",
  },
  { name: "--test-only", shortest: "--te", fault: SUBMITS_NOTHING },
  { name: "--help", shortest: "--he", letter: "h", fault: SUBMITS_NOTHING },
  { name: "--usage", shortest: "--usa", fault: SUBMITS_NOTHING },
  { name: "--version", shortest: "--vers", letter: "V", fault: SUBMITS_NOTHING },
];

/** Short options that take no value, and so may be run together, then perhaps one that takes a value. */
const SHORT_OPTIONS = /^-([hHkOQsvVW]*)(.?)(.*)$/s;

interface SbatchOption {
  /** `--partition` or `-p`. */
  flag: string;
  value?: string;
}

export function checkSbatchOptions(words: string[]): void {
  for (const { flag } of parseOptions(words)) {
    const refused = REFUSED.find(
      ({ name, shortest, letter }) =>
        (letter && flag === `-${letter}`) || (flag.startsWith(shortest) && name.startsWith(flag)),
    );
    if (refused)
      throw usageError(
        "invalid-option",
        `'sbatch' has ${flag === refused.name ? flag : `${flag} (${refused.name})`}, which ${refused.fault}`,
        refused.remedy ?? "Drop it",
      );
  }
}

/** The clusters that a job may go to, separated by commas, if the user has named any. */
export function namedClusters(words: string[], env: NodeJS.ProcessEnv): string | undefined {
  const option = parseOptions(words).findLast(({ flag }) => /^(-M|--clusters?)$/.test(flag));
  return option?.value || env.SLURM_CLUSTERS || env.SBATCH_CLUSTERS || undefined;
}

function parseOptions(words: string[]): SbatchOption[] {
  const options: SbatchOption[] = [];
  for (let at = 0; at < words.length; at++) {
    const word = words[at];
    if (/^--./.test(word)) {
      const [flag, value] = word.split(/=(.*)/s);
      const isValueNext = value === undefined && /^[^-:]/.test(words[at + 1] ?? "");
      options.push({ flag, value: isValueNext ? words[++at] : value });
    } else if (/^-[^-]/.test(word)) {
      const [, switches, letter, value] = SHORT_OPTIONS.exec(word)!;
      for (const one of switches) options.push({ flag: `-${one}` });
      if (letter) options.push({ flag: `-${letter}`, value: value || words[++at] });
    } else {
      throw usageError(
        "invalid-option",
        `'sbatch' has ${quote(word)}, which is no option, so sbatch would not run morphlm's script`,
        'Give options only, such as "--partition=short --mem=1G"',
      );
    }
  }
  return options;
}
