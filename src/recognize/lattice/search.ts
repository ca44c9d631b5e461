/** One lattice under a new language model. */
import type { LanguageModel } from "../../lm/model/language-model.js";
import { unitFinder } from "../../lm/model/unit-finder.js";
import { canonicalUnit, UNKNOWN_ID } from "../../lm/model/vocabulary.js";
import { spellingScore } from "../../lm/scoring/hypothesis-scorer.js";
import type { StyleChoice } from "../../morphs/markers/style-choice.js";
import type { MarkerStyle } from "../../morphs/markers/styles.js";
import type { Tokenizer } from "../../morphs/tokenize/tokenizer.js";
import type { Weights } from "../transcripts/rescore.js";
import { expand, type LinkScorer, pruned, roughScores, scoresOnPath, weighted } from "./expand.js";
import { joinLattice } from "./join.js";
import type { Lattice } from "./lattice.js";
import { closestPath } from "./oracle.js";
import { tokensOn } from "./paths.js";
import type { ReadLattice } from "./reader.js";
import type { PathStep } from "./regions.js";
import { DifferenceScorer, ModelScorer } from "./scorer.js";
import { joinPath, type LatticeRole, rolesOf, wordsOn } from "./words.js";

/** A model, with the number of each token or -1. */
export interface IndexedModel {
  model: LanguageModel;
  unitOf(token: string): number;
}

export function indexed(model: LanguageModel): IndexedModel {
  const find = unitFinder(model);
  return { model, unitOf: (token) => find(canonicalUnit(token)) };
}

export interface LatticeModels {
  second: IndexedModel;
  /** That of a build folder. */
  tokenizer?: Tokenizer;
  /** Only for Kaldi's lattices: the one whose scores are in their graph costs. */
  first?: IndexedModel;
}

export interface Utterance {
  id: string;
  search: LatticeSearch;
  /** The first pass's best words, as far as the lattice tells them. */
  before: string[];
  /** What the lattice or its recognizer suggests. */
  usual: Weights;
}

/** A build whose model lacks more of a lattice's tokens than this has other units. */
const MOST_UNKNOWN_SHARE = 0.02;

export class LatticeSearch {
  readonly lattice: Lattice;
  readonly style: MarkerStyle;
  readonly roles: LatticeRole[];
  /** How many of its links have a token that the model lacks. */
  readonly unknownLinks: number;
  private readonly scorer: LinkScorer;
  private readonly givenStyle: MarkerStyle;

  constructor(
    private readonly given: ReadLattice,
    choice: StyleChoice,
    models: LatticeModels,
    private readonly beam: number,
  ) {
    const { second, tokenizer } = models;
    const isUnknown = given.tokens.map((token) => second.unitOf(token) < 0);
    const unknownLinks = given.label.reduce((count, label) => count + +(isUnknown[label] ?? 0), 0);
    const hasOtherUnits =
      tokenizer &&
      (unknownLinks > MOST_UNKNOWN_SHARE * given.to.length ||
        (choice.marker ? choice.marker !== tokenizer.marking.marker : tokenizer.opening.length > 0));
    [this.lattice, this.scorer] = hasOtherUnits
      ? withOtherUnits(given, choice, { ...models, tokenizer }, beam)
      : withOwnUnits(given, models);
    [this.style, this.unknownLinks] = hasOtherUnits ? [{}, 0] : [choice.style, unknownLinks];
    this.givenStyle = choice.style;
    this.roles = rolesOf(this.lattice.tokens, this.style);
  }

  /** What is within the beam under `weights`, with the new scores. */
  rescored(weights: Weights): Lattice {
    const { lattice, scorer } = this;
    const [others, rough] = this.roughly(weights);
    const beam = this.beam * Math.max(weights.lmWeight, 1);
    const expanded = expand(lattice, scorer, others, rough, weights.lmWeight, beam);
    return pruned(expanded, this.scoresOf(expanded, weights), beam);
  }

  scoresOf(rescored: Lattice, weights: Weights): Float64Array {
    return weighted(rescored, this.roles, weights);
  }

  wordsOn(lattice: Lattice, path: number[]): string[] {
    return wordsOn(lattice, path, this.style);
  }

  /** `fold` makes the lattice's text comparable with the reference. */
  closest(reference: string[], fold: (text: string) => string, bound: number, weights: Weights): number[] {
    return closestPath(this.lattice, folded(this.roles, fold), this.roughly(weights)[1], reference, bound);
  }

