"""Installs the package outside the checkout, with no compiler and no Node but the extra's."""

import os
import shutil
import subprocess
import sys

import pytest

from support import LABELS, ROOT

PROGRAM = f"""
import numpy, morphlm
assert numpy.__version__ >= "2" and "site-packages" in morphlm.__file__
morphlm.build("corpus.txt", "out", lang="fi", order=3)
decoder = morphlm.load_decoder("out", labels={LABELS})
logits = 9 * numpy.eye({len(LABELS)})[[{LABELS}.index(letter) for letter in "talo"] * 2000]
print(decoder.decode(logits[:4]).text, len(decoder.decode_batch([logits, logits])))
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_builds_and_decodes(source, corpus, tmp_path):
    subprocess.run([sys.executable, "-m", "venv", tmp_path / "env"], check=True)
    programs = tmp_path / "env/bin"
    for name in ("git", "sh"):
        (programs / name).symlink_to(shutil.which(name))

    def run(*command):
        env = {**os.environ, "PATH": str(programs), "PYTHONPATH": ""}
        return subprocess.run(
            command, check=True, cwd=tmp_path, env=env, stdout=subprocess.PIPE, text=True
        ).stdout

    requirement = f"morphlm[node] @ git+file://localhost{ROOT}#subdirectory=python"
    if source == "wheel":
        subprocess.run(
            [sys.executable, "-m", "pip", "wheel", "--no-deps", "-w", tmp_path, ROOT / "python"], check=True
        )
        requirement = f"{next(tmp_path.glob('morphlm-*-py3-none-any.whl'))}[node]"
    run("pip", "install", requirement)
    shutil.copy(corpus, tmp_path)
    assert run("python", "-c", PROGRAM) == "talo 2\n"
    assert "talo" in run("morphlm", "segment", "-m", "out", "corpus.txt")
    assert "Chart" in (tmp_path / "out/report.html").read_text()
    assert list(tmp_path.glob("env/lib/*/site-packages/morphlm/py.typed"))
