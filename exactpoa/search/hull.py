"""Where values[y] - slope * y is least on a prefix, in O(log n) for any prefix and any values.

The checker finds its worst rows by other code, so that one slip cannot both make and accept a
false proof.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

from flint import fmpq


class PrefixHulls:
    """The lower convex hulls of all prefixes, as one tree: the path from y to 0 is that of 0..y."""

    def __init__(self, values: Sequence[fmpq]) -> None:
        self.slopes = [values[0], *(b - a for a, b in pairwise(values))]  # of the edge into y
        self.convex = all(a <= b for a, b in pairwise(self.slopes[1:]))
        self.parent, self.jump, depth = [0], [0], [0]
        for y in () if self.convex else range(1, len(values)):
            parent = y - 1
            while parent and self.slopes[parent] >= self.slopes[y]:
                parent = self.parent[parent]
                self.slopes[y] = (values[y] - values[parent]) / (y - parent)
            # Jumps of length 2^i - 1 (skew-binary) let a path be bisected with one pointer a node.
            first = self.jump[parent]
            double = depth[parent] - depth[first] == depth[first] - depth[self.jump[first]]
            self.parent.append(parent)
            self.jump.append(self.jump[first] if double else parent)
            depth.append(depth[parent] + 1)

    def lowest(self, end: int, slope: fmpq) -> int:
        slopes = self.slopes
        if not end or slopes[end] <= slope:
            return end
        if self.convex:
            return bisect_right(slopes, slope, 1, end) - 1
        while end and slopes[end] > slope:
            far = self.jump[end]
            end = far if far and slopes[far] > slope else self.parent[end]
        return end
