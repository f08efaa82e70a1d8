"""Statements that a certificate may add to its two bounds, one module each."""

__all__: list[str] = []
