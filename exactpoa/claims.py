"""Proves or refutes claims, from a new certificate or from a saved one."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from . import door
from .checker.core.errors import ExactPoAError, InputError, place, quote
from .question import HOLDS, UNDECIDED, Question, Search
from .readers.claims import Claim, load_claims, read_claims
from .readers.classes import ClassSource
from .readers.keywords import split_keywords
from .readers.questions import read_time_limit
from .support import clock, files
from .support.files import FilePath
from .support.progress import stage
from .verdict import Verdict as Verdict
from .verdict import verdict_of

if TYPE_CHECKING:
    from .range_verdicts import RangeAttempt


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
    for_all: object = None,
    let: object = None,
    round: object = None,
    time_limit: object = None,
    **parameters: object,
) -> None:
    """For a test suite: raises AssertionError, with the evidence, unless the claim is proved.

    The keywords are those of a claims file, and `smooth` is (λ, μ). `for_all`, `let`, `round`
    and `time_limit` yield to a parameter of the class with that name.
    """
    __tracebackhide__ = True  # pytest then shows the caller's line
    pair = None if smooth is None else dict(zip(("lambda", "mu"), smooth, strict=False))
    forms = {"equals": equals, "at_most": at_most, "at_least": at_least, "rounds_to": rounds_to}
    fields = {key: value for key, value in {**forms, "smooth": pair}.items() if value is not None}
    parameters, given = split_keywords(
        source, parameters, for_all=for_all, let=let, round=round, time_limit=time_limit
    )
    seconds = read_time_limit(given.pop("time_limit", None))
    fields |= {"name": "the claim", "of": of, "ratio": ratio, "parameters": parameters, **given}
    with clock.limited(seconds):
        for claim in read_claims(source, fields):
            found = _attempt(claim).verdict()
            if found.verdict != HOLDS:
                raise AssertionError(
                    f"{found.name}, {found.claim}, is {found.verdict}\n{found.reason}"
                )


def verdicts(
    path: FilePath, claims: Sequence[Claim], save: bool, recheck: bool
) -> Iterator[Verdict]:
    if save and recheck:
        raise InputError("--save and --recheck cannot be used together")
    folder = Path(path).with_suffix(".proofs")
    if save:
        files.make_folder(folder)
    for number, (claim, name) in enumerate(zip(claims, _file_names(claims), strict=True), 1):
        stage(f"claim {number} of {len(claims)}")
        attempt = _attempt(claim)
        try:
            with place(f"{os.fspath(path)}: claim {quote(claim.name)}"):
                if recheck:
                    found = _rechecked(attempt, folder / name)
                elif save:
                    found = _saved(attempt, folder / name)
                else:
                    found = attempt.verdict()
        except KeyboardInterrupt:
            if (partial := attempt.so_far()) is not None:
                yield partial
            raise
        yield found


class _Attempt:
    """The work on a claim about one class. `RangeAttempt` has the same methods."""

    def __init__(self, claim: Claim, question: Question) -> None:
        self.claim, self.question, self.search = claim, question, Search()

    def verdict(self) -> Verdict:
        claim = self.claim
        try:
            theorem = door.answer(self.question, self.search)
        except clock.TimeLimitError:
            reason = "The time limit was reached before anything was proved."
            return Verdict(claim.name, claim.source, claim.statement, UNDECIDED, reason)
        return verdict_of(claim, self.question, theorem, stopped=self.search.stopped)

    def so_far(self) -> Verdict | None:
        """After Ctrl-C."""
        if (theorem := door.so_far(self.question, self.search)) is None:
            return None
        return verdict_of(self.claim, self.question, theorem, stopped=True)

    def reopened(self, path: Path) -> Verdict:
        return verdict_of(self.claim, self.question, door.reopen(self.question, path))


def _attempt(claim: Claim) -> "_Attempt | RangeAttempt":
    if isinstance(claim.question, Question):
        return _Attempt(claim, claim.question)
    from .range_verdicts import RangeAttempt  # loads checker.ranges

    return RangeAttempt(claim, claim.question)


def _saved(attempt: "_Attempt | RangeAttempt", path: Path) -> Verdict:
    found = attempt.verdict()
    # An unfinished proof must not take the place of a finished one.
    if found.result is None or (attempt.search.stopped and found.verdict == UNDECIDED):
        return found
    found.result.save(path)
    return replace(found, certificate=path)


def _rechecked(attempt: "_Attempt | RangeAttempt", path: Path) -> Verdict:
    claim = attempt.claim
    reason, stale = f"There is no certificate {path}; make it with --save.", False
    if path.exists():
        try:
            return replace(attempt.reopened(path), certificate=path)
        except ExactPoAError as error:
            reason, stale = f"The certificate {path} fails: {error}. Replace it with --save.", True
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
