"""The search for a theorem over a range of parameters. Start at `solve`."""

__all__: list[str] = []
