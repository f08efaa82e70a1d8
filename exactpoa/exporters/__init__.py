"""The ways in which a theorem leaves the tool. Each module loads only when it is used."""

from importlib import import_module

from ..checker import limits
from ..checker.errors import unknown
from ..checker.proof import Theorem
from .certificate import summary
from .class_files import class_file

__all__ = ["FORMATS", "class_file", "export", "summary"]

FORMATS = ("game", "nfg", "latex", "lp", "svg")


def export(theorem: Theorem, to: str) -> str:
    if to not in ("certificate", *FORMATS):
        raise unknown("format", to, ("certificate", *FORMATS))
    text: str = import_module(f"{__name__}.{to}").render(theorem)
    (limits.FILE_BYTES if to == "certificate" else limits.EXPORT_BYTES).require(len(text))
    return text
