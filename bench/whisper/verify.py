"""Runs Hugging Face's own `generate` with and without fusion, times both, and holds `search.py` against it.

usage: verify.py MODEL RECORDINGS LANGUAGE BUILDS LISTS COUNT
"""

import json
import sys
import time
from pathlib import Path

import soundfile
from search import BEAM, MOST_TOKENS
from transformers import AutoModelForSpeechSeq2Seq, AutoProcessor

from morphlm.transformers import MorphLogitsProcessor

name, recordings, language, builds, lists, count = sys.argv[1:]
processor, model = AutoProcessor.from_pretrained(name), AutoModelForSpeechSeq2Seq.from_pretrained(name)
fusion = MorphLogitsProcessor(Path(builds, language), processor.tokenizer)
totals = {"recordings": 0, "same": 0, "own": 0, "fused": 0, "inProcessor": 0, "steps": 0}


def timed(input_ids, scores):
    start = time.perf_counter()
    scores = fusion(input_ids, scores)
    totals["inProcessor"] += time.perf_counter() - start
    totals["steps"] += 1
    return scores


systems = {"own": ("own", []), "fused": (f"morphs:{fusion.lm_weight}:{fusion.letter_bonus}", [timed])}
for path in sorted(Path(recordings).glob("*.opus"))[: int(count)]:
    audio, rate = soundfile.read(path)
    features = processor(audio, sampling_rate=rate, return_tensors="pt").input_features
    found, is_same = json.loads(Path(lists, f"{path.stem}.json").read_text()), True
    for key, (system, processors) in systems.items():
        start = time.perf_counter()
        tokens = model.generate(
            features,
            language=language,
            num_beams=BEAM,
            max_new_tokens=MOST_TOKENS,
            logits_processor=processors,
        )
        totals[key] += time.perf_counter() - start
        is_same &= processor.decode(tokens[0], skip_special_tokens=True).strip() == found[system][0]["text"]
    totals["recordings"] += 1
    totals["same"] += is_same
print(json.dumps(totals))
