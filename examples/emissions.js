// Simulated output of a CTC model, for the demo, the tests and the benchmark. It says nothing about real speech.
import { Buffer } from "node:buffer";

/** Letters that a recognizer might take for each other. */
const ALIKE = ["aä", "oö", "uy", "ei", "mn", "lr", "ptk", "td", "sh", "vf"];

/**
 * Logits that spell `text`, frame by frame. `labels` has "|" and "<pad>". With `random`, which gives numbers from 0 to 1, similar
 * letters compete with the right one, and sometimes win.
 */
export function simulatedLogits(text, labels, random = () => 0) {
  const frame = (peaks) => labels.map((label) => peaks[label] ?? random());
  const frames = [...text.replaceAll(" ", "|")].flatMap((letter) => {
    const rivals = ALIKE.filter((group) => group.includes(letter)).flatMap((group) => [...group]);
    const peaks = Object.fromEntries(rivals.map((rival) => [rival, 11 * random()]));
    return [frame({ ...peaks, [letter]: 10 }), frame({ "<pad>": 10 })];
  });
  return Float32Array.from(frames.flat());
}

/** The bytes that numpy.save writes. */
export function npyOf(values, shape, type = "<f4", byColumn = false) {
  const header = `{'descr': '${type}', 'fortran_order': ${byColumn ? "True" : "False"}, 'shape': (${shape.join(", ")},), }`;
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header.padEnd(117)}\n`, "latin1");
  return Buffer.concat([start, Buffer.from(values.buffer, values.byteOffset, values.byteLength)]);
}
