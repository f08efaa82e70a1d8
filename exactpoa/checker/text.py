"""Bytes to text, text to JSON values, and strangers' text to something safe to print."""

import codecs
import json
import os
import re
import warnings
from collections.abc import Callable
from typing import Any

from . import limits
from .errors import InputError, quote
from .exact import parse_number

FilePath = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


def read_bytes(path: FilePath) -> bytes:
    data = bytearray()
    try:
        with open(path, "rb") as file:
            limits.FILE_BYTES.require(os.fstat(file.fileno()).st_size)
            while block := file.read(1 << 20):  # a pipe or a device does not tell its size
                data += block
                limits.FILE_BYTES.require(len(data))
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    return bytes(data)


def decode(data: bytes) -> str:
    """Text with line feeds only, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 0 in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"byte {error.start} is not valid {encoding}") from None
        text = data.decode("cp1252", errors="replace")
        line = data.count(b"\n", 0, error.start) + 1
        warnings.warn(
            f"line {line} is not UTF-8, so the file was read as Windows-1252; "
            "save it as UTF-8 if letters look wrong",
            UnicodeWarning,
            stacklevel=2,
        )
    if "\0" in text:
        raise InputError("this is not a text file; save a spreadsheet as CSV first")
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a"))


def parse_json(text: str, decimals: Callable[[str], object]) -> Any:
    """Strict JSON: a repeated key is an error, and `decimals` reads what is not an integer."""
    if not text.strip():
        raise InputError("the file is empty")
    check_structure(_STRING.sub("", text))
    try:
        return json.loads(
            text,
            object_pairs_hook=_without_repeats,
            parse_int=parse_number,
            parse_float=decimals,
            parse_constant=decimals,
        )
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{where}: not valid JSON: {error.msg}") from None


def check_structure(structure: str) -> None:
    """Size and nesting, before a parser sees them. `structure` is the text without its strings."""
    limits.FILE_ITEMS.require(sum(map(structure.count, ",[{")))
    depth = 0
    for bracket in re.finditer(r"[\[\]{}]", structure):
        depth += 1 if bracket[0] in "[{" else -1
        limits.NESTING.require(depth)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            raise InputError(f"the key {quote(key)} stands twice in one object")
        found[key] = value
    return found


def printable(text: str) -> str:
    """One line, in which control and direction characters are spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)
