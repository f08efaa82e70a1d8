"""What every certificate needs: numbers, formulas, classes and the shape of the file."""

__all__: list[str] = []
