"""The commands `analyze` and `design`."""

from argparse import Namespace
from dataclasses import replace
from fractions import Fraction

import exactpoa

from ..checker.core.errors import InputError, place
from ..checker.core.exact import is_unbounded
from ..checker.core.words import interval, values
from ..exporters import rules
from ..exporters.class_files import check_name
from ..exporters.layout import decimal_if_exact
from ..question import Question
from ..readers.families import swept
from ..readers.questions import Options, read_width
from ..results import Result, solved
from ..support import files
from ..support.progress import stage
from ..support.terminal import DONE, UNDECIDED, note
from .common import check_ending, design_options, read_settings, show, whole_flag


def analyze(options: Namespace) -> int:
    files.check_outputs([options.output], [options.source])
    check_ending(options.output, "certificate")
    question = _question(options, Options(digits=whole_flag(options, "round")), options.classical)
    with place(options.source):
        result = solved(question, not options.no_highs)
    if options.output:
        stage("")
        result.save(options.output)
    show(result.to_dict() if options.json else result, options.output)
    return _ending(result, question.width)


def design(options: Namespace) -> int:
    files.check_outputs([options.output, options.rule], [options.source])
    check_ending(options.output, "certificate")
    digits = whole_flag(options, "digits")
    question = _question(options, design_options(options))
    if options.rule:
        check_name(options.rule, question.game_class.n)
    with place(options.source):
        result = solved(question, not options.no_highs, saved=bool(options.output))
        short = None if digits is None else result.short_rule(digits)
    if options.output:
        stage("")
        result.save(options.output)
    if options.rule:
        (short or result).save_rule(options.rule)
    if options.json:
        found = result.to_dict()
        if short is not None:
            found["short_rule"] = short.to_dict() | rules.rule_summary(short.game_class)
        show(found, options.output)
    else:
        show(
            f"{result}\n\n{_short_rule(short, options.digits)}" if short else result, options.output
        )
    return _ending(result, question.width)


def _question(options: Namespace, asked: Options, classical: bool = False) -> Question:
    stage("reading the class")
    settings = read_settings(options.settings)
    if ranges := swept(settings):
        name = next(iter(ranges))
        raise InputError(
            f"{name}={ranges[name]} is a range, which only `sweep` takes; "
            "write decimals with a point"
        )
    game_class = exactpoa.load_class(options.source, **settings)
    with place(options.source):
        return replace(asked, width=read_width(options.width)).question(game_class, classical)


def _short_rule(short: Result, digits: str) -> str:
    proved = interval(short.lower, short.upper)
    lines = [f"Rounded to {digits} significant digits, the rule has the price of anarchy {proved}:"]
    name, rows = ("τ", short.tolls) if short.game_class.kind == "cost" else ("F", short.rule)
    for j, basis in enumerate(short.game_class.bases):
        shown = (
            f"{name}(k) = {values(rows[j], decimal_if_exact)}" if rows else f"F(k) = {basis.user}"
        )
        lines.append(f"  basis {j + 1}: {shown}")
    return "\n".join(lines)


def _ending(result: Result, width: Fraction) -> int:
    if result.poa is not None:
        return DONE
    if is_unbounded(result.upper):
        note("undecided: no finite upper bound was found; the value may grow with n without end")
    elif result.upper - result.lower > width:
        note("undecided: only the interval is proved, and the search can make it no narrower")
    else:
        note("undecided: only the interval is proved; --width asks for a narrower one")
    return UNDECIDED
