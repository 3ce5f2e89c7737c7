"""Argument parsing and printing. A command's module has `add_arguments` and `run`."""
