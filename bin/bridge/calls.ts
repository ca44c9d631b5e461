/** What Python can ask of one process: a command, or the objects around one model or segmenter. */
import { usageError } from "../../src/base/errors.js";
import type { Request } from "./protocol.js";
import type { Opener, Served } from "./served.js";

const objects = new Map<number, Served>();

/** Each kind's code is loaded when it is first needed. */
const OPENERS: Record<string, () => Promise<Opener>> = {
  library: async () => (await import("./library.js")).openLibrary,
  segmenter: async () => (await import("./segmenter.js")).openSegmenter,
  model: async () => (await import("./model.js")).openModel,
  decoder: async () => (await import("./decoder.js")).openDecoder,
  fusion: async () => (await import("./fusion.js")).openFusion,
  restorer: async () => (await import("./restorer.js")).openRestorer,
  stream: async () => (await import("./decoder.js")).openStream,
};

export async function answer(request: Request): Promise<unknown> {
  const { call, id } = request;
  if (call === "release") return release(request.args as number[]);
  if (call === "open") {
    const [kind, parent, ...args] = request.args as [string, number, ...unknown[]];
    const opened = await (await OPENERS[kind]())({ ...request, args }, objects.get(parent) as never);
    objects.set(id, opened);
    return opened.about;
  }
  const methods = objects.get(id)?.methods ?? {};
  if (Object.hasOwn(methods, call)) return methods[call](request);
  throw usageError("invalid-argument", `there is no call ${call}`, "Install the Python package again");
}

async function release(ids: number[]): Promise<void> {
  for (const id of ids) {
    await objects.get(id)?.close?.();
    objects.delete(id);
  }
}
