"""Proves or refutes claims, from a new certificate or from a saved one."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import files
from .checker import wording
from .checker.document import verify_bytes
from .checker.errors import ExactPoAError, InputError, InvalidCertificateError, place, quote
from .checker.exact import Ratio, full
from .checker.parts import Bounds, FixedRule
from .checker.proof import Theorem
from .checker.statement import GameClass
from .checker.text import FilePath, read_bytes
from .progress import stage
from .readers.claims import Claim, load_claims, read_claims
from .readers.classes import ClassSource
from .result import Result

HOLDS, REFUTED, UNDECIDED = "holds", "refuted", "undecided"


@dataclass(frozen=True)
class Verdict:
    """`verdict` is "holds", "refuted" or "undecided", and `reason` gives the evidence in words.

    `result` is the proof or the counterexample. `stale` marks a saved certificate that is invalid
    or about something else; the claim is then undecided.
    """

    name: str
    source: str
    claim: str
    verdict: str
    reason: str
    result: Result | None = None
    certificate: Path | None = None
    stale: bool = False

    @property
    def poa(self) -> Ratio | None:
        return self.result.poa if self.result else None

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        result = self.result
        return {
            "name": self.name,
            "verdict": self.verdict,
            "poa": None if self.poa is None else full(self.poa),
            "lower": result and full(result.lower),
            "upper": result and full(result.upper),
            "claim": self.claim,
            "source": self.source,
            "reason": self.reason,
            "certificate": self.certificate and str(self.certificate),
            "stale": self.stale,
        }


def check(path: FilePath, /, *, save: bool = False, recheck: bool = False) -> list[Verdict]:
    """The verdict on each claim of a claims file.

    `save` writes the certificates to a folder beside it. `recheck` reads them, and solves nothing.
    """
    return list(verdicts(path, load_claims(path), save, recheck))


def assert_bound(
    source: ClassSource,
    /,
    *,
    equals: object = None,
    at_most: object = None,
    at_least: object = None,
    rounds_to: str | None = None,
    smooth: tuple[object, object] | None = None,
    of: str = "analyze",
    ratio: str = "poa",
    **parameters: object,
) -> None:
    """For a test suite: raises AssertionError, with the evidence, unless the claim is proved.

    The keywords are those of a claims file, and `smooth` is (λ, μ).
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    pair = smooth and dict(zip(("lambda", "mu"), smooth, strict=False))
    forms = {"equals": equals, "at_most": at_most, "at_least": at_least, "rounds_to": rounds_to}
    fields = {key: value for key, value in {**forms, "smooth": pair}.items() if value is not None}
    fields |= {"name": "the claim", "of": of, "ratio": ratio, "parameters": parameters}
    for claim in read_claims(source, fields):
        found = _verdict(claim, _solved(claim))
        if found.verdict != HOLDS:
            raise AssertionError(f"{found.name}, {found.claim}, is {found.verdict}\n{found.reason}")


def verdicts(
    path: FilePath, claims: Sequence[Claim], save: bool, recheck: bool
) -> Iterator[Verdict]:
    if save and recheck:
        raise InputError("--save and --recheck exclude each other")
    folder = Path(path).with_suffix(".proofs")
    if save:
        files.make_folder(folder)
    for number, (claim, name) in enumerate(zip(claims, _file_names(claims), strict=True), 1):
        stage(f"claim {number} of {len(claims)}")
        with place(f"{os.fspath(path)}: claim {quote(claim.name)}"):
            if recheck:
                found = _rechecked(claim, folder / name)
            else:
                theorem = _solved(claim)
                if save:
                    Result(theorem).save(folder / name)
                found = _verdict(claim, theorem, folder / name if save else None)
        yield found


def decide(claim: Claim, bounds: Bounds) -> str:
    """What an interval says of a claim about a value."""
    lower, upper = bounds.lower, bounds.upper
    if claim.efficiency:
        lower, upper = _reciprocal(upper), _reciprocal(lower)
    if claim.form == "rounds_to":
        holds = claim.low <= lower and upper < claim.high
        refuted = upper < claim.low or lower >= claim.high
    else:
        from_above, from_below = claim.form != "at_least", claim.form != "at_most"
        holds = (upper <= claim.low or not from_above) and (lower >= claim.high or not from_below)
        refuted = (from_above and lower > claim.high) or (from_below and upper < claim.low)
    return HOLDS if holds else REFUTED if refuted else UNDECIDED


