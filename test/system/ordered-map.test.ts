import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mapInOrder } from "../../src/system/threads/ordered-map.js";

const all = async (results) => {
  const found = [];
  for await (const result of results) found.push(result);
  return found;
};

describe("mapInOrder", () => {
  it("keeps the order and the limit, however long each item takes", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.nat(2), { maxLength: 12 }),
        fc.integer({ min: 1, max: 5 }),
        async (delays, concurrency) => {
          let [busy, most] = [0, 0];
          const work = async ([at, delay]) => {
            most = Math.max(most, ++busy);
            await setTimeout(delay);
            busy--;
            return at;
          };
          expect(await all(mapInOrder(delays.entries(), work, { concurrency }))).toEqual([...delays.keys()]);
          expect(most).toBeLessThanOrEqual(concurrency);
        },
      ),
      { numRuns: 30, seed: 1 },
    ));

  it("reports the failure of the first item, and not the quickest", async () => {
    const fail = (delay) => setTimeout(delay).then(() => Promise.reject(new Error(`after ${delay}`)));
    await expect(all(mapInOrder([20, 0], fail, { concurrency: 2 }))).rejects.toThrow("after 20");
  });

  it("gives what is ready while its source is stalled, and then hears an abort", async () => {
    async function* stalled() {
      yield 1;
      await new Promise(() => {});
    }
    const stop = new AbortController();
    const results = mapInOrder(stalled(), String, { concurrency: 4, signal: stop.signal });
    expect((await results.next()).value).toBe("1");
    const waiting = results.next();
    stop.abort(new Error("stopped"));
    await expect(waiting).rejects.toThrow("stopped");
  });
});
