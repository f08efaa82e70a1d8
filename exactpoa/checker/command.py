"""The `verify` command."""

import argparse
import json
import os
from collections.abc import Callable, Sequence
from typing import Any

from . import exhaustive
from .document import verify_bytes
from .errors import InputError, InvalidCertificateError
from .exact import full
from .proof import Theorem
from .terminal import BAD_INPUT, DONE, FAILED
from .text import printable, read_bytes
from .wording import describe, scope


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "paths", nargs="+", metavar="CERT_OR_FOLDER", help="a folder stands for all .json below it"
    )
    parser.add_argument(
        "--exhaustive",
        action="store_true",
        help="also walk all of I(n), and all allocations of a game with up to "
        f"{exhaustive.SMALL_GAME} users",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def verify(options: argparse.Namespace, announce: Callable[[str], None] = lambda _: None) -> int:
    reports: list[dict[str, Any]] = []
    codes = set()
    for path in _files(options.paths):
        announce(f"checking {printable(path)}")
        report: dict[str, Any] = {"file": path, "valid": False, "poa": None}
        try:
            if os.path.isdir(path):
                raise InputError("nothing to check: the folder holds no .json file")
            theorem = verify_bytes(read_bytes(path), options.exhaustive)
        except (InputError, InvalidCertificateError) as error:
            invalid = isinstance(error, InvalidCertificateError)
            codes.add(FAILED if invalid else BAD_INPUT)
            report["reason"] = str(error)
            text = printable(f"{path}: {'INVALID' if invalid else 'NOT CHECKED'}: {error}")
        else:
            codes.add(DONE)
            report |= {"valid": True, **summary(theorem), "theorem": describe(theorem)}
            text = f"{printable(path)}: valid\n{report['theorem']}"
        if not options.json:
            announce("")
            print("\n" * bool(reports) + text, flush=True)
        reports.append(report)
    announce("")
    if options.json:
        print(json.dumps(reports, indent=2))
    return DONE if codes == {DONE} else FAILED if FAILED in codes else BAD_INPUT


def summary(theorem: Theorem) -> dict[str, Any]:
    game_class, bounds = theorem.certificate.game_class, theorem.certificate.bounds
    design = theorem.certificate.design
    return {
        "poa": None if bounds.value is None else full(bounds.value),
        "lower": full(bounds.lower),
        "upper": full(bounds.upper),
        "kind": game_class.kind,
        "n": game_class.n or "inf",
        **({"optimal_over": scope(design)} if design else {}),
        **({"rounded_digits": game_class.rounding.digits} if game_class.rounding else {}),
    }


def _files(paths: Sequence[str]) -> list[str]:
    def refuse(error: OSError) -> None:
        raise error  # a folder that cannot be read must not pass as an empty one

    files = []
    for path in paths:
        below = sorted(
            os.path.join(folder, name)
            for folder, _, names in (os.walk(path, onerror=refuse) if os.path.isdir(path) else ())
            for name in names
            if name.lower().endswith(".json")
        )
        files += below or [path]  # a folder with no certificate is then reported as not checked
    return files
