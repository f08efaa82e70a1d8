"""Users' files, formulas and Python objects, read into the checker's statement types."""

__all__: list[str] = []
