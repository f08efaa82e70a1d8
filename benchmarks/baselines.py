"""What people run today: the full LPs in floats, through scipy.optimize.linprog.

The rows are those of the paper's reduced set (z at its two ends), built with NumPy.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import linprog


def rows(n: int) -> tuple[Any, Any, Any]:
    x, y = (grid.ravel()[1:] for grid in np.mgrid[: n + 1, : n + 1])
    low, high = np.maximum(0, x + y - n), np.minimum(x, y)
    both = low < high
    return np.r_[x, x[both]], np.r_[y, y[both]], np.r_[low, high[both]]


def analyze(sign: int, systems: Any, users: Any) -> float:
    """`systems` and `users` hold each basis's values at 1..n."""
    x, y, z = rows(len(systems[0]))
    left, right = [], []
    for system, user in zip(systems, users, strict=True):
        c, f = (np.pad(np.asarray(values, dtype=float), 1) for values in (system, user))
        left.append(np.c_[c[x], (y - z) * f[x + 1] - (x - z) * f[x]])
        right.append(c[y])
    answer = linprog([-sign, 0], A_ub=sign * np.vstack(left), b_ub=sign * np.concatenate(right))
    return float(answer.x[0] ** -sign)


def design(sign: int, system: Any) -> float:
    n = len(system)
    x, y, z = rows(n)
    c, index = np.pad(np.asarray(system, dtype=float), 1), np.arange(len(x))
    # Column 0 is ρ, and column k is F(k). F(0) and F(n+1) only ever have the coefficient 0.
    entries = np.r_[c[x], z - x, y - z], (np.tile(index, 3), np.r_[0 * x, x, np.minimum(x + 1, n)])
    matrix = sparse.csr_array(entries, shape=(len(x), n + 1))
    answer = linprog(-sign * np.eye(1, n + 1)[0], A_ub=sign * matrix, b_ub=sign * c[y])
    return float(answer.x[0] ** -sign)