  /** Joining prunes, so the lattice as it came may have closer words. Nothing if it was not joined. */
  closestGiven(reference: string[], fold: (text: string) => string, bound: number): string[] | undefined {
    const { given, givenStyle: style } = this;
    if (given.tokens === this.lattice.tokens) return undefined;
    const path = closestPath(
      given,
      folded(rolesOf(given.tokens, style), fold),
      given.guide,
      reference,
      bound,
    );
    return path.length > 0 ? wordsOn(given, path, style) : undefined;
  }

  /** Of a path of `lattice`, and not of a rescored one. */
  stepsOn(path: number[], { lmWeight, insertionPenalty }: Weights): PathStep[] {
    const { dialect, times, to, label, acoustic, graph } = this.lattice;
    const [tokens, language] = [tokensOn(this.lattice, path), scoresOnPath(this.lattice, this.scorer, path)];
    const starts = new Set(joinPath(this.lattice, path, this.style).map(({ first }) => first));
    return path.map((link, at) => {
      const [from, role] = [
        at === 0 ? 0 : to[path[at - 1]],
        this.roles[label[link]] as LatticeRole | undefined,
      ];
      const [start, end] = [times[from], times[to[link]]];
      return {
        ...{ token: tokens[at], start, end, acoustic: acoustic[link] },
        text: (starts.has(at) ? " " : "") + (role?.morph ?? ""),
        // In Kaldi's lattices, paths that agree again may go on through other states.
        span: [
          ...(dialect === "kaldi" && !Number.isNaN(start) ? [start, end] : [from, to[link]]),
          ...language[at].states,
        ].join(),
        language: lmWeight * (language[at].score + graph[link]) - insertionPenalty * (role?.words ?? 0),
      };
    });
  }

  /** Each link's score without the model's, and with a first guess at it. */
  private roughly(weights: Weights): [others: Float64Array, rough: Float64Array] {
    const { lattice } = this;
    const others = weighted(
      { ...lattice, language: new Float64Array(lattice.to.length) },
      this.roles,
      weights,
    );
    return [others, roughScores(lattice, this.scorer, others, weights.lmWeight)];
  }
}

/** The model scores the lattice's tokens. Kaldi's graph costs stay if the first model's scores can be taken out. */
function withOwnUnits(given: Lattice, { second, first }: LatticeModels): [Lattice, LinkScorer] {
  if (!first) return [given, scorerOf(second, given)];
  return [
    { ...given, graph: given.language },
    new DifferenceScorer(scorerOf(second, given), scorerOf(first, given)),
  ];
}

/** A build scores the lattice's words, split its own way. */
function withOtherUnits(
  given: ReadLattice,
  { marker, style }: StyleChoice,
  { second, first, tokenizer }: LatticeModels & { tokenizer: Tokenizer },
  beam: number,
): [Lattice, LinkScorer] {
  const source = first ? withoutModel({ ...given, graph: given.language }, scorerOf(first, given)) : given;
  const guide = first ? Float64Array.from(source.origin, (link) => given.guide[link]) : given.guide;
  const words = marker ? joinLattice(source, style, guide, beam).lattice : source;
  const units = words.tokens.map((word) => unitsOf(second, tokenizer.tokensOf(word)));
  const spelling = words.tokens.map((word, label) =>
    units[label].includes(UNKNOWN_ID) ? spellingScore(word) : 0,
  );
  const graph = words.graph.map((score, link) => score + (spelling[words.label[link]] ?? 0));
  return [{ ...words, graph }, new ModelScorer(second.model, units, unitsOf(second, tokenizer.opening))];
}

function unitsOf({ unitOf }: IndexedModel, tokens: string[]): number[] {
  return tokens.map((token) => Math.max(unitOf(token), UNKNOWN_ID));
}

function scorerOf(model: IndexedModel, { tokens }: Lattice): LinkScorer {
  return new ModelScorer(
    model.model,
    tokens.map((token) => unitsOf(model, [token])),
  );
}

function folded(roles: LatticeRole[], fold: (text: string) => string): LatticeRole[] {
  return roles.map((role) => ({ ...role, morph: fold(role.morph) }));
}

/** With a model's scores taken out of the graph scores. */
function withoutModel(lattice: Lattice, scorer: LinkScorer): Lattice {
  const expanded = expand(lattice, scorer, lattice.graph, lattice.graph, 0, Infinity);
  return { ...expanded, graph: expanded.graph.map((score, link) => score - expanded.language[link]) };
}
