"""What each command does, once its arguments are parsed. `verify` is the checker's own."""

import json
import os
import sys
from argparse import Namespace
from collections import Counter
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

import exactpoa

from .. import files, operating
from ..checker.errors import InputError, place, quote
from ..checker.statement import GameClass
from ..checker.terminal import BAD_INPUT, DONE, FAILED, UNDECIDED, note
from ..checker.text import printable
from ..checker.wording import counted, value_of, values
from ..exporters.class_files import check_name
from ..exporters.layout import decimal_if_exact
from ..problems import Problem
from ..progress import stage
from ..readers.families import swept
from ..readers.values import spelled, to_whole
from ..result import Result


def analyze(options: Namespace) -> int:
    files.check_outputs([options.output], [options.source])
    game_class = _class(options, Problem(digits=_whole(options, "round")))
    with place(options.source):
        result = exactpoa.analyze(
            game_class, classical=options.classical, width=options.width, highs=not options.no_highs
        )
    if options.output:
        result.save(options.output)
    _show(result.to_dict() if options.json else result)
    return _ending(result, options.width)


def design(options: Namespace) -> int:
    files.check_outputs([options.output, options.rule], [options.source])
    problem, digits = _design_problem(options), _whole(options, "digits")
    game_class = _class(options, problem)
    if options.rule:
        check_name(options.rule, game_class.n)
    with place(options.source):
        result = problem.solve(game_class, not options.no_highs, options.width)
        short = None if digits is None else result.short_rule(digits)
    if options.output:
        result.save(options.output)
    if options.rule:
        (short or result).save_rule(options.rule)
    if options.json:
        extra = short and short.to_dict() | operating.rule_summary(short.game_class)
        _show(result.to_dict() | ({"short_rule": extra} if extra else {}))
    else:
        _show(f"{result}\n\n{_short_rule(short, options.digits)}" if short else result)
    return _ending(result, options.width)


def check(options: Namespace) -> int:
    from .. import claims
    from ..exporters import junit
    from ..readers.claims import load_claims

    files.check_outputs([options.junit], options.paths)
    loaded = {path: load_claims(path) for path in options.paths}
    suites: dict[str, list[claims.Verdict]] = {path: [] for path in loaded}
    for path, suite in suites.items():
        for found in claims.verdicts(path, loaded[path], options.save, options.recheck):
            suite.append(found)
            if not options.json:
                head = f"{'STALE' if found.stale else found.verdict:9} {found.name}: {found.claim}"
                details = (f"{'':9} {line}" for line in found.reason.split("\n"))
                _show("\n".join(map(printable, [head, *details])))
    verdicts = [found for suite in suites.values() for found in suite]
    counts = Counter(found.verdict for found in verdicts)
    if options.junit:
        files.write(options.junit, junit.render(suites))
    if options.json:
        _show([found.to_dict() for found in verdicts])
    else:
        tally = "{holds} proved, {refuted} refuted, {undecided} undecided".format_map(counts)
        _show(f"\n{counted(len(verdicts), 'claim')}: {tally}")
    if counts["refuted"] or any(found.stale for found in verdicts):
        return FAILED
    return UNDECIDED if counts["undecided"] else DONE


def game(options: Namespace) -> int:
    result = exactpoa.analyze_game(options.path)
    _show(result.to_dict() if options.json else result)
    return DONE


