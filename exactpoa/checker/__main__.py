"""The checker on its own: `python -m exactpoa.checker CERT ...`."""

import argparse
import sys

from . import command, terminal

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="checker", description="Check exactpoa certificates.")
    command.add_arguments(parser)
    sys.exit(terminal.run(lambda: command.verify(parser.parse_args())))
