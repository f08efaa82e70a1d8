"""Typeset formulas keep their value: the LaTeX is read back as a person reads it."""

import math
import random
import re
from fractions import Fraction

import pytest

import exactpoa
from exactpoa.exporters.typesetting import formula

TOKEN = re.compile(r"\\(?:left|right)(?:\\[a-z]+|.)|\\[a-z]+|i_\{\d+\}|\d+|\S")
BRACKETS = {
    "{": lambda value: value,
    r"\left(": lambda value: value,
    r"\left|": abs,
    r"\left\lfloor": math.floor,
    r"\left\lceil": math.ceil,
}


class Reader:
    """Each method takes tokens, and gives a function of the letters' values."""

    def __init__(self, latex):
        self.tokens = [*TOKEN.findall(latex), "}"]

    def take(self, *wanted):
        return self.tokens.pop(0) if not wanted or self.tokens[0] in wanted else None

    def terms(self):
        found = [(self.take("-"), self.factors())]
        while sign := self.take("+", "-"):
            found.append((sign, self.factors()))
        return lambda at: sum(-f(at) if sign == "-" else f(at) for sign, f in found)

    def factors(self):
        found = []
        while self.tokens[0] not in ("+", "-", "}", ",") and "right" not in self.tokens[0]:
            self.take(r"\cdot")
            if self.tokens[0].isdigit():  # neither a mixed number nor one long number
                assert self.tokens[1] != r"\frac" and not self.tokens[1].isdigit()
            found.append(self.power())
        assert found
        return lambda at: math.prod(f(at) for f in found)

    def power(self):
        base = self.atom()
        if self.take("!"):
            return lambda at: math.factorial(int(base(at)))
        if self.take("^"):
            exponent = self.atom()
            return lambda at: Fraction(base(at)) ** exponent(at)
        return base

    def atom(self):
        token = self.take()
        if token in BRACKETS:
            inner, _ = self.terms(), self.take()
            return lambda at: BRACKETS[token](inner(at))
        if token in (r"\frac", r"\binom"):
            a, b = self.atom(), self.atom()
            if token == r"\frac":
                return lambda at: Fraction(a(at)) / b(at)
            return lambda at: math.comb(int(a(at)), int(b(at)))
        if token in (r"\min", r"\max"):
            self.take(r"\left(")
            args = [self.terms()]
            while self.take() == ",":
                args.append(self.terms())
            return lambda at: (min if token == r"\min" else max)(f(at) for f in args)
        if token == r"\sum":
            _, _, index, _ = (self.take() for _ in range(4))
            first, _, _ = self.terms(), self.take(), self.take("^")
            last, term = self.atom(), self.factors()
            return lambda at: sum(
                term(at | {index: i}) for i in range(int(first(at)), int(last(at)) + 1)
            )
        return lambda at: int(token) if token.isdigit() else at[token]


def assert_keeps_its_value(text):
    parameters = {"p": "-2/3", "q": "3/2"}
    game_class = exactpoa.make_class(system="k", user=text, n=4, parameters=parameters)
    reader = Reader(formula(game_class, text))
    value = reader.terms()
    assert reader.tokens == ["}"]
    assert [value({"k": k}) for k in range(1, 5)] == game_class.tables[0].user[1:5], text


def test_the_harmonic_sum():
    text = "sum(1/i, i, 1, k)"
    assert formula(exactpoa.make_class(latency=text, n=2), text) == r"\sum_{i=1}^{k} \frac{1}{i}"


@pytest.mark.parametrize(
    "text",
    [
        "sum(2*(1/i), i, 1, k) * k + 1",
        "sum(2*q*3, i, 1, k) - sum(i - p, i, 0, n)",
        "sum(sum(j/i, j, 1, i), i, 1, k)^2",
        "sum(i, i, 1, sum(j, j, 1, k))",
        "sum(binomial(k, i) * p^i / factorial(i + 1), i, 0, k)",
        "sum((q^i)^2 - -i, i, 1, k) / k / 2",
        "sum(9^9^9, i, 1, 0) + k",
        "2 * 3^k * factorial(k) / (k + q)",
    ],
)
def test_typeset_formulas_keep_their_value(text):
    assert_keeps_its_value(text)


def drawn(draw, leaves, depth):
    if not depth:
        return draw.choice(leaves)
    shapes = ["({}) + ({})", "({}) - ({})", "({}) * ({})", "({}) / (1 + abs({}))", "-({})"]
    shapes += ["({})^2", "min({}, {})", "max({}, {})", "floor({})", "ceil({})", "({}) / k"]
    return draw.choice(shapes).format(*(drawn(draw, leaves, depth - 1) for _ in range(2)))


@pytest.mark.parametrize("seed", range(30))
def test_random_formulas_keep_their_value(seed):
    draw, leaves = random.Random(seed), ["1", "2", "0.5", "k", "p", "q", "1/k"]
    assert_keeps_its_value(drawn(draw, leaves, 2))
    total = f"sum({drawn(draw, [*leaves, 'i', '1/i'], 2)}, i, 1, k)"
    assert_keeps_its_value(f"{drawn(draw, [total, *leaves[:4]], 2)} * {total}")
