"""Irrational bases, against the standard library's decimal arithmetic."""

import json
from decimal import Context, Decimal, localcontext
from fractions import Fraction
from pathlib import Path

import oracles
import pytest

import exactpoa

MEANINGS = {
    "k^1.5": lambda k: k ** Decimal("1.5"),
    "sqrt(k) + 1/3": lambda k: k.sqrt() + Decimal(1) / 3,
    "ln(k + 1)": lambda k: (k + 1).ln(),
    "log2(k + 2) * log10(k + 1)": lambda k: (k + 2).ln() / Decimal(2).ln() * (k + 1).log10(),
    "exp(-k)": lambda k: (-k).exp(),
    "1 + 0.15*(k/3)^4.734": lambda k: 1 + Decimal("0.15") * (k / 3) ** Decimal("4.734"),
    "min(sqrt(k), 1.7) + abs(1 - exp(k))": lambda k: min(k.sqrt(), Decimal("1.7")) + k.exp() - 1,
    "sum(1/sqrt(i), i, 1, k)": lambda k: sum(1 / Decimal(i).sqrt() for i in range(1, int(k) + 1)),
    "sqrt(10^200 + k) - 10^100": lambda k: (10**200 + k).sqrt() - 10**100,
}


@pytest.mark.parametrize("digits", [2, 15, 60])
@pytest.mark.parametrize("formula", MEANINGS)
def test_correct_rounding(formula, digits):
    with localcontext(prec=400):
        precise = [MEANINGS[formula](Decimal(k)) for k in range(1, 6)]
    latency = [Fraction(Context(prec=digits).plus(value)) for value in precise]
    games = exactpoa.round_class(exactpoa.make_class(latency=formula, n=5), digits)
    system = [k * value for k, value in enumerate(latency, 1)]
    assert games.bases == ((tuple(system), tuple(latency)),)
    assert exactpoa.analyze(games).poa == oracles.analyze(1, [(system, latency)])


def test_the_output_and_the_certificate_say_so(cli):
    assert (
        "ROUNDED class" in cli("analyze bpr n=9 capacities=2 power=4.734 --round 8 -o p.json").out
    )
    assert "rounded tables" in json.loads(Path("p.json").read_text())["class"]["rounded"]["note"]
    assert "ROUNDED class" in cli("verify p.json").out
    assert cli("verify p.json --json").json[0]["rounded_digits"] == 8
    assert "rounded class" in cli("export p.json --to latex").out
    assert "ROUNDED class" in cli("design custom n=4 system=sqrt(k) kind=welfare --round 8").out


def test_rational_functions_stay_exact(cli):
    run = cli("analyze cost-sharing n=7 --round 2 --json").json
    assert run["poa"] == "7"
    assert "rounded_digits" not in run


@pytest.mark.parametrize(
    ("question", "message"),
    [
        ("n=3 latency=sqrt(2)^2-2", "too close to 0"),
        ("n=3 latency=log(1-sqrt(k+1))", "undefined"),
        ("n=3 latency=log(k-1)", "log(0) is not defined"),
        ("n=3 latency=exp(exp(exp(9*k)))", "too large"),
        ("n=3 latency=exp(10^9)", "past the limit"),
        ("n=inf latency=sqrt(k)", "finite n"),
    ],
)
def test_what_cannot_be_rounded(cli, question, message):
    run = cli(f"analyze custom {question} --round 10")
    assert run.code == 2
    assert message in run.err
