"""A formula in LaTeX much as it was typed: nothing is evaluated, and brackets keep its value."""

from collections.abc import Mapping
from typing import NamedTuple

from ..checker.core.exact import Number, Ratio, full
from ..checker.core.formula import Call, Node

# How tightly a piece holds together. A Σ would take in whatever follows it.
_SIGMA, _TERMS, _FACTORS, _POWER, _ATOM = range(5)
_AROUND = {
    "abs": (r"\left|", r"\right|"),
    "floor": (r"\left\lfloor ", r"\right\rfloor "),
    "ceil": (r"\left\lceil ", r"\right\rceil "),
    "sqrt": (r"\sqrt{", "}"),
}
_NAMED = {"log2": r"\log_{2}", "log10": r"\log_{10}"} | {
    name: "\\" + name for name in ("min", "max", "exp", "log")
}


class _Piece(NamedTuple):
    text: str
    level: int

    def at(self, level: int) -> str:
        return self.text if self.level >= level else rf"\left({self.text}\right)"


def fraction(value: Number | Ratio) -> str:
    above, _, below = full(value).lstrip("-").partition("/")
    return "-" * (value < 0) + (rf"\frac{{{above}}}{{{below}}}" if below else above)


def as_typed(
    node: Node, constants: Mapping[str, Number], symbols: Mapping[str, str] | None = None
) -> str:
    """`symbols` holds the LaTeX of each name that is not a constant."""
    names = {name: _number(value) for name, value in constants.items()}
    names |= {name: _Piece(text, _ATOM) for name, text in (symbols or {}).items()}
    return _piece(node, names | {"k": _Piece("k", _ATOM)}, 0).text


def _number(value: Number) -> _Piece:
    if value < 0:
        return _Piece(fraction(value), _TERMS)
    return _Piece(fraction(value), _ATOM if value.denominator == 1 else _FACTORS)


def _piece(node: Node, names: Mapping[str, _Piece], depth: int) -> _Piece:
    """`depth` counts the sums around the node."""
    if not isinstance(node, Call):
        return names[node] if isinstance(node, str) else _number(node)
    if node.op == "sum":
        return _sum(node, names, depth)
    if node.op == "then":
        return _cases(node, names, depth)
    if node.op in ("*", "inv"):
        return _product(node.args if node.op == "*" else (node,), names, depth)
    args = [_piece(arg, names, depth) for arg in node.args]
    first, last = args[0], args[-1]
    match node.op:
        case "+":
            # i + 2 and 1 - p, as is usual
            if not all(arg.text.isdigit() or arg.text.startswith("-") for arg in args):
                args.sort(key=lambda arg: arg.text.isdigit())
            return _Piece(" + ".join(arg.at(_TERMS) for arg in args).replace("+ -", "- "), _TERMS)
        case "neg":
            return _Piece("-" + first.at(_FACTORS), _TERMS)
        case "^":
            return _Piece(f"{first.at(_ATOM)}^{{{last.text}}}", _POWER)
        case "factorial":
            return _Piece(f"{first.at(_ATOM)}!", _POWER)
        case "binomial":
            return _Piece(rf"\binom{{{first.text}}}{{{last.text}}}", _ATOM)
    if node.op in _AROUND:
        return _Piece(first.text.join(_AROUND[node.op]), _ATOM)
    return _Piece(rf"{_NAMED[node.op]}\left({', '.join(arg.text for arg in args)}\right)", _POWER)


def _cases(node: Call, names: Mapping[str, _Piece], depth: int) -> _Piece:
    _, tail, *entries = (_piece(arg, names, depth).text for arg in node.args)
    rows = [f"{entry} & k = {k}" for k, entry in enumerate(entries, 1)]
    body = r" \\ ".join([*rows, f"{tail} & k > {len(entries)}"])
    return _Piece(rf"\begin{{cases}} {body} \end{{cases}}", _SIGMA)


def _sum(node: Call, names: Mapping[str, _Piece], depth: int) -> _Piece:
    term, name, *ends = node.args
    index = f"i_{{{depth}}}" if depth else "i"  # the user's own name never reaches LaTeX
    first, last = (_piece(end, names, depth + 1).text for end in ends)
    body = _piece(term, {**names, str(name): _Piece(index, _ATOM)}, depth + 1)
    text = body.text if body.level == _SIGMA else body.at(_FACTORS)
    return _Piece(rf"\sum_{{{index}={first}}}^{{{last}}} {text}", _SIGMA)


def _product(factors: tuple[Node, ...], names: Mapping[str, _Piece], depth: int) -> _Piece:
    above, below = [], []
    for factor in factors:
        if isinstance(factor, Call) and factor.op == "inv":
            below.append(_piece(factor.args[0], names, depth))
        else:
            above.append(_piece(factor, names, depth))
    text = _joined(above)
    return _Piece(rf"\frac{{{text}}}{{{_joined(below)}}}" if below else text, _FACTORS)


def _joined(factors: list[_Piece]) -> str:
    """Always with a dot: a digit before a fraction would read as a mixed number."""
    if len(factors) == 1:
        return factors[0].text
    return r" \cdot ".join(factor.at(_FACTORS) for factor in factors) or "1"
