/** One kind of fault, with its first case. */
export interface Problem {
  kind: string;
  /** A warning does not keep a recognizer from loading the files. */
  severity: "error" | "warning";
  file: string;
  line?: number;
  message: string;
  /** How many cases there are. */
  count: number;
  /** What `--fix` does about it, if it has one right answer. */
  fix?: string;
}

/** Gathers faults by kind, so that a file with a million of them gives a short list. */
export class Problems {
  private readonly byKind = new Map<string, Problem>();

  add(problem: Omit<Problem, "count">, count = 1): void {
    const known = this.byKind.get(problem.kind);
    if (known) known.count += count;
    else this.byKind.set(problem.kind, { ...problem, count });
  }

  has(kind: string): boolean {
    return this.byKind.has(kind);
  }

  list(): Problem[] {
    return [...this.byKind.values()];
  }
}
