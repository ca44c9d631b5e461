import copy
import math
import pickle
import shutil

import pytest

import morphlm
from morphlm import kenlm
from morphlm.pyctcdecode import BeamSearchDecoderCTC, build_ctcdecoder
from support import LABELS, ROOT, heard

SAID = heard("tal[ou]ssa k[ia]ssa")


def test_a_build_scores_word_by_word_as_it_does_whole(folder):
    model, line = kenlm.Model(folder), "Talossa kissalle xyzzy"
    state, total = kenlm.State(), 0
    model.BeginSentenceWrite(state)
    for word in [*line.split(), "</s>"]:
        total += model.BaseScore(copy.copy(state), word, state)
    assert total == pytest.approx(morphlm.load_model(folder).score(line))
    assert sum(score for score, _, _ in model.full_scores(line)) == pytest.approx(total)
    assert pickle.loads(pickle.dumps(model)).score(line) == pytest.approx(total)


def test_a_state_outlives_the_process(word_model):
    model, state = kenlm.Model(word_model), kenlm.State()
    model.BaseScore(kenlm.State(), "talo", state)
    model.close()
    expected = list(model.full_scores("talo auto", bos=False))[1][0]
    assert model.BaseScore(state, "auto", kenlm.State()) == expected


def test_the_defaults_are_those_of_decode(folder, decoder):
    (text, _, words, acoustic, score), *others = build_ctcdecoder(LABELS, folder).decode_beams(SAID)
    ours = decoder.decode(SAID, frame_shift=1)
    assert (text, score, acoustic) == ours.nbest[0][:3]
    assert words == [(word, (start, end)) for word, start, end, _ in ours.words]
    assert all([word for word, _ in beam[2]] == beam[0].split() for beam in others)


def test_each_argument_has_its_effect(folder):
    decoder = build_ctcdecoder(LABELS, folder, alpha=0.5, beta=0)
    assert decoder.decode(SAID) == "talossa kissa"
    assert decoder.decode(SAID, token_min_logp=0) == "talussa kassa"
    assert decoder.decode(SAID, hotwords=["kassa"], hotword_weight=30) == "talossa kassa"
    assert len(decoder.decode_beams(SAID, beam_width=1)) == 1
    assert len(decoder.decode_beams(SAID, beam_prune_logp=-1)) == 1
    assert len(decoder.decode_beams(SAID, beam_prune_logp=-15, token_min_logp=-math.inf, beam_width=99)) > 1

    def language_of(text, **options):
        *_, acoustic, score = decoder.decode_beams(heard(text), **options)[0]
        return (score - acoustic) / 0.5 / math.log(10)

    model = morphlm.load_model(folder)
    state = decoder.decode_beams(heard("talossa"))[0][1]
    going_on = model.score("talossa kissa") - model.score("talossa", eos=False)
    assert language_of("kissa", lm_start_state=state) == pytest.approx(going_on, abs=1e-4)
    decoder.reset_params(lm_score_boundary=False)
    assert language_of("kissa") == pytest.approx(model.score("kissa", bos=False, eos=False), abs=1e-4)
    decoder.reset_params(alpha=0)
    assert decoder.decode_batch(None, [SAID, SAID]) == ["talussa kassa"] * 2
    with pytest.warns(morphlm.MorphlmWarning, match="no effect"):
        decoder.reset_params(unk_score_offset=-3)


def test_without_a_model_the_labels_keep_their_case():
    assert build_ctcdecoder([label.upper() for label in LABELS]).decode(SAID) == "TALUSSA KASSA"


@pytest.mark.parametrize("name", ["", "lm.arpa"])
def test_a_decoder_is_saved_and_loaded(folder, tmp_path, name):
    decoder = build_ctcdecoder(LABELS, folder / name, alpha=0.7, beta=2)
    decoder.save_to_dir(tmp_path)
    BeamSearchDecoderCTC.load_from_dir(tmp_path).save_to_dir(tmp_path)
    assert BeamSearchDecoderCTC.load_from_dir(tmp_path).decode_beams(SAID) == decoder.decode_beams(SAID)
    assert pickle.loads(pickle.dumps(decoder)).decode_beams(SAID) == decoder.decode_beams(SAID)
    (tmp_path / "language_model/notes.txt").write_text("mine")
    with pytest.raises(morphlm.MorphlmError, match=r"notes\.txt"):
        decoder.save_to_dir(tmp_path)


def test_a_saved_decoder_of_version_1_loads(tmp_path):
    shutil.copytree(ROOT / "test/fixtures/saved-decoder-v1", tmp_path, dirs_exist_ok=True)
    decoder = BeamSearchDecoderCTC.load_from_dir(tmp_path)
    assert (decoder.decode(heard("tal[ou]ssa")), decoder._language_model.alpha) == ("talossa", 0.7)
    (tmp_path / "language_model/__morphlm__.json").write_text('{"version": 2}')
    with pytest.raises(morphlm.MorphlmError, match="later morphlm"):
        BeamSearchDecoderCTC.load_from_dir(tmp_path)


def test_a_model_that_was_replaced_is_neither_saved_nor_mixed_with_the_old(word_model, folder, tmp_path):
    shutil.copy(word_model, tmp_path / "lm.arpa")
    decoder = build_ctcdecoder(LABELS, tmp_path / "lm.arpa")
    model, state = decoder._language_model._kenlm_model, kenlm.State()
    before = model.BaseScore(kenlm.State(), "talo", state)
    shutil.copy(folder / "lm.arpa", tmp_path / "lm.arpa")
    with pytest.raises(morphlm.MorphlmError, match="has changed"):
        decoder.save_to_dir(tmp_path / "saved")
    model.close()
    with pytest.warns(morphlm.MorphlmWarning, match="has changed"):
        after = model.score("talo", bos=False, eos=False)
    assert model.BaseScore(kenlm.State(), "talo", state) == pytest.approx(after) != before


def test_labels_in_the_wrong_order_get_a_warning(folder):
    decoder = build_ctcdecoder([*LABELS[:2], *LABELS[:1:-1]], folder)
    with pytest.warns(morphlm.MorphlmWarning, match="letters at random"):
        decoder.decode(heard("talossa kissalle autosta " * 3).astype(int))
