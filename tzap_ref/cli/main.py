"""The `tzap-ref` command: picks a subcommand, and turns errors into messages and exit statuses."""

import argparse
import atexit
import gc
import io
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from tzap_ref import TzapError, __version__
from tzap_ref.cli.common import BAD_INPUT, complain

COMMANDS = {
    "optimize": "reduce the T-count of a circuit",
    "check": "decide whether two circuits are equivalent",
    "prove": "have z3 discharge the side condition of every merge",
    "conform": "test another optimizer, and shrink what it gets wrong",
    "vectors": "write test vectors for a port to another language",
    "collisions": "measure how often k-bit parities collide on a circuit",
    "trace": "show the analysis gate by gate",
    "stats": "count the gates of a circuit",
    "generate": "write a circuit from a built-in family",
    "bench": "time this project beside its peers",
}


def build_parser(wanted: Sequence[str] = tuple(COMMANDS)) -> argparse.ArgumentParser:
    """The parser. Only the `wanted` commands are imported and get their arguments."""
    parser = argparse.ArgumentParser(
        prog="tzap-ref",
        description="T-gate optimization via random abstraction (arXiv:2605.13929).",
        epilog="Exit status: 0 done or equivalent; 1 not equivalent, or a check failed; "
        "2 bad input or usage; 3 undecided.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tzap-ref {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in wanted:
            module = import_module(f"tzap_ref.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if argv is None:
        argv = sys.argv[1:]
        _prepare_process()
    arguments = build_parser(argv[:1]).parse_args(argv)
    try:
        status: int = arguments.run(arguments)
        sys.stdout.flush()
    except TzapError as error:
        complain(str(error))
        return BAD_INPUT
    except MemoryError:
        complain("out of memory")
        return BAD_INPUT
    except KeyboardInterrupt:
        complain("interrupted")
        return 128 + signal.SIGINT
    except OSError as error:
        # Whatever is still buffered cannot be written either; do not let Python try at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141  # What a shell reports for SIGPIPE.
        complain(str(error))
        return BAD_INPUT
    return status


def _prepare_process() -> None:
    """Settings that suit a process of our own, and would be rude in someone else's."""
    # Circuits are millions of objects with no cycles: look for cycles rarely, and not at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # A termination unwinds like Ctrl-C, and no terminal's encoding makes printing fail.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
