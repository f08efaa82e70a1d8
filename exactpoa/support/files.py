"""Writing files so that a fault leaves the old one whole."""

import os
import shutil
from contextlib import suppress

from ..checker.core.errors import InputError

FilePath = str | os.PathLike[str]


def write(path: FilePath, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe stays in place
            with open(path, "wb") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None


def _replace(target: str, data: bytes) -> None:
    draft = os.path.join(os.path.dirname(target), f".exactpoa-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def make_folder(path: FilePath) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {os.fspath(path)}: {error.strerror}") from None


def check_outputs(outputs: list[str | None], inputs: list[str]) -> None:
    """Before long work: each output has a folder, and would overwrite no input or other output."""
    taken = {os.path.realpath(path) for path in inputs if os.path.isfile(path)}
    for path in outputs:
        if path is None:
            continue
        real = os.path.realpath(path)
        if os.path.isdir(real):
            raise InputError(f"cannot write {path!r}: it is a folder")
        if not os.path.isdir(os.path.dirname(real)):
            raise InputError(f"cannot write {path}: its folder does not exist")
        if real in taken:
            raise InputError(f"cannot write {path}: this command also reads or writes it")
        taken.add(real)
