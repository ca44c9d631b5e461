"""Beside pyctcdecode, and inside Hugging Face's processor."""

import json
import os
import subprocess
import sys

import numpy
import pyctcdecode
import pytest
from transformers import Wav2Vec2CTCTokenizer, Wav2Vec2FeatureExtractor, Wav2Vec2ProcessorWithLM

from morphlm.pyctcdecode import Alphabet, BeamSearchDecoderCTC, build_ctcdecoder
from support import LABELS, ROOT, heard

SAID = heard("tal[ou]ssa k[ia]ssa")


@pytest.fixture
def processor_with(tmp_path):
    (tmp_path / "vocab.json").write_text(json.dumps({label: at for at, label in enumerate(LABELS)}))
    tokenizer = Wav2Vec2CTCTokenizer(tmp_path / "vocab.json", bos_token=None, eos_token=None, unk_token=None)
    return lambda decoder: Wav2Vec2ProcessorWithLM(Wav2Vec2FeatureExtractor(), tokenizer, decoder)


def in_new_python(script):
    env = {**os.environ, "PYTHONPATH": str(ROOT / "python/src")}
    return subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=env)


@pytest.mark.parametrize(
    "labels",
    [
        ["<pad>", "<s>", "<UNK>", "|", "A"],
        ["_", " ", "|", "a"],
        ["a", "b", "|"],
        ["[PAD]", "[UNK]", "talo", "##ssa", "_"],
        ["<unk>", "▁", "▁talo", "ssa"],
    ],
)
def test_the_alphabet_is_the_same(labels):
    assert Alphabet.build_alphabet(labels).dumps() == pyctcdecode.Alphabet.build_alphabet(labels).dumps()


def test_the_best_beam_of_a_word_model_is_the_same(word_model):
    ours, theirs = (
        build(LABELS, str(word_model), alpha=0.6, beta=1.0).decode_beams(SAID)[0]
        for build in (build_ctcdecoder, pyctcdecode.build_ctcdecoder)
    )
    assert (ours[0], ours[2]) == (theirs[0], theirs[2])
    assert ours[3:] == pytest.approx(theirs[3:], abs=1e-3)


def test_the_processor_decodes_with_morphs(folder, processor_with):
    processor = processor_with(build_ctcdecoder(LABELS, folder))
    output = processor.decode(SAID, output_word_offsets=True)
    assert output.word_offsets[1] == {"word": "kissa", "start_offset": 16, "end_offset": 25}
    batch = numpy.stack([SAID, SAID])
    batch[1, 14:] = -100
    assert processor.batch_decode(batch).text == ["talossa kissa", "talossa"]
    assert processor.decode(SAID, alpha=0.0, n_best=2).text[0] == "talussa kassa"
    assert processor.language_model.alpha == 0


def test_the_processor_is_saved_and_loaded(folder, processor_with, tmp_path):
    saved = str(tmp_path / "saved")
    processor_with(build_ctcdecoder(LABELS, folder, beta=2)).save_pretrained(saved)
    loaded = Wav2Vec2ProcessorWithLM.from_pretrained(saved, alpha=0.8)
    assert isinstance(loaded.decoder, BeamSearchDecoderCTC)
    assert (loaded.language_model.alpha, loaded.language_model.beta) == (0.8, 2)
    assert loaded.decode(SAID).text == "talossa kissa"
    refusal = in_new_python(f"import pyctcdecode; pyctcdecode.BeamSearchDecoderCTC.load_from_dir({saved!r})")
    assert "import-morphlm.pyctcdecode-to-load-this" in refusal.stderr


def test_each_reads_the_word_model_that_the_other_saved(word_model, tmp_path):
    pyctcdecode.build_ctcdecoder(LABELS, str(word_model), beta=2.5).save_to_dir(str(tmp_path))
    assert (
        type(pyctcdecode.BeamSearchDecoderCTC.load_from_dir(str(tmp_path)))
        is pyctcdecode.BeamSearchDecoderCTC
    )
    ours = BeamSearchDecoderCTC.load_from_dir(tmp_path)
    assert (ours.decode(SAID), ours._language_model.beta) == ("talossa kissa", 2.5)
    ours.save_to_dir(tmp_path / "ours")
    numpy.save(tmp_path / "said.npy", SAID)
    script = f"""import numpy, pyctcdecode
print(pyctcdecode.BeamSearchDecoderCTC.load_from_dir("{tmp_path}/ours").decode(numpy.load("{tmp_path}/said.npy")))"""
    assert in_new_python(script).stdout == "talossa kissa\n"
