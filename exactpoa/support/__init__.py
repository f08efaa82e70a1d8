"""Files, encodings, progress, exit codes and the limits of commands. No theorem depends on it."""

__all__: list[str] = []
