"""Proves or refutes claims, from a new certificate or from a saved one."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from . import door
from .checker import wording
from .checker.core import smoothness
from .checker.core.errors import ExactPoAError, InputError, place, quote
from .checker.core.exact import Ratio, full, is_unbounded
from .checker.core.parts import Theorem
from .checker.core.words import value_of
from .checker.remarks import pairs
from .question import HOLDS, REFUTED, UNDECIDED, Question, Search
from .readers.claims import Claim, load_claims, read_claims
from .readers.classes import ClassSource
from .readers.keywords import split_keywords
from .readers.questions import read_time_limit
from .results import Result
from .support import clock, files
from .support.files import FilePath
from .support.progress import stage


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

    @property
    def closed_form(self) -> str | None:
        return self.result.closed_form if self.result else None

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        result = self.result
        found = {
            "name": self.name,
            "verdict": self.verdict,
            "poa": None if self.poa is None else full(self.poa),
            "lower": None if result is None else full(result.lower),
            "upper": None if result is None else full(result.upper),
            "claim": self.claim,
            "source": self.source,
            "reason": self.reason,
            "certificate": None if self.certificate is None else str(self.certificate),
            "stale": self.stale,
        }
        if self.closed_form is not None:
            found["closed_form"] = self.closed_form
        return found


def check(
    path: FilePath, /, *, save: bool = False, recheck: bool = False, time_limit: object = None
) -> list[Verdict]:
    """The verdict on each claim of a claims file.

    `save` writes the certificates to a folder beside it. `recheck` reads them, and solves nothing.
    `time_limit` is in seconds, for the whole file; the claims that it leaves open are undecided.
    """
    with clock.limited(read_time_limit(time_limit)):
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
    round: object = None,
    time_limit: object = None,
    **parameters: object,
) -> None:
    """For a test suite: raises AssertionError, with the evidence, unless the claim is proved.

    The keywords are those of a claims file, and `smooth` is (λ, μ). `round` and `time_limit`
    yield to a parameter of the class with that name.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    pair = None if smooth is None else dict(zip(("lambda", "mu"), smooth, strict=False))
    forms = {"equals": equals, "at_most": at_most, "at_least": at_least, "rounds_to": rounds_to}
    fields = {key: value for key, value in {**forms, "smooth": pair}.items() if value is not None}
    parameters, given = split_keywords(source, parameters, round=round, time_limit=time_limit)
    seconds = read_time_limit(given.pop("time_limit", None))
    fields |= {"name": "the claim", "of": of, "ratio": ratio, "parameters": parameters, **given}
    with clock.limited(seconds):
        for claim in read_claims(source, fields):
            found = _searched(claim, Search())
            if found.verdict != HOLDS:
                raise AssertionError(
                    f"{found.name}, {found.claim}, is {found.verdict}\n{found.reason}"
                )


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
        search = Search()
        try:
            with place(f"{os.fspath(path)}: claim {quote(claim.name)}"):
                if recheck:
                    found = _rechecked(claim, folder / name)
                else:
                    found = _searched(claim, search, folder / name if save else None)
        except KeyboardInterrupt:
            if (theorem := door.so_far(claim.question, search)) is not None:
                yield _verdict(claim, theorem, stopped=True)
            raise
        yield found


def _searched(claim: Claim, search: Search, path: Path | None = None) -> Verdict:
    """With a path, the certificate is saved there."""
    try:
        theorem = door.answer(claim.question, search)
    except clock.TimeLimitError:
        reason = "The time limit was reached before anything was proved."
        return Verdict(claim.name, claim.source, claim.statement, UNDECIDED, reason)
    found = _verdict(claim, theorem, stopped=search.stopped)
    # An unfinished proof must not take the place of a finished one.
    if path is None or (search.stopped and found.verdict == UNDECIDED):
        return found
    Result(theorem).save(path)
    return replace(found, certificate=path)


def _verdict(
    claim: Claim, theorem: Theorem, path: Path | None = None, stopped: bool = False
) -> Verdict:
    bounds, pair = theorem.certificate.bounds, theorem.certificate.pair
    lines = [f"The price of anarchy is {value_of(bounds)}."]
    if claim.question.pair is None:
        word = claim.question.verdict(bounds)
        if word == REFUTED:
            lines += _counterexample(claim.question, theorem)
            if _rounding_may_explain(claim.question, theorem):
                lines.append(
                    "The claim misses by no more than the rounding could explain. Leave out "
                    "`round`, and the true class is enclosed, as with --enclose."
                )
        elif word == UNDECIDED and not stopped and _holds_claimed_value(claim.question, theorem):
            lines.append(
                "That interval holds the claimed value, and no interval can prove equality. "
                "`rounds_to`, or `at_least` with `at_most`, can be proved."
            )
    elif pair is None:
        word = UNDECIDED
        lines.append("No proof and no violated row was found.")
    else:
        word = HOLDS if pair.violated is None else REFUTED
        lines.append(pairs.describe(theorem.played, pair))
    if stopped and word == UNDECIDED:
        lines.append("The search was stopped early.")
    reason = "\n".join(lines)
    return Verdict(claim.name, claim.source, claim.statement, word, reason, Result(theorem), path)


def _holds_claimed_value(question: Question, theorem: Theorem) -> bool:
    bounds = theorem.certificate.bounds
    is_interval = bounds.value is None and bounds.closed_form is None
    return is_interval and question.claimed[0].form == "equals" and not is_unbounded(bounds.upper)


def _rounding_may_explain(question: Question, theorem: Theorem) -> bool:
    """A guess, for a hint only: the value may move by some twenty times the tables' error."""
    rounding, value = question.game_class.rounding, theorem.certificate.bounds.value
    if rounding is None or not isinstance(value, Fraction):
        return False
    slack = value * 100 / 10**rounding.digits
    return question.decide(max(Fraction(1), value - slack), value + slack) != REFUTED


def _counterexample(question: Question, theorem: Theorem) -> list[str]:
    """The game, if that alone refutes the claim; or else the pair."""
    bounds = theorem.certificate.bounds
    if question.decide(bounds.lower, bounds.upper) != REFUTED:
        return []  # it is the closed form that refutes it, and that is shown already
    if bounds.smoothness is None or question.decide(bounds.lower, math.inf) == REFUTED:
        return wording.lower_bound(theorem)
    return smoothness.describe(theorem.played, bounds, bounds.smoothness)


def _rechecked(claim: Claim, path: Path) -> Verdict:
    reason, stale = f"There is no certificate {path}; make it with --save.", False
    if path.exists():
        try:
            return _verdict(claim, door.reopen(claim.question, path), path)
        except ExactPoAError as error:
            reason, stale = f"The certificate {path} fails: {error}. Renew it with --save.", True
    return Verdict(claim.name, claim.source, claim.statement, UNDECIDED, reason, stale=stale)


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
