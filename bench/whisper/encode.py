"""Runs Whisper's encoder over folders of recordings, and saves its output for the searches.

usage: encode.py MODEL OUTPUT RECORDINGS...
"""

import sys
from pathlib import Path

import soundfile
import torch
from transformers import AutoModelForSpeechSeq2Seq, AutoProcessor

name, output = sys.argv[1], Path(sys.argv[2])
processor, model = AutoProcessor.from_pretrained(name), AutoModelForSpeechSeq2Seq.from_pretrained(name)
output.mkdir(parents=True, exist_ok=True)
for path in sorted(path for folder in sys.argv[3:] for path in Path(folder).glob("*.opus")):
    saved = output / f"{path.stem}.pt"
    if saved.exists():
        continue
    audio, rate = soundfile.read(path)
    features = processor(audio, sampling_rate=rate, return_tensors="pt").input_features
    with torch.inference_mode():
        torch.save(model.get_encoder()(features).last_hidden_state, saved.with_suffix(".part"))
    saved.with_suffix(".part").rename(saved)
