"""The logits processor in Hugging Face's own searches, on real recordings."""

import io
import pickle

import numpy
import pytest
import soundfile
import torch
from transformers import AutoModelForSpeechSeq2Seq, AutoProcessor, AutoTokenizer, pipeline

import morphlm
from morphlm.transformers import MorphLogitsProcessor
from support import data

NAME = "openai/whisper-tiny"
UTTERANCES = 6


@pytest.mark.parametrize("name", [NAME, "google-t5/t5-small", "google-bert/bert-base-multilingual-cased"])
def test_the_changes_sum_to_the_score_of_the_text(folder, name):
    tokenizer, text = AutoTokenizer.from_pretrained(name), "Talossa kissalla, kirja."
    fusion = MorphLogitsProcessor(folder, tokenizer, lm_weight=0.5, letter_bonus=2)
    fusion = pickle.loads(pickle.dumps(fusion))
    ids, total = [tokenizer.pad_token_id, *tokenizer(text)["input_ids"]], 0
    for at in range(1, len(ids)):
        scores = torch.full((1, len(tokenizer)), -30.0).index_fill(1, torch.tensor(ids[at]), 0)
        changes = fusion(torch.tensor([ids[:at]]), scores) - scores
        assert (changes > changes.min() + 1e-4).sum() < 50
        total += changes[0, ids[at]].item()
    log_prob = numpy.log(10) * morphlm.load_model(folder).score(text)
    assert total == pytest.approx(0.5 * (log_prob + 2 * 20), abs=0.01)


def test_another_model_s_tokenizer_is_refused(folder):
    fusion = MorphLogitsProcessor(folder, AutoTokenizer.from_pretrained("openai-community/gpt2"))
    with pytest.raises(ValueError, match="own tokenizer"):
        fusion(torch.tensor([[50258]]), torch.zeros(1, 51865))


@pytest.fixture(scope="module")
def finnish(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finnish") / "out"
    text = [data(f"data/text/{name}.txt.xz") for name in ("fi-books.dev", "fi-answers.train")]
    morphlm.build(text, folder, lang="fi", order=4, exclude=data("data/speech/commonvoice-fi/text"))
    return morphlm.load_model(folder)


@pytest.fixture(scope="module")
def whisper():
    return AutoModelForSpeechSeq2Seq.from_pretrained(NAME), AutoProcessor.from_pretrained(NAME)


@pytest.fixture(scope="module")
def speech():
    folder = data("data/speech/commonvoice-fi")
    rows = [line.split(" ", 1) for line in (folder / "text").read_text().splitlines()[:UTTERANCES]]
    return [soundfile.read(folder / f"{name}.opus")[0] for name, _ in rows], [text for _, text in rows]


def transcribe(whisper, sounds, *fusion, **options):
    model, processor = whisper
    features = processor(sounds, sampling_rate=16000, return_tensors="pt").input_features
    tokens = model.generate(features, language="fi", logits_processor=list(fusion), **options)
    return processor.batch_decode(tokens, skip_special_tokens=True)


def wer(references, texts):
    files = [io.StringIO("\n".join(lines) + "\n") for lines in (references, texts)]
    return morphlm.wer(*files, lang="fi").wer


@pytest.mark.data
@pytest.mark.parametrize("options", [{}, {"num_beams": 2, "return_timestamps": True}])
def test_it_steers_a_batch_and_not_at_weight_0(finnish, whisper, speech, options):
    sounds = speech[0][:3]
    fusion = MorphLogitsProcessor(finnish, whisper[1].tokenizer)
    own, fused = transcribe(whisper, sounds, **options), transcribe(whisper, sounds, fusion, **options)
    assert sum(finnish.score_batch(fused)) > sum(finnish.score_batch(own))
    assert transcribe(whisper, sounds[1:2], fusion, **options) == fused[1:2]
    fusion.lm_weight = 0
    assert transcribe(whisper, sounds, fusion, **options) == own


@pytest.mark.data
def test_the_pipeline_takes_a_long_recording(finnish, whisper, speech):
    sounds, references = speech
    long = numpy.concatenate([part for sound in sounds for part in (sound, numpy.zeros(32000))])
    assert len(long) > 30 * 16000
    recognize = pipeline("automatic-speech-recognition", NAME, return_timestamps=True)

    def errors(*fusion):
        options = {"language": "fi", "num_beams": 3, "logits_processor": list(fusion)}
        return wer([" ".join(references)], [recognize(long, generate_kwargs=options)["text"]])

    assert errors(MorphLogitsProcessor(finnish, recognize.tokenizer)) < errors()


@pytest.mark.data
def test_a_boosted_term_is_written(finnish, whisper, speech):
    def heard(**options):
        return transcribe(
            whisper, speech[0][:1], MorphLogitsProcessor(finnish, whisper[1], **options), num_beams=3
        )[0]

    assert "tulette" not in heard()
    assert "tulette" in heard(boost=["tulette"])


@pytest.mark.data
def test_tuning_reports_what_its_weights_give(finnish, whisper, speech):
    sounds, references = (part[:2] for part in speech)
    fusion = MorphLogitsProcessor(finnish, whisper[1].tokenizer)
    tuned = fusion.tune(*whisper, sounds, references, language="fi")
    assert (fusion.lm_weight, fusion.letter_bonus) == (tuned.lm_weight, tuned.letter_bonus)
    assert tuned.wer == pytest.approx(wer(references, transcribe(whisper, sounds, fusion)))
    assert tuned.wer_before == pytest.approx(wer(references, transcribe(whisper, sounds)))
    with pytest.raises(ValueError, match="2 recordings and 1 references"):
        fusion.tune(*whisper, sounds, references[:1])
