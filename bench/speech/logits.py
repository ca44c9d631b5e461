"""Runs a Hugging Face CTC model over a folder of recordings, and saves its output for the decoders.

usage: logits.py MODEL RECORDINGS OUTPUT
"""

import sys
from pathlib import Path

import numpy
import soundfile
import torch
from transformers import AutoModelForCTC, AutoProcessor

name, recordings, output = sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3])
processor, model = AutoProcessor.from_pretrained(name), AutoModelForCTC.from_pretrained(name)
processor.tokenizer.save_pretrained(output / "labels")
(output / "logits").mkdir(exist_ok=True)
for path in sorted(recordings.iterdir()):
    array = output / "logits" / f"{path.stem}.npy"
    if path.suffix not in (".wav", ".flac", ".opus", ".ogg", ".mp3") or array.exists():
        continue
    audio, rate = soundfile.read(path)
    with torch.inference_mode():
        logits = model(**processor(audio, sampling_rate=rate, return_tensors="pt")).logits
    numpy.save(array, logits[0].numpy())
