import io

import pytest

import morphlm
from support import LABELS, sentences


@pytest.fixture(scope="session")
def corpus(tmp_path_factory):
    path = tmp_path_factory.mktemp("corpus") / "corpus.txt"
    path.write_text("".join(f"{line}\n" for line in sentences(1000)))
    return path


@pytest.fixture(scope="session")
def folder(corpus):
    morphlm.build(corpus, corpus.parent / "out", lang="fi", order=3, binary=True)
    return corpus.parent / "out"


@pytest.fixture(scope="session")
def word_model(corpus):
    text = io.StringIO(corpus.read_text())
    morphlm.estimate(text, corpus.parent / "words.arpa", order=3)
    return corpus.parent / "words.arpa"


@pytest.fixture(scope="session")
def decoder(folder):
    return morphlm.load_decoder(folder, labels=LABELS)
