import json
import random

import numpy
import pytest

import morphlm
from support import LABELS, ROOT, command, heard, sentences

LINE = "Talossa on 3 kissaa."


def test_a_segmenter_and_a_model_agree_with_the_commands(folder, tmp_path):
    (tmp_path / "line").write_text(LINE)
    segmenter, model = morphlm.load_segmenter(folder), morphlm.load_model(folder)
    tokens = segmenter.tokens(LINE)
    assert tokens == command("segment", "-m", folder, tmp_path / "line").split()
    assert morphlm.join_words(tokens) == ["".join(word) for word in segmenter.morphs(LINE)]
    assert set(tokens) <= {*segmenter.units(), "<w>"}
    assert model.score(LINE) == pytest.approx(
        float(command("score", folder, tmp_path / "line").split()[0]), abs=1e-3
    )
    assert [row.token for row in model.score_tokens(LINE, eos=False)] == tokens
    assert model.score_batch([LINE, ""], bos=False) == [
        model.score(LINE, bos=False),
        model.score("", bos=False),
    ]
    with pytest.raises(ValueError, match="Put it in a list"):
        model.score_batch(LINE)


def test_a_decoder_agrees_with_the_command(folder, decoder, tmp_path):
    logits = heard("tal[ou]ssa k[ia]ssa")
    numpy.save(tmp_path / "u.npy", logits)
    (tmp_path / "labels.json").write_text(json.dumps(LABELS))
    rows = command(
        "decode", folder, tmp_path / "u.npy", "--labels", tmp_path / "labels.json", "--format", "ctm"
    )
    words = decoder.decode(logits).words
    assert [f"u 1 {start:.3f} {end - start:.3f} {word} {sure:.3f}" for word, start, end, sure in words] == (
        rows.splitlines()
    )
    assert [word.word for word in words] == ["talossa", "kissa"]


@pytest.mark.parametrize(
    "change",
    [
        lambda logits: logits.astype(numpy.float16),
        lambda logits: logits.astype(">f8"),
        lambda logits: logits[None],
        lambda logits: logits.tolist(),
        lambda logits: numpy.repeat(logits, 2, axis=1)[:, ::2],
        numpy.asfortranarray,
    ],
)
def test_any_array_of_floats_will_do(decoder, change):
    logits = heard("tal[ou]ssa")
    assert decoder.decode(change(logits)).text == "talossa"


@pytest.mark.parametrize(
    ("logits", "message"),
    [
        (heard("talo").argmax(1), "before any argmax"),
        (heard("talo").T, "30 labels"),
        (heard("talo").ravel(), "shape"),
        (heard("talo") * numpy.nan, "NaN"),
        ([heard("talo"), heard("on")], "different lengths"),
        (None, "not floats"),
    ],
)
def test_other_input_is_refused(decoder, logits, message):
    with pytest.raises(ValueError, match=message):
        decoder.decode(logits)
    assert decoder.decode(heard("")).text == ""


def test_options_hold_for_one_call(decoder):
    logits = heard("[gk]oforelle")
    assert decoder.decode(logits, boost={"Gofore*"}, lm_weight=numpy.float32(0.1)).text == "goforelle"
    assert decoder.decode(logits, boost={"Gofore": 9}, inflect=True, lm_weight=0.1).text == "goforelle"
    assert decoder.decode(logits).text == "koforelle"
    with pytest.raises(ValueError, match="lm_weight"):
        decoder.decode(logits, alpha=1)


def test_a_batch_gives_what_its_utterances_give(decoder):
    arrays = [heard(text) for text in sentences(120, 2)]
    expected = [decoder.decode(logits, nbest=2) for logits in arrays]
    assert decoder.decode_batch(arrays, nbest=2) == expected
    lengths = numpy.array([len(logits) for logits in arrays])
    padded = numpy.stack([numpy.resize(logits, (lengths.max() + 120, len(LABELS))) for logits in arrays])
    assert decoder.decode_batch(padded, lengths, nbest=2) == expected
    assert decoder.decode_batch([]) == []


@pytest.mark.parametrize("seed", range(5))
def test_a_stream_gives_what_decode_gives(decoder, seed):
    logits = heard(" ".join(sentences(4, seed)))
    stream, stable = decoder.stream(beam=8), ""
    for chunk in numpy.split(logits, sorted(random.Random(seed).choices(range(len(logits)), k=20))):
        partial = stream.push(chunk)
        assert partial.stable.startswith(stable)
        stable = partial.stable
    assert stream.finish() == decoder.decode(logits, beam=8)
    assert stable
    assert partial.text == stream.finish().text


def test_decoders_share_a_model_and_outlive_a_change_of_folder(folder, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "labels.txt").write_text("\n".join(LABELS))
    with morphlm.load_model(folder) as model:
        first = morphlm.load_decoder(model, "labels.txt")
        second = morphlm.load_decoder(model, {label.upper(): at for at, label in enumerate(LABELS)})
        assert first._remote._host is second._remote._host
    monkeypatch.chdir(folder)
    assert first.decode(heard("talo")) == second.decode(heard("talo"))


def test_a_list_is_reranked_as_by_the_command(folder, tmp_path):
    hypotheses = [("Talussa kissa.", -3.0), ("Talossa kissa.", -3.2), ("Talossa.", -9.0)]
    (tmp_path / "utt.tsv").write_text("".join(f"{text}\t{score}\n" for text, score in hypotheses))
    morphlm.rescore(folder, tmp_path / "utt.tsv", tmp_path / "ranked.jsonl")
    records = map(json.loads, (tmp_path / "ranked.jsonl").read_text().splitlines())
    ranked = morphlm.load_model(folder).rescore(hypotheses)
    assert ranked == [(record["text"], record["score"]) for record in records]
    assert ranked[0][0] == "Talossa kissa."


def test_a_strict_decoder_stays_strict(folder):
    decoder = morphlm.load_decoder(folder, labels=LABELS, strict=True)
    with pytest.raises(morphlm.MorphlmError, match="cannot spell"):
        decoder.decode(heard("talo"), boost=["Борис"])
    with pytest.warns(morphlm.MorphlmWarning, match="cannot spell"):
        decoder.decode(heard("talo"), boost=["Борис"], strict=False)


def test_a_restorer_agrees_with_the_command(tmp_path):
    stored = ROOT / "test/fixtures/written-v1"
    spoken, written = (stored / "spoken.txt").read_text(), (stored / "written.txt").read_text()
    restorer = morphlm.load_restorer(stored)
    assert restorer.restore(spoken) == written
    morphlm.restore(stored, stored / "spoken.txt", tmp_path / "written")
    assert (tmp_path / "written").read_text() == written
    words = [morphlm.Word(word, at, at + 1, 0.5) for at, word in enumerate(spoken.split("\n")[0].split())]
    assert " ".join(word.word for word in restorer.restore_words(words)) == written.split("\n")[0]
