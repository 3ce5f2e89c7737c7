"""What the commands share: exit statuses, arguments and printing."""

import argparse
import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from tzap_ref.domains.draws import DEFAULT_K
from tzap_ref.errors import TzapError
from tzap_ref.optimizer.pipeline import DEFAULT_PASSES, PASS_NAMES

DONE, FAILED, BAD_INPUT, UNDECIDED = range(4)


def add_input(parser: argparse.ArgumentParser, name: str = "input", metavar: str = "IN") -> None:
    parser.add_argument(
        name, metavar=metavar, type=Path, help="an OpenQASM or .qc file, or - for standard input"
    )


def add_k(parser: argparse.ArgumentParser) -> None:
    meaning = f"bits in a parity (default {DEFAULT_K})"
    parser.add_argument("-k", metavar="BITS", type=int, default=DEFAULT_K, help=meaning)


def add_seed(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--seed", metavar="N", type=int, help="the seed (default: from the operating system)"
    )


def add_draws(parser: argparse.ArgumentParser) -> None:
    """-k, --seed and --draws, for `parse_draws`."""
    add_k(parser)
    parser.set_defaults(k=None)
    add_seed(parser)
    parser.add_argument(
        "--draws",
        metavar="BITS,BITS,...",
        help="use these in place of a seed, such as 101,011: one for each qubit, then one for "
        "each H; their length is k",
    )


def add_passes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--passes",
        metavar="P,P,...",
        help=f"any of {', '.join(PASS_NAMES)} (default {','.join(DEFAULT_PASSES)})",
    )


def add_zero(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--zero",
        metavar="WIRES",
        help="wires that start in |0>, such as 3,5-9,anc, or all, or the ancillas of a .qc file",
    )


def add_no_snap(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--no-snap-angles",
        dest="snap_angles",
        action="store_false",
        help="read 0.7853981633974483 and the like as written, not as multiples of pi/4",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the report as one JSON object")


def parse_draws(text: str | None, k: int | None) -> tuple[int | None, list[int] | None]:
    """k and the draws, from `--draws` and `-k`. Either option may have been left out."""
    if text is None:
        return k, None
    words = [word.strip() for word in text.split(",")]
    k = len(words[0]) if k is None else k
    for word in words:
        if not re.fullmatch("[01]+", word):
            raise TzapError(f"--draws: {word!r} is not a string of 0s and 1s")
        if len(word) != k:
            raise TzapError(f"--draws: {word} has {len(word)} bits, but k is {k}")
    return k, [int(word, 2) for word in words]


def spare_input(source: Path | None, target: str | None, what: str) -> None:
    """Refuse to write `what`, which is no circuit, over the circuit that it is made from."""
    if source is None or target in (None, "-"):
        return
    with suppress(OSError, ValueError):
        read = os.fstat(sys.stdin.fileno()) if str(source) == "-" else source.stat()
        if Path(target).is_file() and os.path.samestat(read, Path(target).stat()):
            raise TzapError(f"{target}: this is the input; {what} would take the circuit's place")


def table(rows: Iterable[tuple[str, object]]) -> str:
    """A report: each name and its value on a line."""
    return "\n".join(f"{name:<16}{value}" for name, value in rows)


def columns(rows: Sequence[Sequence[str]]) -> str:
    """A table with its columns aligned."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def printable(text: str) -> str:
    """Somebody else's text, with no control character left in it."""
    return "".join(character if character.isprintable() else "?" for character in text)


def print_json(report: dict[str, Any], stream: TextIO | None = None) -> None:
    import json

    print(json.dumps(report, indent=2, allow_nan=False), file=stream)


def complain(message: str) -> None:
    print(message, file=sys.stderr)
