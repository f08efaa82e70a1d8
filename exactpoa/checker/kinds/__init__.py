"""One module for each kind of proof. Each reads its part, checks it, and words it."""

__all__: list[str] = []
