"""The speed goals, each as a ratio within this one run. docs/benchmarks.md has the method.

python benchmarks/run.py                  # all of them
python benchmarks/run.py analysis start   # some
"""

import compileall
import math
import random
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from functools import partial
from itertools import accumulate
from pathlib import Path

import baselines
from any_n import any_n, local_rule
from ranges import derive
from timing import alone, process, race, report, timed

import exactpoa

COMMAND = str(Path(sys.executable).with_name("exactpoa"))
CATALOGUE = sorted((Path(__file__).parents[1] / "certificates").glob("*.toml"))
QSOPT_SECONDS = 60


def analysis() -> None:
    for d, n, goal, rounds in ((5, 100, "≥ 3", 9), (3, 400, "≥ 50", 3)):
        users = [[float(k**i) for k in range(1, n + 1)] for i in range(d + 1)]
        systems = [[k * value for k, value in enumerate(row, 1)] for row in users]
        ours = partial(exactpoa.analyze, "polynomial", d=d, n=n)
        floats = partial(baselines.analyze, 1, systems, users)
        if not math.isclose(ours().poa, floats(), rel_tol=1e-6):
            raise SystemExit("the baseline solves another problem")
        report(
            f"analyze d={d} n={n}, against the float LP", *race(ours, floats, rounds=rounds), goal
        )


def generation() -> None:
    for d, n, goal, rounds in ((2, 10, 2, 101), (5, 100, 4, 51), (3, 10_000, 50, 11)):
        ours = partial(exactpoa.analyze, "polynomial", d=d, n=n)
        floats = partial(baselines.generate, d, n)
        if not math.isclose(ours().poa, floats(), rel_tol=1e-6):
            raise SystemExit("the baseline solves another problem")
        times = race(ours, floats, rounds=rounds, clock=time.process_time)
        report(f"analyze d={d} n={n:,}, against float row generation", *times, f"≥ {1 / goal}")


def growth() -> None:
    wavy = "k^5 * (2 + k - 3*floor(k/3))"
    for what, source, parameters in (
        ("d=5", "polynomial", {"d": 5}),
        ("a non-convex basis", "custom", {"latency": wavy}),
    ):
        runs = [
            [alone("analyze", source, n=n, **parameters) for n in (10**4, 10**5)] for _ in range(3)
        ]
        small, large = (statistics.median(run[i][0] for run in runs) for i in (0, 1))
        what = f"analyze {what}: n=10,000, against n=100,000 ({runs[0][1][1]} MB)"
        report(what, small, large, "≤ 15, under 1 GB")


def start() -> None:
    compileall.compile_dir(Path(exactpoa.__file__).parent, quiet=1)  # as installing a wheel does
    with tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/proof.json"
        exactpoa.analyze("polynomial", d=2, n=100).save(path)
        numpy = partial(process, sys.executable, "-c", "import numpy")
        times = race(partial(process, COMMAND, "verify", path), numpy, rounds=41)
    report("the process `verify`, against `import numpy`", *times, "> 1")


def qsopt() -> None:
    if not shutil.which("esolver"):
        print("| design against QSopt_ex: skipped, as `esolver` is not installed | | | | |")
        return
    ratios = []
    for d in range(1, 7):
        solve = partial(exactpoa.design, "custom", latency=f"k^{d}", n=100)
        result, (ours,) = solve(), race(solve, rounds=9)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "model.lp").write_text(result.export("lp"))
            words = ["esolver", "-L", "-O", "out.sol", "model.lp"]
            run = partial(
                subprocess.run, words, cwd=folder, capture_output=True, timeout=QSOPT_SECONDS
            )
            try:
                other, outcome = timed(run)[0], "equal value"
                value = re.search(r"Value = (\S+)", Path(folder, "out.sol").read_text())
                if value is None or 1 / Fraction(value[1]) != result.poa:
                    raise SystemExit(f"QSopt_ex disagrees at d = {d}")
            except subprocess.TimeoutExpired:
                other, outcome = QSOPT_SECONDS, "stopped at the cap"
        ratios.append(other / ours)
        report(f"design k^{d} n=100, against QSopt_ex ({outcome})", ours, other, "≥ 10")
    print(f"| their geometric mean | | | {statistics.geometric_mean(ratios):.3g} | ≥ 100 |")


def design() -> None:
    ours = partial(exactpoa.design, "custom", latency="k^2", n=400)
    ours()  # imports
    floats = partial(baselines.design, 1, [k**3 for k in range(1, 401)])
    report("design k^2 n=400, against the float LP", *race(ours, floats, rounds=1), "≥ 5")
    for n in (100, 1000, 2000):
        seconds, megabytes = alone("design", "custom", latency="k^2", n=n)
        print(f"| design k^2 n={n:,} ({megabytes} MB) | {seconds:.3g} s | | | |", flush=True)


def catalogue() -> None:
    def check(recheck: bool) -> None:
        for path in CATALOGUE:
            exactpoa.check(path, recheck=recheck)

    times = race(partial(check, True), partial(check, False), rounds=3, clock=time.process_time)
    report("the catalogue: checking alone, against solving and checking", *times)


def figure_5() -> None:
    generator = random.Random(5)
    samples = [
        sorted((generator.getrandbits(32) + 1 for _ in range(10)), reverse=True) for _ in range(200)
    ]

    def ours(highs: bool) -> None:
        for gains in samples:
            games = exactpoa.make_class(kind="welfare", system=list(accumulate(gains)), user=gains)
            exactpoa.analyze(games, highs=highs)
            exactpoa.design(games, highs=highs)

    def floats() -> None:
        for gains in samples:
            user = [gain / 2**32 for gain in gains]
            baselines.analyze(-1, [list(accumulate(user))], [user])
            baselines.design(-1, list(accumulate(user)))

    times = race(partial(ours, False), partial(ours, True), floats, rounds=5)
    exact, guided, other = (seconds / len(samples) for seconds in times)
    report("a point of Figure 5 with `highs=False`, against two float LPs", exact, other, "≥ 1")
    report("the same with HiGHS on, the default", guided, other, "≥ 1")


def cores() -> None:
    words = [COMMAND, "sweep", "perception", "n=20", "sigma=0..2:1/30", "gamma=0..2:1/30", "--jobs"]
    # A slow spell can fall on one half of a long round, so this takes many, and shows their spread.
    works = partial(process, *words, "2"), partial(process, *words, "1")
    twos, ones = zip(*(race(*works, rounds=1) for _ in range(9)), strict=True)
    ratios = [one / two for two, one in zip(twos, ones, strict=True)]
    spread = f"single rounds: {min(ratios):.3g} to {max(ratios):.3g}"
    what = f"the process `sweep`, 3,721 points: two cores, against one ({spread})"
    report(what, statistics.median(twos), statistics.median(ones), "≥ 1.7")


PARTS = (
    analysis,
    any_n,
    generation,
    growth,
    start,
    qsopt,
    design,
    local_rule,
    derive,
    catalogue,
    figure_5,
    cores,
)
ALL = {part.__name__: part for part in PARTS}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(ALL):
        sys.exit(f"choose among: {', '.join(ALL)}")
    print("| what | first | second | second / first | goal |\n| --- | ---: | ---: | ---: | --- |")
    for name in sys.argv[1:] or ALL:
        ALL[name]()
