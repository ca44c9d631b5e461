/** Answers Python's requests one at a time. Notes and progress go before the answer. */
import { explainAllocation } from "../../src/base/allocation.js";
import type { CommonOptions } from "../../src/base/control.js";
import { isStatus } from "../../src/base/diagnostics.js";
import { MorphlmError } from "../../src/base/errors.js";
import { unexpected } from "../unexpected.js";
import { reportToWatcher } from "../watched.js";
import { answer } from "./calls.js";
import { forPython, optionsFromPython } from "./names.js";
import { PROTOCOL, receive, send } from "./protocol.js";

const PROGRESS_MS = 100;

let latest = { stage: "", time: 0 };

const onNote: CommonOptions["onNote"] = (_, found) =>
  send({ note: forPython(found), isStatus: isStatus(found) });

const onProgress: CommonOptions["onProgress"] = (progress) => {
  const isDue = progress.stage !== latest.stage || progress.done === progress.total;
  if (!isDue && Date.now() - latest.time < PROGRESS_MS) return;
  latest = { stage: progress.stage, time: Date.now() };
  send({ progress });
};

reportToWatcher();
send({ result: PROTOCOL });
for (let request; (request = receive());) {
  const { onProgress: wantsProgress, ...given } = optionsFromPython(request.options);
  const options = { ...given, onNote, ...(wantsProgress ? { onProgress } : {}) };
  try {
    send({ result: (await answer({ ...request, options })) ?? null });
  } catch (thrown) {
    const error = explainAllocation(thrown);
    send({ error: forPython(error instanceof MorphlmError ? error.toJSON() : unexpected(error)) });
  }
}
process.exit();
