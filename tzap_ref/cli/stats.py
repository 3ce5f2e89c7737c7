"""`tzap-ref stats`."""

import argparse
from dataclasses import asdict

from tzap_ref import stats
from tzap_ref.cli import common


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_input(parser)
    common.add_no_snap(parser)
    common.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    counts = asdict(stats(arguments.input, snap_angles=arguments.snap_angles))
    if arguments.json:
        common.print_json(counts)
    else:
        print(common.table((name, f"{value:,}") for name, value in counts.items()))
    return common.DONE
