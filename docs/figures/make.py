"""Draws the figures of the course and the README: `python docs/figures/make.py`.

Every value in them is computed by the library, from fixed draws or a fixed seed, so the files are
the same on every run.
"""

from itertools import product
from pathlib import Path

from tzap_ref import Circuit, ConcreteDomain, H, collisions, interpret, parse, trace
from tzap_ref.explain.drawing import Layout, arc_shapes
from tzap_ref.explain.excerpt import excerpt
from tzap_ref.explain.markup import BAD, FAINT, INK, PAPER, VALUE, figure, node, serialized
from tzap_ref.explain.plot import collision_plot

SWAP = "qreg q[2]; t q[0]; cx q[0],q[1]; cx q[1],q[0]; cx q[0],q[1]; t q[1];"
TRAP = ["t", "h", "t", "x", "t", "h", "z", "h", "t"]


def swap():
    """The example of arXiv:2605.13929, with its draws."""
    return trace(SWAP, k=3, draws=[0b101, 0b011]).svg()


def paths():
    """The four paths from 0 through H and H."""
    once = interpret(Circuit(1, [H(0)]), ConcreteDomain())
    xs, ys = (40, 160, 280), (56, 146)
    shapes = [node("text", "H", x=x + 60, y=26, fill=INK, font_weight=600) for x in xs[:2]]
    for column, before, after in product((0, 1), repeat=3):
        if column == 0 and before == 1:
            continue
        negative = once.amplitude(before, after) < 0
        x, y, rise = xs[column], ys[before], ys[after] - ys[before]
        colour = BAD if negative else VALUE
        label_x, label_y = (x + 60, y + (18 if before else -8))
        if rise:
            label_x, label_y = x + 56, y + rise * 0.23 + 4
        shapes += [
            node("path", d=f"M{x} {y}l120 {rise}", stroke=colour, stroke_width=1.6),
            node("text", "−" * bool(negative) + "1/√2", x=label_x, y=label_y, fill=colour),
        ]
    for x, bit in [(xs[0], 0), *product(xs[1:], (0, 1))]:
        shapes += [
            node("circle", cx=x, cy=ys[bit], r=14, fill=PAPER, stroke=FAINT),
            node("text", str(bit), x=x, y=ys[bit] + 4.5, fill=INK),
        ]
    for bit in (0, 1):
        weights = [once.amplitude(0, middle) * once.amplitude(middle, bit) for middle in (0, 1)]
        text = f"{weights[0]} + {weights[1]} = {sum(weights)}".replace("+ -", "− ")
        shapes.append(node("text", text, x=306, y=ys[bit] + 4.5, fill=INK, text_anchor="start"))
    return serialized(figure("The paths from 0 through two H gates", (0, 0, 420, 184), *shapes))


def birthday():
    """A T gate on each of 23 wires."""
    results = [collisions("qreg q[23]; t q;", k, trials=1000, seed=1) for k in range(5, 17)]
    return serialized(collision_plot(results))


def trap():
    """Two merges that amplitudes allow one at a time, with the gates numbered."""
    circuit = parse("qreg q[1];" + "".join(f"{gate} q[0];" for gate in TRAP))
    layout = Layout(excerpt(circuit, len(TRAP), 1, lowered=True), label_characters=2)
    steps = range(1, len(TRAP) + 1)
    arcs = [arc_shapes(layout.arc(*arc), false=False) for arc in ((1, 7, 0), (3, 9, 3))]
    return serialized(layout.picture(*map(layout.gate, steps), *arcs, layout.numbers()))


FIGURES = {f"{draw.__name__}.svg": draw for draw in (swap, paths, birthday, trap)}

if __name__ == "__main__":
    for name, draw in FIGURES.items():
        Path(__file__).with_name(name).write_bytes(f"{draw()}\n".encode())
