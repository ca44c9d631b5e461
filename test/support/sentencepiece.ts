import { PbfWriter } from "pbf";

/** A SentencePiece model file. `pieces` are [text, score, type], and the settings are by field number. */
export function sentencepieceFile(pieces, { trainer = {}, normalizer = {}, unknown = "<unk>" } = {}) {
  const writer = new PbfWriter();
  const writeFields = (fields) => {
    for (const [tag, value] of Object.entries(fields)) {
      if (typeof value === "number") writer.writeVarintField(Number(tag), value);
      else writer.writeBytesField(Number(tag), Buffer.from(value));
    }
  };
  const writePiece = ([text, score = -1, type = 1]) => {
    writer.writeStringField(1, text);
    writer.writeFloatField(2, score);
    writer.writeVarintField(3, type);
  };
  for (const piece of [[unknown, 0, 2], ...pieces]) writer.writeMessage(1, writePiece, piece);
  writer.writeMessage(2, writeFields, trainer);
  writer.writeMessage(3, writeFields, normalizer);
  return Buffer.from(writer.finish());
}

/** A normalization table for `rules`, in which every node of the trie has a block of 256 units to itself. */
export function characterTable(rules) {
  const units = new Uint32Array(256 * (2 + Buffer.byteLength(Object.keys(rules).join(""))));
  let [blocks, replacements] = [1, ""];
  units[0] = 256 << 10;
  for (const [from, to] of Object.entries(rules)) {
    let [children, node] = [256, 0];
    for (const byte of Buffer.from(from)) {
      node = children ^ byte;
      units[node] ||= byte | ((node ^ (256 * ++blocks)) << 10);
      children = node ^ (units[node] >>> 10);
    }
    units[node] |= 1 << 8;
    units[children] = 2 ** 31 + Buffer.byteLength(replacements);
    replacements += `${to}\0`;
  }
  const words = Uint32Array.of(units.byteLength, ...units);
  return Buffer.concat([Buffer.from(words.buffer), Buffer.from(replacements)]);
}
