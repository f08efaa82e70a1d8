"""The command `export`."""

from argparse import Namespace

import exactpoa

from ..checker.core.errors import place
from ..support import files
from ..support.progress import stage
from ..support.terminal import DONE
from .common import check_ending, emit


def export(options: Namespace) -> int:
    files.check_outputs([options.output], [options.path])
    check_ending(options.output, options.to)
    stage("checking the certificate")
    result = exactpoa.verify(options.path)
    stage("writing")
    with place(f"cannot export to {options.to}"):
        text = result.export(options.to)
    emit(options.output, text)
    return DONE
