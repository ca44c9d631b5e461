import { type Place, inputError, quote } from "../io/errors.js";
import { type JoinedWord, isSilent } from "../markers/join.js";
import { splitAtSpaces } from "../text/symbols.js";

/** `utterance channel start duration token [confidence]`. Numbers stay text, which keeps their precision. */
export interface CtmRow {
  id: string;
  channel: string;
  start: string;
  duration: string;
  token: string;
  confidence?: string;
}

export function isCtmComment(text: string): boolean {
  return text.trimStart().startsWith(";;");
}

export function parseCtm(text: string, place: Place): CtmRow {
  const [id, channel, start, duration, token, confidence] = splitAtSpaces(text);
  if (token !== undefined && Number.isFinite(Number(start)) && Number(duration) >= 0) {
    return { id, channel, start, duration, token, confidence };
  }
  throw inputError(
    `${quote(text)} is not a CTM row`,
    'Write "utterance channel start duration token [confidence]"',
    place,
  );
}

/**
 * Joins the rows of one utterance, each channel apart. A word runs from the start of its first morph to the
 * end of its last. It is right only if all its morphs are, so its confidence is the lowest of theirs.
 */
export function joinCtm(rows: CtmRow[], join: (tokens: string[]) => JoinedWord[]): string[] {
  const lines: [position: number, line: string][] = [];
  for (const channel of new Set(rows.map((row) => row.channel))) {
    const own = rows.map((row, position) => ({ ...row, position })).filter((row) => row.channel === channel);
    for (const { text, first, last } of join(own.map((row) => row.token))) {
      const { id, start, position } = own[first];
      const decimals = Math.max(
        ...[start, own[last].start, own[last].duration].map((time) => time.split(".")[1]?.length ?? 0),
      );
      const duration = Math.max(
        Number(own[last].start) + Number(own[last].duration) - Number(start),
        0,
      ).toFixed(Math.min(decimals, 9));
      const confidences = own
        .slice(first, last + 1)
        .flatMap((row) => (isSilent(row.token) ? [] : (row.confidence ?? [])));
      const lowest = confidences.sort((a, b) => Number(a) - Number(b)).slice(0, 1);
      lines.push([position, [id, channel, start, duration, text, ...lowest].join(" ")]);
    }
  }
  return lines.sort((a, b) => a[0] - b[0]).map(([, line]) => line);
}
