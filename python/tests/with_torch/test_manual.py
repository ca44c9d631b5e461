"""Runs the Python of the manual's pages, each page as one script."""

import lzma
import os
import re
import subprocess
import sys

import pytest
import soundfile

from support import ROOT, command, data

SPOKEN = "i am from the cutter lying off the coast"


def run_page(page, folder):
    text = lzma.decompress(data("data/text/en-novels.dev.txt.xz").read_bytes()).decode()
    (folder / "corpus.txt").write_text(text)
    (folder / "test.txt").write_text(text[:5000])
    soundfile.write(
        folder / "speech.wav", *soundfile.read(data("data/speech/test-other/test-other-000.opus"))
    )
    script = "\n".join(
        re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    )
    env = {**os.environ, "PYTHONPATH": str(ROOT / "python/src")}
    call = [sys.executable, "-c", script]
    return subprocess.run(call, check=True, cwd=folder, env=env, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.data
@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_a_recording_becomes_words(page, tmp_path):
    assert run_page(page, tmp_path).splitlines()[0] == SPOKEN


@pytest.mark.data
def test_the_saved_logits_become_words(tmp_path):
    run_page("docs/ctc.md", tmp_path)
    command("build", tmp_path / "corpus.txt", "--lang", "en", "-o", tmp_path / "out")
    decoded = command(
        "decode", tmp_path / "out", tmp_path / "logits", "--labels", tmp_path / "labels/vocab.json"
    )
    assert decoded == f"utt1 {SPOKEN}\n"
