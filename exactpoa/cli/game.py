"""The command `game`."""

from argparse import Namespace

import exactpoa

from ..support.terminal import DONE
from .common import show


def game(options: Namespace) -> int:
    result = exactpoa.analyze_game(options.path)
    show(result.to_dict() if options.json else result)
    return DONE
