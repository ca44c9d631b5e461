"""Measures what the Python package adds to a call, and how it bears threads and crashes.

usage: python_calls.py FOLDER LOGITS LABELS WORD_MODEL SENTENCES
FOLDER is a build, LOGITS a folder of float32 arrays, and WORD_MODEL a KenLM file. It needs kenlm.
"""

import itertools
import os
import statistics
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import kenlm
import numpy

import morphlm
from morphlm import kenlm as our_kenlm

ROUNDS, CALLS, KILLS = 7, 100_000, 10
IN_NODE = """
import { readdirSync } from "node:fs";
import { readFloats } from "./bench/measure.js";
import { loadDecoder } from "./dist/src/index.js";
const [folder, logits, labels, rounds] = process.argv.slice(1);
const decoder = await loadDecoder(folder, { labels });
const arrays = readdirSync(logits).map((name) => readFloats(`${logits}/${name}`));
for (let round = 0; round < rounds; round++) {
  const start = performance.now();
  for (const array of arrays) decoder.decode(array);
  console.log((performance.now() - start) / 1000);
}"""

folder, logits, labels, word_model, sentences = (Path(path).absolute() for path in sys.argv[1:])
arrays = [numpy.load(path) for path in sorted(logits.glob("*.npy"))]
decoder = morphlm.load_decoder(folder, labels)


def seconds_of(work, rounds=ROUNDS):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(rounds))


def time_decoding():
    call = ["node", "--input-type=module", "-e", IN_NODE, folder, logits, labels, str(ROUNDS)]
    printed = subprocess.check_output(call, cwd=Path(__file__).parents[1])
    for name, seconds in {
        "in Node": statistics.median(map(float, printed.split())),
        "from Python": seconds_of(lambda: [decoder.decode(array) for array in arrays]),
        "in a batch": seconds_of(lambda: decoder.decode_batch(arrays)),
    }.items():
        print(f"An utterance {name}: {1000 * seconds / len(arrays):.2f} ms")


def word_by_word(module, model, lines):
    for line in lines:
        state, after = module.State(), module.State()
        model.BeginSentenceWrite(state)
        for word in line.split():
            model.BaseScore(state, word, after)
            state, after = after, state


def time_scoring():
    lines = sentences.read_text().splitlines()
    words = sum(len(line.split()) for line in lines)
    ours, theirs = our_kenlm.Model(word_model), kenlm.Model(str(word_model))
    gaps = numpy.subtract(ours.score_batch(lines), [theirs.score(line) for line in lines])
    print(f"The scores of {len(lines)} sentences differ by at most {abs(gaps).max():.1e}")
    for name, seconds in {
        "kenlm's score": seconds_of(lambda: [theirs.score(line) for line in lines]),
        "our score_batch": seconds_of(lambda: ours.score_batch(lines)),
        "our score": seconds_of(lambda: [ours.score(line) for line in lines], 1),
        "kenlm's BaseScore": seconds_of(lambda: word_by_word(kenlm, theirs, lines)),
        "our BaseScore": seconds_of(lambda: word_by_word(our_kenlm, ours, lines), 1),
    }.items():
        print(f"A word by {name}: {1e6 * seconds / words:.2f} microseconds")


def megabytes_of(process_id):
    return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(process_id)])) // 1024


def bear_crashes():
    clips = [array[:50] for array in arrays]
    expected, counter = [decoder.decode(clip) for clip in clips], itertools.count(1)

    def work(_):
        wrong = raised = 0
        while (at := next(counter)) <= CALLS:
            if at % (CALLS // KILLS) == CALLS // KILLS - 100:
                node = decoder._remote._host.process._node
                print(f"Call {at}: Node {megabytes_of(node.pid)} MB, Python {megabytes_of(os.getpid())} MB")
                node.kill()
            try:
                wrong += decoder.decode(clips[at % len(clips)]) != expected[at % len(clips)]
            except morphlm.MorphlmError:
                raised += 1
        return wrong, raised

    with ThreadPoolExecutor(8) as pool:
        wrong, raised = numpy.sum(list(pool.map(work, range(8))), axis=0)
    print(f"Of {CALLS} calls from 8 threads, {wrong} were wrong and {raised} raised")


time_decoding()
time_scoring()
bear_crashes()
