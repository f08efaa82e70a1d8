"""All that must be trusted. Standard library only; nothing here imports the rest of exactpoa.

Start reading at `proof.check`; docs/trust.md says which files a given certificate needs.
The folder can be copied anywhere and run as `python -m checker`.
"""

__all__: list[str] = []