def sweep(options: Namespace) -> int:
    from ..sweeps import plots, table

    files.check_outputs([options.output, options.plot], [options.source])
    settings = _settings(options.settings)
    grid = swept(settings)
    if not grid:
        raise InputError("nothing to sweep; give a parameter a range, such as n=1..10")
    if options.plot:
        plots.check(options.plot, len(grid))
    designs = options.design or options.fixed or options.sign or options.allow_negative
    problem = _design_problem(options) if designs else Problem(digits=_whole(options, "round"))
    fixed = {name: value for name, value in settings.items() if name not in grid}
    resumable = options.output and (
        os.path.isfile(options.output) or not os.path.exists(options.output)
    )
    journal = f"{options.output}.partial" if resumable else None
    with _executor(options) as executor:
        points = exactpoa.sweep(
            lambda **point: exactpoa.load_class(options.source, **fixed, **point),
            grid,
            of=problem.of,
            sign=problem.sign,
            allow_negative=problem.allow_negative,
            round_to=problem.digits,
            executor=executor,
            certificates=options.certificates,
            journal=journal,
            highs=not options.no_highs,
        )
    stage("")
    failed = [point for point in points if point.error]
    if len(failed) == len(points):
        raise InputError(f"every point failed; the first: {failed[0].error}")
    for point in failed[:20]:
        where = " ".join(f"{name}={spelled(value)}" for name, value in point.parameters.items())
        note(f"error: {where}: {point.error}")
    if failed:
        note(f"{len(failed)} of {len(points)} points failed; see the table's column `error`")
    _emit(options.output, table.render(points, problem.digits))
    if options.plot:
        label = (
            "optimal " * bool(designs)
            + "price of anarchy"
            + " (rounded class)" * bool(options.round)
        )
        plots.save(options.plot, points, label)
    if journal and not failed:
        with suppress(FileNotFoundError):
            os.unlink(journal)
    return BAD_INPUT if failed else UNDECIDED if any(p.poa is None for p in points) else DONE


def export(options: Namespace) -> int:
    files.check_outputs([options.output], [options.path])
    stage("checking the certificate")
    result = exactpoa.verify(options.path)
    stage("writing")
    with place(f"cannot export to {options.to}"):
        text = result.export(options.to)
    _emit(options.output, text)
    return DONE


def _settings(words: list[str]) -> dict[str, str]:
    settings: dict[str, str] = {}
    for word in words:
        name, equals, value = (part.strip() for part in word.partition("="))
        if not (name and equals and value):
            raise InputError(f"expected NAME=VALUE, with no space round the =, found {quote(word)}")
        if name in settings:
            raise InputError(f"{quote(name)} is set twice")
        settings[name] = value
    return settings


def _whole(options: Namespace, flag: str) -> int | None:
    value = getattr(options, flag)
    return None if value is None else to_whole(value, f"--{flag}", 1)


def _design_problem(options: Namespace) -> Problem:
    of = "design-fixed" if options.fixed else "design"
    return Problem(of, options.sign, options.allow_negative, _whole(options, "round"))


def _class(options: Namespace, problem: Problem) -> GameClass:
    stage("reading the class")
    settings = _settings(options.settings)
    for name, value in swept(settings).items():
        raise InputError(
            f"{name}={value} is a range, which only `sweep` takes; write decimals with a point"
        )
    game_class = exactpoa.load_class(options.source, **settings)
    with place(options.source):
        return problem.prepared(game_class)


def _executor(options: Namespace) -> AbstractContextManager[Any]:
    from ..sweeps.workers import Processes, cores, on_dask

    if options.scheduler:
        if options.jobs:
            raise InputError("--jobs and --scheduler exclude each other")
        return on_dask(options.scheduler)
    jobs = min(_whole(options, "jobs") or cores(), 4 * cores())
    return Processes(jobs) if jobs > 1 else nullcontext()


def _short_rule(short: Result, digits: str) -> str:
    proved = value_of(short._theorem.certificate.bounds)
    lines = [f"Rounded to {digits} significant digits, the rule has the price of anarchy {proved}:"]
    name, rows = ("τ", short.tolls) if short.game_class.kind == "cost" else ("F", short.rule)
    for j, basis in enumerate(short.game_class.bases):
        shown = (
            f"{name}(k) = {values(rows[j], decimal_if_exact)}" if rows else f"F(k) = {basis.user}"
        )
        lines.append(f"  basis {j + 1}: {shown}")
    return "\n".join(lines)


def _ending(result: Result, width: str | None) -> int:
    from ..any_n import read_width

    if result.poa is not None:
        return DONE
    if isinstance(result.upper, float):
        note("undecided: no finite upper bound was found; the value may grow with n without end")
    elif result.upper - result.lower > read_width(width):
        note("undecided: only the interval is proved, and the search can make it no narrower")
    else:
        note("undecided: only the interval is proved; --width asks for a narrower one")
    return UNDECIDED


def _show(output: object) -> None:
    stage("")
    print(json.dumps(output, indent=2) if isinstance(output, dict | list) else output, flush=True)


def _emit(path: str | None, text: str) -> None:
    stage("")
    if path is None:
        sys.stdout.write(text)
    else:
        files.write(path, text)
