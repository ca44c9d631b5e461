"""Beside the kenlm module."""

import itertools
import random

import kenlm
import pytest

import morphlm
from morphlm import kenlm as ours
from support import sentences


@pytest.fixture(scope="module", params=[{}, {"to": "probing"}, {"to": "trie"}, {"quantize": 8}], ids=str)
def models(request, word_model, tmp_path_factory):
    path = word_model
    if request.param:
        path = tmp_path_factory.mktemp("model") / "lm.bin"
        morphlm.convert(word_model, path, **request.param)
    return ours.Model(path), kenlm.Model(str(path))


def lines():
    draw = random.Random(1)
    odd = ["", "  ", "talo\tauto\n", "talo\u00a0auto", "Talo yö", "<s> talo </s> auto", "<unk> talo"]
    return odd + [
        line.replace(" ", draw.choice([" ", " zz "]), 1) for line in sentences(150)[::2] + sentences(50, 9)
    ]


def test_sentences_score_alike(models):
    mine, theirs = models
    assert (mine.order, mine.path) == (theirs.order, theirs.path)
    for line, bos, eos in itertools.product(lines(), [True, False], [True, False]):
        assert mine.score(line, bos, eos) == pytest.approx(theirs.score(line, bos, eos), abs=1e-4)
        for one, other in zip(
            mine.full_scores(line, bos, eos), theirs.full_scores(line, bos, eos), strict=True
        ):
            assert one == pytest.approx(other, abs=1e-4)
    assert mine.score_batch(lines()) == pytest.approx([theirs.score(line) for line in lines()], abs=1e-4)
    assert mine.perplexity(b"talo auto") == pytest.approx(theirs.perplexity(b"talo auto"), rel=1e-4)
    for word in ["talo", "zz", "<s>", "</s>", "<unk>", ""]:
        assert (word in mine) == (word in theirs)


def test_states_go_alike_and_merge_as_often(models):
    seen = []
    for module, model in zip((ours, kenlm), models, strict=True):
        states, scores = set(), []
        for line in lines()[7:]:
            state = module.State()
            model.BeginSentenceWrite(state)
            for word in line.split():
                before, state = state, module.State()
                result = model.BaseFullScore(before, word, state)
                scores += [result.log_prob, result.ngram_length, result.oov]
                states.add(state)
        seen.append((scores, len(states)))
    assert seen[0][0] == pytest.approx(seen[1][0], abs=1e-4)
    assert seen[0][1] == seen[1][1]


def test_a_bad_file_is_an_os_error(corpus):
    for module, path in itertools.product((ours, kenlm), (corpus, corpus.parent / "nowhere")):
        with pytest.raises(OSError, match=path.name):
            module.Model(str(path))
