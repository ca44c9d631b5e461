"""The interface of pyctcdecode 0.5.0. The model may be of morphs, and a build folder."""

import sys

from .. import kenlm
from . import alphabet, constants, decoder, language_model
from .alphabet import Alphabet
from .decoder import BeamSearchDecoderCTC, build_ctcdecoder
from .language_model import LanguageModel

__all__ = ["Alphabet", "BeamSearchDecoderCTC", "LanguageModel", "build_ctcdecoder", "install"]


def install() -> None:
    """Makes `import pyctcdecode` and `import kenlm` give our modules from now on, in this process.

    That is for code that you cannot change, such as Hugging Face's loaders.
    """
    sys.modules["kenlm"] = kenlm
    for module in (sys.modules[__name__], alphabet, constants, decoder, language_model):
        sys.modules[module.__name__.removeprefix("morphlm.")] = module
