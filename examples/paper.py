"""Table 1 and Figures 3, 4 and 5 of "When Smoothness is Not Enough", with every point certified.

python examples/paper.py            # in full, with 100,000 functions in Figure 5
python examples/paper.py --quick    # a coarser Figure 4, and 300 functions
"""

import argparse
import random
from collections.abc import Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from fractions import Fraction
from itertools import accumulate
from multiprocessing import get_context
from pathlib import Path
from statistics import fmean
from typing import Any

from matplotlib.figure import Figure

import exactpoa

COLUMNS: dict[str, dict[str, Any]] = {
    "no incentive": {},
    "marginal cost": {"rule": "marginal-cost"},
    "optimal local": {"of": "design"},
    "optimal fixed": {"of": "design-fixed"},
}


def certified(
    source: Any, grid: dict[str, Any], pool: Executor, **options: Any
) -> dict[Any, float]:
    """The checked values by point. They become floats only to be drawn or averaged."""
    values = {}
    for point in exactpoa.sweep(source, grid, executor=pool, **options):
        if point.poa is None:
            raise SystemExit(f"no value at {point.parameters}: {point.error}")
        values[tuple(point.parameters.values())] = float(point.poa)
    return values


def table_1(pool: Executor) -> str:
    columns = [certified("polynomial", {"d": "1..5"}, pool, n=100, **o) for o in COLUMNS.values()]
    lines = [f"| d | {' | '.join(COLUMNS)} |", "| ---: " * 5 + "|"]
    for d in range(1, 6):
        cells = (f"{c[(d,)]:.{places}f}" for c, places in zip(columns, (2, 2, 3, 2), strict=True))
        lines.append(f"| {d} | {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def figure_3(pool: Executor) -> Figure:
    values = certified("polynomial", {"d": "1..5", "n": "1..10"}, pool)
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    panel = figure.add_subplot(xlabel="users n", ylabel="price of anarchy", yscale="log")
    for d in range(1, 6):
        panel.plot(range(1, 11), [values[d, n] for n in range(1, 11)], marker="o", ms=4)
        panel.text(10.25, values[d, 10], f"d = {d}: {values[d, 10]:.2f}", va="center")
    panel.set(xlim=(0.7, 12.6), xticks=range(1, 11), title="Polynomial latencies of degree d")
    panel.grid(alpha=0.3)
    return figure


def figure_4(pool: Executor, steps: int) -> Figure:
    side = [Fraction(2 * i, steps) for i in range(steps + 1)]
    values = certified("perception", {"sigma": side, "gamma": side}, pool, n=20)
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    places = [float(value) for value in side]
    cells = [[values[sigma, gamma] for sigma in side] for gamma in side]
    mesh = left.pcolormesh(places, places, cells, shading="nearest", norm="log")
    bar = figure.colorbar(mesh)
    bar.set_ticks([1, 2, 5, 10, 20, 39], labels=["1", "2", "5", "10", "20", "39"])
    left.plot([0.5, 1, 1, 0.5, 0.5], [0.5, 1, 2, 1, 0.5], color="white")
    left.text(0.76, 1.12, "closed\nform", color="white", ha="center", va="center", size=9)
    left.set(xlabel="σ", ylabel="γ", title="Price of anarchy of affine perception games, n = 20")
    for sigma in (Fraction(half, 2) for half in range(1, 5)):
        right.plot(places, [values[sigma, gamma] for gamma in side], label=f"σ = {float(sigma)}")
    right.set(xlabel="γ", ylabel="price of anarchy", xlim=(0, 2), ylim=(1, 8), title="At fixed σ")
    right.legend()
    right.grid(alpha=0.3)
    return figure


def random_welfare(seed: int) -> exactpoa.GameClass:
    """A concave W from ten uniform values, with marginal-contribution utilities. The price of
    anarchy does not depend on the unit, so the values are whole multiples of 2^-32."""
    generator = random.Random(seed)
    gains = sorted((1 + generator.getrandbits(32) for _ in range(10)), reverse=True)
    return exactpoa.make_class(kind="welfare", system=list(accumulate(gains)), user=gains)


def figure_5(pool: Executor, samples: int) -> tuple[Figure, Sequence[float]]:
    # These LPs are so small that a call of HiGHS costs more than solving them exactly.
    identical, optimal = (
        list(certified(random_welfare, {"seed": range(samples)}, pool, of=of, highs=False).values())
        for of in ("analyze", "design")
    )
    ratios = [a / b for a, b in zip(identical, optimal, strict=True)]
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    for panel, values, name, colour in (
        (left, identical, "identical interest", "C1"),
        (left, optimal, "optimal utilities", "C0"),
        (right, ratios, "ratio", "C2"),
    ):
        label, edges = f"{name}, mean {fmean(values):.3f}", [1 + i / 100 for i in range(81)]
        panel.hist(
            values, edges, weights=[100 / samples] * samples, alpha=0.7, label=label, color=colour
        )
        panel.axvline(fmean(values), color="black", lw=1)
        panel.legend()
    left.set(xlabel="price of anarchy", ylabel="share of functions (%)", xlim=(1, 1.7))
    right.set(xlabel="identical interest / optimal", ylabel="share of functions (%)", xlim=(1, 1.5))
    figure.suptitle(f"{samples:,} random concave welfare functions, n = 10")
    return figure, [fmean(values) for values in (identical, optimal, ratios)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--quick", action="store_true", help="a small sample, in some seconds")
    parser.add_argument(
        "-o", "--output", type=Path, default=Path("paper-figures"), metavar="FOLDER"
    )
    options = parser.parse_args()
    options.output.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        table = table_1(pool)
        (options.output / "table-1.md").write_text(table)
        print(table, flush=True)
        figure_3(pool).savefig(options.output / "figure-3.png", dpi=120)
        figure_4(pool, 8 if options.quick else 80).savefig(options.output / "figure-4.png", dpi=120)
        figure, means = figure_5(pool, 300 if options.quick else 100_000)
        figure.savefig(options.output / "figure-5.png", dpi=120)
    print("Figure 5 means: identical interest {:.3f}, optimal {:.3f}, ratio {:.3f}".format(*means))
    print(f"The table and the figures are in {options.output}")


if __name__ == "__main__":
    main()
