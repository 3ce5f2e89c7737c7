"""Every example in the README and in docs/ runs, and prints what the page says it prints.

A page runs in a folder of its own, block by block. `pycon` blocks are doctests, `python` blocks
are executed, and in a `console` block each `$ ` line goes to bash. `...` matches any text.
"""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def run_console(block, where):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    before, *steps = re.split(r"^\$ ", block, flags=re.MULTILINE)
    assert steps and not before, f"{where}: a console block starts with a command"
    for step in steps:
        command, expected = re.split(r"(?<!\\)\n", step, maxsplit=1)
        printed = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"PATH": path, "COLUMNS": "100"},
        ).stdout
        assert doctest.OutputChecker().check_output(expected.strip(), printed.strip(), FLAGS), (
            f"{where}: $ {command}\nprinted:\n{printed}\nexpected:\n{expected}"
        )


def run_pycon(block, where, names):
    test = doctest.DocTestParser().get_doctest(block, names, where, None, 0)
    report = []
    outcome = doctest.DocTestRunner(optionflags=FLAGS, verbose=False).run(
        test, out=report.append, clear_globs=False
    )
    assert outcome.attempted and not outcome.failed, "".join(report)
    names.update(test.globs)


@each_page
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for modules in re.findall(r"^<!-- requires: (.*) -->$", text, re.MULTILINE):
        for module in modules.split(","):
            pytest.importorskip(module.strip())
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__main__"}
    for match in BLOCK.finditer(text):
        language, block = match.groups()
        where = f"{page.name}:{text.count(chr(10), 0, match.start()) + 1}"
        assert language, f"{where}: a block must say what it is"
        if language == "console":
            run_console(block, where)
        elif language == "pycon":
            run_pycon(block, where, names)
        elif language == "python":
            exec(compile(block, where, "exec"), names)


def anchors(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    headings = re.findall(r"^#+ (.*)$", prose, re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
