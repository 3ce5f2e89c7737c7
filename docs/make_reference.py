"""Writes docs/reference.md from the code: `python docs/make_reference.py`.

A test compares the page with what this would write, so it cannot drift, and every change to the
public interface shows in its diff.
"""

import argparse
import ast
import importlib
import inspect
import textwrap
from pathlib import Path

import tzap_ref
from tzap_ref.cli.main import COMMANDS

PAGE = Path(__file__).with_name("reference.md")
PUBLIC_MODULES = ("testing", "adapters.qiskit", "adapters.pennylane")
PACKAGE = Path(tzap_ref.__file__).parent

INTRODUCTION = """\
# Reference

Written from the code by `python docs/make_reference.py`. What is listed here is the public
interface, and keeps working in later releases. Every other name is private, and so is each method
or argument that deals in a `Rewrite`: those are the hooks of the built-in domains and of `trace`.

Exit status: 0 done or equivalent; 1 not equivalent, or a check failed; 2 bad input or usage;
3 undecided. A `CircuitLike` is a `Circuit`, the text of one (a `str`) or a file (a `Path`). A
`Progress` is called with a stage's name, the work done, and the total or `None`.
"""


def command_section(name: str) -> str:
    parser = argparse.ArgumentParser(add_help=False)
    importlib.import_module(f"tzap_ref.cli.{name}").add_arguments(parser)
    rows = []
    for action in parser._actions:
        value = action.metavar or "\\|".join(action.choices or [action.dest.upper()])
        spelling = ", ".join(action.option_strings) + (f" {value}" if action.nargs != 0 else "")
        meaning = (action.help or "").replace("%%", "%").replace("|", "\\|")
        rows.append(f"| `{spelling.strip()}` | {meaning} |")
    summary = COMMANDS[name][0].upper() + COMMANDS[name][1:]
    head = [f"### `tzap-ref {name}`", "", f"{summary}.", "", "| Argument | Meaning |", "|---|---|"]
    return "\n".join(head + rows)


def name_of(node: ast.stmt) -> str | None:
    return getattr(node, "name", None) or getattr(getattr(node, "target", None), "id", None)


def with_private_bases(module: str, node: ast.ClassDef) -> ast.ClassDef:
    """A private base has no entry, so what the class inherits from it is listed as its own."""
    for base in map(ast.unparse, node.bases):
        if base.startswith("_"):
            own = {None, *map(name_of, node.body)}
            inherited = definition(module, base).body
            node.body[1:1] = [member for member in inherited if name_of(member) not in own]
    return node


def definition(module: str, name: str) -> ast.stmt:
    """The statement that defines a name, found without importing, so that no extra is needed."""
    path = PACKAGE.parent.joinpath(*module.split("."))
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for node in tree.body:
        if name == name_of(node):
            return with_private_bases(module, node) if isinstance(node, ast.ClassDef) else node
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) == name:
            return node
    for node in ast.walk(tree):
        for alias in node.names if isinstance(node, ast.ImportFrom) else ():
            if name == (alias.asname or alias.name):
                return definition(str(node.module), alias.name)
    raise LookupError(f"{module} does not define {name}")


def exported_as(module: str, name: str) -> ast.stmt:
    """The definition. Users get the engine's rules and folding's hooks as the one `Domain`."""
    node = definition(module, name)
    if name == "Domain":
        rules = definition("tzap_ref.engine", name)
        node.bases, node.body[1:1] = rules.bases, rules.body[1:]
    return node


def outline(node: ast.stmt) -> list[str]:
    """The definition without its bodies, its examples and its private members."""
    if not isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [ast.unparse(node).partition(" = field(")[0]]
    notes = inspect.cleandoc(ast.get_docstring(node) or "").partition(">>>")[0].strip()
    inside = [f"# {line}".rstrip() for line in notes.splitlines()]
    if isinstance(node, ast.ClassDef):
        bases = [base for base in map(ast.unparse, node.bases) if not base.startswith("_")]
        head = f"class {node.name}" + (f"({', '.join(bases)})" if bases else "")
        for member in node.body:
            name = name_of(member) or "_"
            if name == "__init__" or not name.startswith("_"):
                inside += outline(member)
    else:
        kinds = [f"@{kind} " for kind in map(ast.unparse, node.decorator_list) if "." not in kind]
        returns = f" -> {ast.unparse(node.returns)}" if node.returns else ""
        head = f"{''.join(kinds)}def {node.name}({ast.unparse(node.args)}){returns}"
    lines = textwrap.wrap(head, 92, subsequent_indent=" " * 8, break_on_hyphens=False)
    return lines + [f"    {line}" for line in inside]


def module_section(module: str) -> str:
    exported = definition(module, "__all__")
    assert isinstance(exported, ast.Assign)
    entries = [
        "\n".join([f"### `{name}`", "", "```text", *outline(exported_as(module, name)), "```"])
        for name in ast.literal_eval(exported.value)
    ]
    return "\n\n".join([f"## `{module}`", *entries]).replace("FoldingDomain", "Domain")


def reference() -> str:
    modules = ["tzap_ref", *(f"tzap_ref.{name}" for name in PUBLIC_MODULES)]
    sections = ["## Commands", *map(command_section, COMMANDS), *map(module_section, modules)]
    return INTRODUCTION + "\n" + "\n\n".join(sections) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
