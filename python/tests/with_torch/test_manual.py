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


def run_page(page, folder, corpus="en-novels.dev", recording="test-other/test-other-000"):
    text = lzma.decompress(data(f"data/text/{corpus}.txt.xz").read_bytes()).decode()
    (folder / "corpus.txt").write_text(text)
    (folder / "test.txt").write_text(text[:5000])
    soundfile.write(folder / "speech.wav", *soundfile.read(data(f"data/speech/{recording}.opus")))
    script = "\n".join(
        re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    )
    env = {**os.environ, "PYTHONPATH": str(ROOT / "python/src")}
    call = [sys.executable, "-c", script]
    return subprocess.run(call, check=True, cwd=folder, env=env, stdout=subprocess.PIPE, text=True).stdout


@pytest.mark.data
def test_a_recording_becomes_words(tmp_path):
    assert run_page("docs/python.md", tmp_path).splitlines()[0] == SPOKEN


@pytest.mark.data
@pytest.mark.parametrize("page", ["README.md", "docs/whisper.md"])
def test_whisper_writes_a_recording(page, tmp_path):
    printed = run_page(page, tmp_path, "fi-books.dev", "commonvoice-fi/fi_22986635")
    assert printed.strip().startswith("Kiitos, että tulitte ja opetitte meill")


@pytest.mark.data
def test_the_saved_logits_become_words(tmp_path):
    run_page("docs/ctc.md", tmp_path)
    command("build", tmp_path / "corpus.txt", "--lang", "en", "-o", tmp_path / "out")
    decoded = command(
        "decode", tmp_path / "out", tmp_path / "logits", "--labels", tmp_path / "labels/vocab.json"
    )
    assert decoded == f"utt1 {SPOKEN}\n"


@pytest.mark.data
def test_a_recording_becomes_subtitles(tmp_path):
    run_page("docs/ctc.md", tmp_path, recording="earnings/earnings-001")
    script = re.search(r"^```sh\n(.*?)^```", (ROOT / "docs/written.md").read_text(), re.DOTALL | re.MULTILINE)
    for line in script[1].splitlines():
        subprocess.run(["node", ROOT / "bin/morphlm.js", *line.split()[1:]], check=True, cwd=tmp_path)
    call = ["ffmpeg", "-v", "error", "-i", "talk.srt", "-f", "webvtt", "-"]
    shown = subprocess.run(call, check=True, cwd=tmp_path, stdout=subprocess.PIPE, text=True).stdout
    assert shown.count("-->") > 1
    assert re.search(r"\nI just just curious to get your sense.*last couple of \w+\.\n", shown, re.DOTALL)
