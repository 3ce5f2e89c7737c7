"""The `tzap-ref` command: picks a subcommand, and turns errors into messages and exit statuses."""

import argparse
import atexit
import gc
import io
import os
import re
import signal
import sys
from collections.abc import Iterable, Sequence
from functools import partial
from importlib import import_module
from itertools import takewhile
from typing import NoReturn

from tzap_ref import TzapError, __version__
from tzap_ref.cli.common import BAD_INPUT, complain
from tzap_ref.progress import interruptible, unwind_on_termination

COMMANDS = {
    "optimize": "reduce the T-count of a circuit",
    "check": "decide whether two circuits are equivalent",
    "prove": "have z3 discharge the side condition of every merge",
    "conform": "test another optimizer, and shrink what it gets wrong",
    "vectors": "write test vectors for a port to another language",
    "collisions": "measure how often k-bit parities collide on a circuit",
    "trace": "show the analysis gate by gate",
    "explore": "edit a circuit in a browser, and watch the three domains",
    "stats": "count the gates of a circuit",
    "generate": "write a circuit from a built-in family",
    "bench": "time this project beside its peers",
}


def _parsed(argv: Sequence[str]) -> argparse.Namespace:
    """The arguments of one command. Only that command is imported."""
    name = argv[0] if argv else ""
    if name not in COMMANDS:
        _leave_with_overview(argv)
    # Until help is printed any width will do, and to ask for the terminal's is a slow import.
    parser = argparse.ArgumentParser(
        f"tzap-ref {name}",
        description=COMMANDS[name],
        formatter_class=partial(argparse.HelpFormatter, width=80),
        allow_abbrev=False,
    )
    module = import_module(f"tzap_ref.cli.{name}")
    module.add_arguments(parser)
    parser.formatter_class = argparse.HelpFormatter
    parser.set_defaults(run=module.run)
    flags = parser._option_string_actions
    for word in takewhile(lambda word: word != "--", argv[1:]):
        flag = word.partition("=")[0]
        if re.fullmatch(r"--[\w-]+", flag) and flag not in flags:
            parser.error(f"there is no option {flag}{_suggestion(flag, flags)}")
    arguments, rest = parser.parse_known_args(argv[1:])
    if rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}{_suggestion(rest[0], flags)}")
    return arguments


def _leave_with_overview(argv: Sequence[str]) -> NoReturn:
    """With no command, print the help, the version or an error."""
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
        commands.add_parser(name, help=summary)
    if not argv or argv[0].startswith("-"):
        parser.parse_args(argv[:1])
    advice = _suggestion(argv[0], COMMANDS) or f"; the commands are {', '.join(COMMANDS)}"
    parser.error(f"there is no command {argv[0]!r}{advice}")


def _suggestion(word: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    bare = {each.lstrip("-"): each for each in known}
    word = word.lstrip("-")
    close = get_close_matches(word, bare, 1) or [each for each in bare if each.startswith(word)]
    return f"; did you mean {bare[close[0]]}?" if word and close else ""


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if argv is None:
        argv = sys.argv[1:]
        _prepare_process()
    arguments = _parsed(argv)
    try:
        with interruptible():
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
    unwind_on_termination()
    # No terminal's encoding makes printing fail.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
