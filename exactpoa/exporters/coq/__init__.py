"""A theorem as one Coq file that needs only Coq's standard library. See docs/coq.md."""

from .document import render

__all__ = ["render"]
