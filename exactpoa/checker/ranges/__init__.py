"""Theorems over a range of parameters. No other certificate loads this folder.

Start at `proof`. The first parameter is p, the second q, and r is the square root of Δ(p).
"""

__all__: list[str] = []
