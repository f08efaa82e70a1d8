"""One concrete game, and the checks of what is said about it. Standard library only."""

__all__: list[str] = []