def _reciprocal(value: Ratio) -> Ratio:
    return Fraction(0) if isinstance(value, float) else 1 / value if value else math.inf


def _solved(claim: Claim) -> Theorem:
    from .settling import settle

    ends = (_reciprocal(end) if claim.efficiency else end for end in (claim.low, claim.high))
    aims = [end for end in ends if isinstance(end, Fraction)]
    return settle(claim, aims, lambda bounds: decide(claim, bounds) != UNDECIDED)


def _stated(claim: Claim) -> str:
    if claim.pair is not None:
        return f"(λ, μ) = {claim.typed} is a smoothness pair"
    subject = "efficiency" if claim.efficiency else "PoA"
    best = {"design": "optimal ", "design-fixed": "with optimal fixed tolls, "}
    relation = {"equals": "=", "at_most": "≤", "at_least": "≥", "rounds_to": "rounds to"}
    rounded = " (rounded class)" if claim.game_class.rounding else ""
    return (
        f"{best.get(claim.problem.of, '')}{subject} {relation[claim.form]} {claim.typed}{rounded}"
    )


def _verdict(claim: Claim, theorem: Theorem, path: Path | None = None) -> Verdict:
    bounds, pair = theorem.certificate.bounds, theorem.certificate.pair
    lines = [f"The price of anarchy is {wording.value_of(bounds)}."]
    if claim.pair is not None:
        word = UNDECIDED if pair is None else HOLDS if pair.violated is None else REFUTED
        lines.append(wording.pair_verdict(theorem) or "No proof and no violated row was found.")
    else:
        word = decide(claim, bounds)
        # If the game alone refutes the claim, it is the counterexample; if not, the pair is.
        if word == REFUTED and decide(claim, bounds._replace(upper=math.inf)) == REFUTED:
            lines += wording.lower_bound(theorem)
        elif word == REFUTED and bounds.smoothness is not None:
            lines += wording.upper_bound(theorem.played, bounds, bounds.smoothness)
    reason = "\n".join(lines)
    return Verdict(claim.name, claim.source, _stated(claim), word, reason, Result(theorem), path)


def _rechecked(claim: Claim, path: Path) -> Verdict:
    reason, stale = f"There is no certificate {path}; make it with --save.", False
    if path.exists():
        try:
            theorem = verify_bytes(read_bytes(path))
            _require_match(claim, theorem)
            return _verdict(claim, theorem, path)
        except ExactPoAError as error:
            reason, stale = f"The certificate {path} fails: {error}. Renew it with --save.", True
    return Verdict(claim.name, claim.source, _stated(claim), UNDECIDED, reason, stale=stale)


def _require_match(claim: Claim, theorem: Theorem) -> None:
    """The theorem is about the claim's own class and question, whatever its file is called."""
    certificate, wanted = theorem.certificate, claim.game_class
    if not _same(certificate.game_class, wanted):
        raise InvalidCertificateError("it is about another class than the claim")
    design = certificate.design
    of = "design-fixed" if isinstance(design, FixedRule) else "design" if design else "analyze"
    if of != claim.problem.of or (design and design.sign != claim.problem.allowed(wanted.kind)):
        raise InvalidCertificateError("it ranges over other rules than the claim")
    if claim.pair and certificate.pair and certificate.pair.smoothness[:2] != claim.pair[:2]:
        raise InvalidCertificateError("it is about another pair (λ, μ) than the claim")


def _same(first: GameClass, second: GameClass) -> bool:
    if (first.kind, first.n) != (second.kind, second.n):
        return False
    return first.tables == second.tables if first.n else first.polynomials == second.polynomials


def _file_names(claims: Sequence[Claim]) -> Iterator[str]:
    taken = set()
    for claim in claims:
        words = re.findall("[a-z0-9]+", claim.name.lower())
        stem = name = "-".join(words)[-100:].strip("-") or "claim"
        count = 1
        while name in taken:
            count += 1
            name = f"{stem}_{count}"
        taken.add(name)
        yield f"{name}.json"
