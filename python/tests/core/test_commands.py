import io
import json
import pickle
import re

import pytest

import morphlm
from support import ROOT, command


def test_every_command_is_a_function():
    names = re.findall(r"^  ([a-z][a-z-]+) ", command("--help"), re.MULTILINE)
    names = {name.replace("-", "_") for name in names} - {"help", "morphlm"}
    assert len(names) >= 23
    assert names <= set(morphlm.__all__)


def test_the_version_is_that_of_the_core():
    assert f'version = "{morphlm.__version__}"' in (ROOT / "python/pyproject.toml").read_text()


def test_a_function_gives_what_its_command_does(folder, corpus, tmp_path):
    summary = morphlm.perplexity(folder, [corpus, corpus])
    assert summary == json.loads(command("perplexity", folder, corpus, corpus, "--json"))
    assert summary.bits_per_word == summary["bits_per_word"] == summary["bitsPerWord"]
    assert pickle.loads(pickle.dumps(summary)) == summary
    morphlm.segment(folder, corpus, tmp_path / "tokens", skip_bad_lines=True, threads=None)
    assert (tmp_path / "tokens").read_text() == command("segment", "-m", folder, corpus)


def test_open_files_are_inputs_and_outputs(capsys):
    text, raw = io.StringIO(), io.BytesIO()
    for output in (text, raw, "-"):
        morphlm.normalize([io.StringIO("Yö 2\n"), io.BytesIO("Työ!\n".encode())], output, lang="fi")
    assert text.getvalue() == raw.getvalue().decode() == capsys.readouterr().out == "yö kaksi\ntyö\n"


def test_a_note_is_a_warning_at_the_callers_line():
    swapped = ["utt1 talo on iso\nutt2 kissa nukkuu\n", "utt2 kissa nukkuu\nutt1 talo on iso\n"]
    with pytest.warns(morphlm.MorphlmWarning) as caught:
        summary = morphlm.wer(*map(io.StringIO, swapped))
    assert (caught[0].filename, caught[0].message.code) == (__file__, summary.notes[0].code)
    with pytest.raises(morphlm.MorphlmError) as error:
        morphlm.wer(*map(io.StringIO, swapped), strict=True)
    assert error.value.code == summary.notes[0].code


def test_an_error_has_its_code_and_place(tmp_path):
    model = tmp_path / "lm.arpa"
    model.write_text("\\data\\\nngram 1=1\n\n\\1-grams:\nx\ta\n\n\\end\\\n")
    with pytest.raises(ValueError, match=r"lm\.arpa:5: ") as error:
        morphlm.load_model(model)
    copy = pickle.loads(pickle.dumps(error.value))
    assert (copy.code, copy.file, copy.line, str(copy)) == ("malformed-line", str(model), 5, str(error.value))
    with pytest.raises(FileNotFoundError, match="nowhere"):
        morphlm.load_segmenter(tmp_path / "nowhere")


@pytest.mark.parametrize(
    ("options", "code", "message"),
    [
        ({"max_words": -1}, "invalid-option", "'max_words' cannot be"),
        ({"max_words": float("nan")}, "invalid-option", "NaN"),
        ({"max_word": 5}, "unknown-option", 'no option "max_word".* max_words'),
    ],
)
def test_options_are_named_as_python_spells_them(corpus, tmp_path, options, code, message):
    with pytest.raises(morphlm.MorphlmError, match=message) as error:
        morphlm.train(corpus, tmp_path / "segmenter.json", lang="fi", **options)
    assert error.value.code == code


def test_a_failure_in_on_progress_stops_the_command_and_leaves_nothing(corpus, tmp_path):
    def interrupt(progress):
        assert isinstance(progress, morphlm.Progress)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        morphlm.estimate([corpus] * 300, tmp_path / "lm.arpa", on_progress=interrupt)
    assert list(tmp_path.iterdir()) == []


def test_a_missing_node_is_explained(monkeypatch, folder):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr("morphlm._core_files.node_of_extra", lambda: None)
    with pytest.raises(morphlm.MorphlmError, match="pip install") as error:
        morphlm.load_model(folder)
    assert error.value.code == "node-missing"
