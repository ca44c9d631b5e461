"""Decodes a folder of arrays with pyctcdecode, once for each line of settings on standard input.

usage: peer.py LABELS MODEL UNIGRAMS LOGITS
"""

import json
import sys
import time
from pathlib import Path

import numpy
from pyctcdecode import build_ctcdecoder

labels, model, unigrams, logits = map(Path, sys.argv[1:])
ids = json.loads(labels.read_text())
decoder = build_ctcdecoder(
    [label.lower() for label in sorted(ids, key=ids.get)], str(model), unigrams.read_text().split()
)
arrays = {path.stem: numpy.load(path) for path in sorted(logits.glob("*.npy"))}
for line in sys.stdin:
    settings = json.loads(line)
    decoder.reset_params(**{name: float(value) for name, value in settings.pop("weights").items()})
    start = time.process_time()
    texts = {name: decoder.decode(array, **settings) for name, array in arrays.items()}
    print(json.dumps({"texts": texts, "seconds": time.process_time() - start}), flush=True)
