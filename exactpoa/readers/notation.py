"""Formulas as people type them, rewritten in the checker's strict grammar."""

import re
from collections.abc import Collection

from ..checker.core import limits
from ..checker.core.errors import InputError, place, quote
from ..checker.core.exact import DECIMAL
from ..checker.core.formula import FUNCTIONS, NAME, parse

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻ⁿᵏˣᵈ"
_LOWERED = str.maketrans(_RAISED, "0123456789+-nkxd")
_SIGNS = str.maketrans("−–‐‑×·⋅∙∗÷⁄∕{}", "----*****///()")
_TOKEN = re.compile(rf"{DECIMAL}|{NAME}|\*\*|[{_RAISED}]+|.")


def plain(text: str) -> str:
    """With ASCII signs and single spaces."""
    return " ".join(text.translate(_SIGNS).split())


def names_in(text: str) -> set[str]:
    return {token for token in _TOKEN.findall(plain(text)) if re.fullmatch(NAME, token)}


def strict(text: str, names: Collection[str]) -> str:
    """The formula in the strict grammar, with only `names` free. If k is one, x is read as k."""
    limits.FORMULA_LENGTH.require(len(text))
    typed = re.sub(rf"√ ?(?:({DECIMAL}|{NAME})|(?=\())", _root, plain(text))
    used = names_in(typed)
    aliases = {"ln": "log"}
    if "k" in names and "x" not in names and not re.search(r", ?x ?,[^,]+,", typed):
        aliases["x"] = "k"
        if {"x", "k"} <= used:
            raise InputError(f"{quote(text)} uses both k and x; call the load k")
    if "e" in used and "e" not in names:
        raise InputError(f"{quote(text)}: write exp(k) for e to the power k, and exp(1) for e")
    with place(quote(text)):
        rewritten = _with_products([aliases.get(t, t) for t in _TOKEN.findall(typed)], names)
    with place(quote(rewritten)):
        parse(rewritten, names)
    return rewritten


def _root(match: re.Match[str]) -> str:
    return f" sqrt({match[1]})" if match[1] else " sqrt"


def _with_products(tokens: list[str], names: Collection[str]) -> str:
    """Puts * where a product is written without a sign, and ^ for raised digits."""
    written: list[str] = []
    last = ""
    binding = [""]  # for each open bracket: "/" or "^" while inside a divisor or an exponent
    for token in tokens:
        ended = last[-1:].isalnum() or last[-1:] in (")", ".")
        if token[0] in _RAISED:
            exponent = token.translate(_LOWERED)
            token = f"^{exponent}" if exponent.isdigit() else f"^({exponent})"
        elif token == "(" or re.fullmatch(NAME, token) or (last == ")" and token[0].isdigit()):
            call = last[:1].isalpha() and (
                last in FUNCTIONS or (token == "(" and last not in names)
            )
            if ended and not call:
                if binding[-1]:
                    raise InputError(
                        f"it is unclear how far {binding[-1]!r} reaches; put a * before {token!r}, "
                        "or put brackets around the divisor or the exponent"
                    )
                written[-1] = written[-1].strip() + "*"
        elif token in ("/", "^", "**"):
            binding[-1] = token
        elif token in ("*", ",") or (token in ("+", "-") and ended):
            binding[-1] = ""
        if token == "(":
            binding.append("")
        elif token == ")" and len(binding) > 1:
            binding.pop()
        written.append(token)
        last = last if token == " " else token
    return "".join(written).strip()
