import { Numbering } from "../../base/math/numbering.js";

/** Numbers a treebank's labels and their sub-labels. */
export class LabelSet {
  /** The label before and after a sentence. */
  readonly edge: number;
  /** For each label, its columns of weights: its own number, then those of its sub-labels. */
  readonly columns: number[][];
  readonly width: number;
  /** For each label, the number of its word class, which is its first sub-label. */
  readonly classes: number[];
  private readonly ids: Map<string, number>;

  constructor(
    readonly names: string[],
    readonly hasSubLabels: boolean,
  ) {
    this.edge = names.length;
    this.ids = new Map(names.map((name, id) => [name, id]));
    const firstParts = names.map((name) => (hasSubLabels ? name.split("|")[0] : name));
    const classIds = new Map(firstParts.map((part, id) => [part, id]));
    this.classes = firstParts.map((part) => classIds.get(part)!);
    const subLabels = new Numbering();
    const columnOf = (subLabel: string): number => this.edge + 1 + subLabels.of(subLabel);
    this.columns = [...names, "\n"].map((name, id) =>
      hasSubLabels ? [id, ...new Set(name.split("|").map(columnOf))] : [id],
    );
    this.width = this.edge + 1 + subLabels.texts.length;
  }

  idOf(name: string): number | undefined {
    return this.ids.get(name);
  }
}
