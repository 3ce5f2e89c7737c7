"""Fails if a program written against a release could break: `compatible.py FOLDER`.

FOLDER holds the release's `tzap_ref`. griffe compares the Python names. Commands, flags and the
fields of the JSON reports are compared by running both versions.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import griffe

ROOT = Path(__file__).resolve().parents[1]
PUBLIC_MODULES = ("testing", "adapters.qiskit", "adapters.pennylane")

RUNS = (
    "optimize a.qasm --json",
    "optimize a.qasm -k 1 --seed 1 --passes fold-complement --verify --json",
    "check a.qasm b.qasm --json",
    "prove a.qasm -k 1 --seed 1 --passes fold-complement --json",
    "collisions a.qasm -k 2 --trials 10 --seed 1 --json",
    "stats a.qasm --json",
)

FLAGS = """
import argparse, importlib, json
from tzap_ref.cli.main import COMMANDS
found = []
for name in COMMANDS:
    parser = argparse.ArgumentParser()
    importlib.import_module(f"tzap_ref.cli.{name}").add_arguments(parser)
    for action in parser._actions:
        for spelling in action.option_strings or [""]:
            found += [f"{name} {spelling} {choice}".strip() for choice in action.choices or [""]]
print(json.dumps(found))
"""


class FrozenIsADataclass(griffe.Extension):
    """griffe works out the `__init__` of a dataclass, which it knows by the decorator's name."""

    def on_class_instance(self, *, cls, **_):
        for decorator in cls.decorators:
            if decorator.callable_path == "tzap_ref.frozen.frozen":
                decorator.value = griffe.ExprName("dataclasses.dataclass")


def broken_names(release, today):
    extensions = griffe.load_extensions(FrozenIsADataclass)
    old, new = (
        griffe.load("tzap_ref", extensions=extensions, search_paths=[root], try_relative_path=False)
        for root in (release, today)
    )
    for member in old.members.values():  # griffe would take every module to be public.
        member.public = member.name in old.exports
    for before, now in [(old, new), *((old[path], new[path]) for path in PUBLIC_MODULES)]:
        for change in griffe.find_breaking_changes(before, now):
            yield f"{change.obj.path}: {change.kind.value}"
        yield from (f"{name}: not exported" for name in set(before.exports) - set(now.exports))


def fields(value, path):
    yield path
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from fields(inner, f"{path}.{name}")
    elif isinstance(value, list) and value:
        yield from fields(value[0], f"{path}[]")


def flags_and_fields(root):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "a.qasm").write_text("qreg q[2]; t q;")
        Path(folder, "b.qasm").write_text("qreg q[2];")

        def printed(*words):
            environment = os.environ | {"PYTHONPATH": str(root)}
            command = [sys.executable, *words]
            done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
            assert done.stdout, done.stderr.decode()
            return json.loads(done.stdout)

        reports = {run: printed("-m", "tzap_ref", *run.split()) for run in RUNS}
        return {*printed("-c", FLAGS), *fields(reports, "")}


def breaks(release, today):
    yield from broken_names(release, today)
    gone = flags_and_fields(release) - flags_and_fields(today)
    yield from (f"{name}: gone" for name in sorted(gone))


if __name__ == "__main__":
    found = list(breaks(Path(sys.argv[1]).resolve(), ROOT))
    print("\n".join(found) or "the released interface is whole")
    sys.exit(bool(found))
