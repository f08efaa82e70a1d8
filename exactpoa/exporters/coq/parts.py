"""What the writers of a Coq file hand to each other."""

from importlib.resources import files
from typing import NamedTuple


class Proof(NamedTuple):
    """Coq text, and the files of the library that it needs, in order, after `COMMON`."""

    library: tuple[str, ...]
    text: str


class NotCovered(Exception):
    """Coq's library cannot prove this part. The message gives the reason."""


COMMON = ("Sums", "Smoothness")


def library_text(name: str) -> str:
    return (files(__package__) / "library" / f"{name}.v").read_text(encoding="utf-8")
