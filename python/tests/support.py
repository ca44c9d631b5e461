"""Model-written Finnish, and simulated CTC output."""

import os
import random
import re
import subprocess
import time
from pathlib import Path

import numpy

ROOT = Path(__file__).parents[2]
LABELS = ["<pad>", "|", *"abcdefghijklmnopqrstuvwxyzäö"]
STEMS = ["talo", "auto", "koulu", "kirja", "laiva", "kissa", "sauna", "kala", "juna", "katu", "sana", "kuva"]
ENDINGS = ["", "n", "ssa", "sta", "lla", "lle", "ksi"]


def sentences(count, seed=1):
    draw = random.Random(seed)
    return [
        " ".join(draw.choice(STEMS) + draw.choice(ENDINGS) for _ in range(draw.randint(2, 7)))
        for _ in range(count)
    ]


def heard(text, gap=1.0):
    """A frame for each letter, then a blank one. `[ou]` is an o that sounds `gap` nats more like a u."""
    frames = []
    for right, wrong, plain in re.findall(r"\[(.)(.)\]|(.)", text.replace(" ", "|")):
        for peaks in ({plain: 20} if plain else {right: 20 - gap, wrong: 20}, {"<pad>": 20}):
            frames.append([peaks.get(label, 0) for label in LABELS])
    return numpy.array(frames, numpy.float32).reshape(-1, len(LABELS))


def command(*arguments):
    call = ["node", ROOT / "bin/morphlm.js", *arguments]
    return subprocess.run(call, check=True, capture_output=True, text=True).stdout


def data(*parts):
    """A path in the folder of real data that docs/development.md describes."""
    return Path(os.environ["MORPHLM_DATA"], *parts).absolute()


def node_of(loaded):
    return loaded._remote._host.process._node


def ends_soon(process_id):
    for _ in range(200):
        state = subprocess.run(["ps", "-o", "stat=", "-p", str(process_id)], capture_output=True).stdout
        if state.strip()[:1] in (b"", b"Z"):
            return True
        time.sleep(0.05)
    return False
