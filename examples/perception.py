"""The regions of the affine perception model, as docs/perception.md states them.

python examples/perception.py docs/pictures/perception.png

The picture is drawn in floats and proves nothing; certificates/perception.toml holds the proofs.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Each region's name and colour, from small γ to large.
REGIONS = (
    ("4σ²/(γ(4σ−γ))", "#9ecae1"),
    ("ξ/(ξ−2σ)", "#fdd0a2"),
    ("A₂", "#c994c7"),
    ("A₁", "#a1d99b"),
    ("A₀ = 1 + γ", "#fff3b0"),
    ("γ²/(4σ(γ−σ))", "#fc9272"),
    ("not proved", "black"),
)


def boundaries(sigma: np.ndarray) -> list[np.ndarray]:
    """The values of γ/(2σ) between one region and the next. A region may be empty."""
    xi = 1 + sigma + np.sqrt(sigma**2 + 2 * sigma)
    plateau = xi / (xi - 2 * sigma)
    c1, c2, c3 = (k * (1 + sigma * (k - 1)) for k in (1, 2, 3))
    plateau_meets_a1 = (plateau - 1) / (c2 - plateau * c1) / (2 * sigma)
    plateau_meets_a2 = (plateau - 1) / (c3 - plateau * c2) / (2 * sigma)
    g1, g2 = 1 / (1 + 2 * sigma + 4 * sigma**2), 1 / (1 + 4 * sigma + 12 * sigma**2)
    far = np.full_like(sigma, 1000)
    return [
        0 * sigma,
        1 / xi,
        np.select([sigma < 1 / 12, sigma < 1 / 4], [g2, plateau_meets_a2], plateau_meets_a1),
        np.where(sigma < 1 / 4, g1, plateau_meets_a1),
        np.ones_like(sigma),
        1 / np.maximum(2 - xi, 1 / far),
        far,
    ]


def draw(panel: Axes, sigma: np.ndarray, unit: np.ndarray | float) -> None:
    edges = [edge * unit for edge in boundaries(sigma)]
    for (name, colour), low, high in zip(REGIONS[:-1], edges[:-1], edges[1:], strict=True):
        panel.fill_between(sigma, low, high, color=colour, label=name, lw=0)
    name, colour = REGIONS[-1]
    panel.fill_between(sigma, edges[1], edges[2], sigma < 1 / 12, color=colour, label=name, lw=0)


def picture() -> Figure:
    figure = Figure(figsize=(10, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    sigma = np.geomspace(1e-6, 2, 6000)
    draw(left, sigma, 2 * sigma)
    left.plot([0.5, 1, 1, 0.5, 0.5], [0.5, 1, 2, 1, 0.5], color="black", lw=1)
    left.text(1.04, 1.5, "Kleer and\nSchäfer", va="center", size=9)
    left.set(xlabel="σ", ylabel="γ", xlim=(0, 2), ylim=(0, 2), title="The square of Figure 4")
    draw(right, sigma, 1)
    right.set(xlabel="σ", ylabel="γ/(2σ)", xlim=(0, 0.4), ylim=(0.3, 1.6), title="Small σ")
    figure.legend(*left.get_legend_handles_labels(), loc="outside right center", reverse=True)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("output", type=Path, nargs="?", default=Path("perception.png"))
    picture().savefig(parser.parse_args().output, dpi=120)


if __name__ == "__main__":
    main()
