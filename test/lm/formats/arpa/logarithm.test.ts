import fc from "fast-check";
import { expect, it } from "vitest";
import { writeLog } from "../../../../src/lm/formats/arpa/format.js";
import { exactLog, writtenLog } from "../../../../src/lm/formats/arpa/logarithm.js";

function text(log) {
  const view = new DataView(new ArrayBuffer(32));
  return Buffer.from(view.buffer, 0, writeLog(view, 0, log)).toString();
}

it("writes the digits of the exact logarithm, also a hair from where they change", () => {
  const nearTurn = fc
    .tuple(fc.nat(11e6), fc.integer({ min: -20, max: 20 }), fc.constantFrom(1e-7, 1e-6, 0.02))
    .map(([millionths, steps, step]) => 10 ** (-(millionths + 0.5 + steps * step) / 1e6));
  fc.assert(
    fc.property(fc.oneof(nearTurn, fc.double({ min: 0, max: 1.001, noNaN: true })), (probability) => {
      expect(text(writtenLog(probability))).toBe(text(exactLog(probability)));
    }),
    { numRuns: 5000 },
  );
});

it("writes a probability just under one in as many bytes as any other", () => {
  for (let steps = 0; steps < 1000; steps++) expect(text(writtenLog(1 - steps * 2 ** -53))).toBe("-0.000000");
});
