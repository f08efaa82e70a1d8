"""The types that count as a list. Being iterable is not enough: a polynomial iterates over its
coefficients, a DataFrame over its labels, and a set in no fixed order."""

import array
import sys
from collections.abc import Iterator, KeysView, Sequence, ValuesView
from typing import Any


def is_a(value: Any, module: str, *names: str) -> bool:
    """`isinstance`, without the import: a package that is not loaded has made no object."""
    loaded = sys.modules.get(module)
    return any(isinstance(value, getattr(loaded, name, ())) for name in names)


def is_list(value: Any) -> bool:
    """Whether iterating over the value gives its members, in order."""
    if isinstance(value, str | bytes | bytearray | int | float):
        return False
    if isinstance(value, Sequence | Iterator | KeysView | ValuesView | array.array):
        return True
    if is_a(value, "numpy", "ndarray"):
        return value.ndim > 0 and not is_a(value, "numpy", "matrix")
    return (
        is_a(value, "pandas", "Series", "Index")
        or is_a(value, "pandas.api.extensions", "ExtensionArray")
        or is_a(value, "sympy", "Tuple", "Range")
    )


def unpacked(value: Any) -> Any:
    """A matrix as its rows, or as one list if it is one row or one column. Anything else as is."""
    if is_a(value, "scipy.sparse", "spmatrix", "sparray"):
        rows = value.toarray()
    elif is_a(value, "numpy", "matrix"):
        rows = value.A
    elif is_a(value, "sympy", "MatrixBase") or is_a(value, "flint", "fmpz_mat", "fmpq_mat"):
        rows = value.tolist()
    elif is_a(value, "sympy", "NDimArray"):
        return value.tolist() if value.rank() else value[()]
    else:
        return value
    if len(rows) and is_list(rows[0]) and 1 in (len(rows), len(rows[0])):
        return [member for row in rows for member in row]
    return rows
