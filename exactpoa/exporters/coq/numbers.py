"""Numbers, lists and comments in Coq's syntax."""

import textwrap
from collections.abc import Iterable

from ...checker.core.exact import Number, full

WIDTH = 100
_DECIMAL_BITS = 130  # Coq reads decimal digits in quadratic time, and hexadecimal ones in linear


def integer(value: int) -> str:
    return str(value) if value.bit_length() <= _DECIMAL_BITS else hex(value)


def rational(value: Number) -> str:
    """A term of type Q that needs no further brackets."""
    above, below = value.as_integer_ratio()
    if below == 1 and above.bit_length() <= _DECIMAL_BITS:
        return str(above) if above >= 0 else f"({above})"
    return f"({integer(above)} # {integer(below)})"


def in_decimal(value: Number) -> str:
    """For the numbers that a reader compares with the certificate, however long they are."""
    return full(value).replace("/", " # ")


def listed(entries: Iterable[str]) -> str:
    return f"[{'; '.join(entries)}]"


def wrapped(code: str) -> str:
    """A long sentence of Coq, broken at its spaces."""
    return _filled(code, "  ")


def comment(text: str) -> str:
    """Brackets with stars would open or close a comment, and quotes a string inside it."""
    safe = text.replace("(*", "( *").replace("*)", "* )").replace('"', "'")
    return _filled(f"(* {safe} *)", "   ")


def _filled(text: str, indent: str) -> str:
    return textwrap.fill(
        text, WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
