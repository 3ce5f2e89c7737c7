"""A benchmark's table as a plot of seconds against gates."""

import io
import os
from pathlib import Path
from typing import Any

from tzap_ref.errors import TzapError
from tzap_ref.experiments.measure import require
from tzap_ref.experiments.table import Table
from tzap_ref.formats.output import write_chunks

_FORMATS = ("svg", "png", "pdf")
_PLOTTED = ("compare", "scaling", "symbolic")


def check_plot(experiment: str, path: str | os.PathLike[str]) -> None:
    """Refuse, before a long run, a plot that could not be made after it."""
    require("matplotlib", extra="plots")
    if experiment not in _PLOTTED:
        raise TzapError(f"{experiment} has no plot; {', '.join(_PLOTTED)} have one")
    if Path(path).suffix[1:] not in _FORMATS:
        raise TzapError(f"{path}: a plot's name must end in .{', .'.join(_FORMATS)}")


def plot(table: Table, path: str | os.PathLike[str]) -> None:
    """One series for each column of seconds. `symbolic` has linear axes, as in the paper."""
    import matplotlib
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.4, 3.8), layout="constrained")
    axes = figure.subplots()
    names = [name for name in table.rows[0] if name == "seconds" or name.endswith(" s")]
    for name, marker in zip(names, "os^v", strict=False):
        rows = [row for row in table.rows if row[name] is not None]
        style = marker if table.experiment == "compare" else f"{marker}-"
        points: list[Any] = [[row[column] for row in rows] for column in ("gates", name)]
        axes.plot(*points, style, markersize=4, label=name.removesuffix(" s"))
    scale = "linear" if table.experiment == "symbolic" else "log"
    axes.set(xlabel="gates", ylabel="seconds", xscale=scale, yscale=scale)
    axes.grid(alpha=0.3)
    if len(names) > 1:
        axes.legend()
    data, kind = io.BytesIO(), Path(path).suffix[1:]
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "tzap-ref"}):
        figure.savefig(data, format=kind, metadata={"Date": None} if kind == "svg" else None)
    write_chunks(path, [data.getvalue()])
