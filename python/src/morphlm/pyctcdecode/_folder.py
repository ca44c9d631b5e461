"""The folder `language_model` of a saved decoder.

A model of words is saved as pyctcdecode saves it. A model of morphs has a file more, so that pyctcdecode
refuses it and does not take its morphs for words.
"""

import json
import shutil
import tempfile
from pathlib import Path
from typing import Any

from .._diagnostics import error_of
from .._files import StrPath

NAME = "language_model"
VERSION = 1

# pyctcdecode passes over a name that starts with two underscores.
_RECORD = "__morphlm__.json"
ATTRS, UNIGRAMS = "attrs.json", "unigrams.txt"
_SIGNPOST = "import-morphlm.pyctcdecode-to-load-this.txt"
_BUILD_FILES = ("manifest.json", "segmenter.json", "lm.arpa", "lm.bin")
_MODEL_ENDINGS = (".arpa", ".bin", ".binary")


def is_ours(folder: StrPath) -> bool:
    return Path(folder, _RECORD).is_file()


def save_model(
    folder: StrPath, model: str, attrs: dict[str, Any], words: list[str] | None, encoding: str | None
) -> None:
    """`words` is `None` for a model of morphs. The folder appears whole or not at all."""
    target, source = Path(folder).absolute(), Path(model)
    _refuse_others_files(target)
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".morphlm-", dir=target.parent) as scratch:
        draft = Path(scratch, "new")
        draft.mkdir()
        if source.is_dir():
            name = "."
            for file in _BUILD_FILES:
                if (source / file).exists():
                    shutil.copyfile(source / file, draft / file)
        else:
            name = source.name if source.suffix in _MODEL_ENDINGS else f"{source.name}.bin"
            shutil.copyfile(source, draft / name)
        (draft / ATTRS).write_text(json.dumps(attrs))
        (draft / UNIGRAMS).write_text("".join(f"{word}\n" for word in words or []), encoding or "utf-8")
        if words is None:
            (draft / _SIGNPOST).write_text(
                "This model is of morphs, which only morphlm.pyctcdecode can decode with.\n"
            )
        files = sorted(path.name for path in draft.iterdir())
        (draft / _RECORD).write_text(json.dumps({"version": VERSION, "model": name, "files": files}))
        if target.exists():
            target.rename(Path(scratch, "old"))
        draft.rename(target)


def find_model(folder: StrPath) -> Path:
    if is_ours(folder):
        names = [_read_record(Path(folder))["model"]]
    else:
        names = [path.name for path in Path(folder).glob("[!.]*") if path.suffix in _MODEL_ENDINGS]
    if len(names) != 1 or not Path(folder, ATTRS).is_file():
        cause = f"{folder} does not hold {ATTRS} and one model that is named .arpa, .bin or .binary"
        raise error_of("wrong-kind", cause, "Give what a decoder's save_to_dir wrote")
    return Path(folder, names[0])


def _refuse_others_files(folder: Path) -> None:
    own = {_RECORD, *_read_record(folder)["files"]} if is_ours(folder) else set()
    others = sorted(path.name for path in folder.glob("*") if path.name not in own)
    if others:
        cause = f"saving would replace {folder / others[0]}, which morphlm did not write"
        raise error_of("would-overwrite", cause, "Save to another folder")


def _read_record(folder: Path) -> dict[str, Any]:
    record = read_table(folder / _RECORD)
    if record.get("version") != VERSION:
        raise error_of("newer-version", f"{folder} was saved by a later morphlm", "Upgrade morphlm")
    return record


def read_table(path: Path) -> dict[str, Any]:
    try:
        table = json.loads(path.read_bytes())
    except ValueError:
        table = None
    if not isinstance(table, dict):
        raise error_of("invalid-json", f"{path} is damaged", "Save the decoder again")
    return table
