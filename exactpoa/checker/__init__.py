"""All that must be trusted. Standard library only; nothing here imports the rest of exactpoa.

Start reading at `proof.check`. The folder can be copied anywhere and run as `python -m checker`.
"""

__all__: list[str] = []
