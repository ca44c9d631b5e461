"""Real recordings through Hugging Face's pipeline, where neither pyctcdecode nor kenlm is installed."""

import io
import os
import subprocess
import sys

import numpy
import pytest
import soundfile
import torch
from transformers import pipeline

import morphlm
from morphlm.pyctcdecode import build_ctcdecoder
from support import ROOT, data, heard

NAME = "facebook/wav2vec2-base-960h"
UTTERANCES = 10


@pytest.mark.parametrize("dtype", [torch.float32, torch.float16, torch.bfloat16])
def test_tensors_are_decoded(decoder, dtype):
    logits = torch.tensor(heard("tal[ou]ssa"), dtype=dtype, requires_grad=True)
    assert decoder.decode(logits[None]).text == "talossa"
    batch = decoder.decode_batch(torch.stack([logits, logits]), torch.tensor([14, 2]))
    assert [result.text for result in batch] == ["talossa", "t"]


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    folder = tmp_path_factory.mktemp("english") / "out"
    morphlm.build(data("data/text/en-novels.dev.txt.xz"), folder, lang="en", order=4, binary=True)
    return folder


@pytest.fixture(scope="module")
def recognizer(english):
    plain = pipeline("automatic-speech-recognition", NAME)
    decoder = build_ctcdecoder(plain.tokenizer.get_vocab(), english)
    parts = {"tokenizer": plain.tokenizer, "feature_extractor": plain.feature_extractor}
    return pipeline("automatic-speech-recognition", plain.model, decoder=decoder, **parts)


@pytest.fixture(scope="module")
def recordings():
    paths = sorted(data("data/speech/test-other").glob("*.opus"))[:UTTERANCES]
    return {path.stem: soundfile.read(path, dtype="float32")[0] for path in paths}


@pytest.mark.data
def test_the_pipeline_gives_the_words_of_decode(recognizer, english, recordings, tmp_path):
    for name, audio in recordings.items():
        with torch.inference_mode():
            features = recognizer.feature_extractor(audio, sampling_rate=16000, return_tensors="pt")
            numpy.save(tmp_path / name, recognizer.model(**features).logits.numpy())
    expected = io.StringIO()
    morphlm.decode(english, tmp_path, expected, labels=recognizer.tokenizer.get_vocab())
    found = "".join(f"{name} {recognizer(audio)['text']}\n" for name, audio in recordings.items())
    assert found == expected.getvalue()


@pytest.mark.data
def test_the_pipeline_times_the_words_of_a_chunked_recording(recognizer, recordings):
    audio = numpy.concatenate(list(recordings.values()))
    result = recognizer(audio, chunk_length_s=10, stride_length_s=2, return_timestamps="word")
    times = [time for chunk in result["chunks"] for time in chunk["timestamp"]]
    assert " ".join(chunk["text"] for chunk in result["chunks"]) == result["text"]
    assert times == sorted(times)
    assert times[-1] == pytest.approx(len(audio) / 16000, abs=1.5)
    lines = data("data/speech/test-other/text").read_text().splitlines()[:UTTERANCES]
    reference = " ".join(line.split(" ", 1)[1] for line in lines)
    assert morphlm.wer(io.StringIO(reference), io.StringIO(result["text"])).wer < 0.2


@pytest.mark.data
def test_install_lets_the_processor_save_a_decoder_and_the_pipeline_load_it(english, tmp_path):
    script = f"""
import json, pathlib, morphlm.pyctcdecode
morphlm.pyctcdecode.install()
from pyctcdecode import build_ctcdecoder
from transformers import AutoModelForCTC, AutoProcessor, Wav2Vec2ProcessorWithLM, pipeline
plain = AutoProcessor.from_pretrained("{NAME}")
decoder = build_ctcdecoder(plain.tokenizer.get_vocab(), "{english}")
Wav2Vec2ProcessorWithLM(plain.feature_extractor, plain.tokenizer, decoder).save_pretrained("{tmp_path}")
AutoModelForCTC.from_pretrained("{NAME}").save_pretrained("{tmp_path}")
# Published models name their processor in the feature extractor's own file.
settings = {{**plain.feature_extractor.to_dict(), "processor_class": "Wav2Vec2ProcessorWithLM"}}
pathlib.Path("{tmp_path}/preprocessor_config.json").write_text(json.dumps(settings))
pathlib.Path("{tmp_path}/processor_config.json").unlink(missing_ok=True)
print(type(pipeline("automatic-speech-recognition", "{tmp_path}").decoder).__module__)"""
    env = {**os.environ, "PYTHONPATH": str(ROOT / "python/src")}
    printed = subprocess.run(
        [sys.executable, "-c", script], check=True, stdout=subprocess.PIPE, env=env
    ).stdout
    assert printed.split() == [b"morphlm.pyctcdecode.decoder"]
