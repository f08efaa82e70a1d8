"""The ways in which a theorem leaves the tool. Each module loads only when it is used."""

from importlib import import_module

from ..checker.core import limits
from ..checker.core.errors import InputError, unknown
from ..checker.core.parts import Theorem
from ..support.limits import EXPORT_BYTES
from .certificate import summary
from .class_files import class_file

__all__ = ["FORMATS", "class_file", "export", "summary"]

FORMATS = ("game", "nfg", "latex", "lp", "svg", "coq")


def export(theorem: Theorem, to: str, source: bytes | None = None) -> str:
    """`source` is the file that the theorem was read from, if there is one."""
    if to not in ("certificate", *FORMATS):
        raise unknown("format", to, ("certificate", *FORMATS))
    if to in ("game", "nfg", "lp", "coq") and not theorem.certificate.game_class.is_rational:
        raise InputError(
            "that format holds rational numbers only, and this class has irrational values; "
            "export to latex or svg, or solve it again with --round DIGITS"
        )
    render = import_module(f"{__name__}.{to}").render
    if to == "latex":  # it cites the certificate by its hash
        text: str = render(theorem, source or export(theorem, "certificate").encode())
    else:
        text = render(theorem)
    (limits.FILE_BYTES if to == "certificate" else EXPORT_BYTES).require(len(text))
    return text
