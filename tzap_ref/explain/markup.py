"""SVG and HTML, built as trees.

Invariant: text becomes markup only in `serialized`, which escapes it. So a name from a file can
never be taken for a tag.

Figures carry their colours as attributes, on a card of their own, and so read the same on any
background. The page's style sheet overrides them by class for dark mode.
"""

from xml.etree.ElementTree import Element, tostring

PAPER, INK, FAINT, RULE = "#ffffff", "#1c2330", "#5d6879", "#d5dae3"
VALUE, GOOD, BAD, TINT = "#1558c0", "#0b7a55", "#c62839", "#fff3d6"
SANS = "system-ui, -apple-system, 'Segoe UI', Helvetica, Arial, sans-serif"
MONO = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace"


def node(tag: str, *content: Element | str, **attributes: str | float) -> Element:
    """An element holding elements, or text. `class_` is `class`; `font_size` is `font-size`."""
    element = Element(tag)
    for name, value in attributes.items():
        text = value if isinstance(value, str) else number(value)
        element.set(name.rstrip("_").replace("_", "-"), text)
    element.extend(part for part in content if not isinstance(part, str))
    element.text = "".join(part for part in content if isinstance(part, str))
    return element


def number(value: float) -> str:
    """A coordinate, to a tenth of a pixel."""
    return f"{value:.1f}".removesuffix(".0")


def svg(label: str, box: tuple[float, float, float, float], *content: Element) -> Element:
    """A picture of the region `box`: left, top, width and height."""
    return node(
        "svg",
        *content,
        xmlns="http://www.w3.org/2000/svg",
        viewBox=" ".join(map(number, box)),
        width=box[2],
        height=box[3],
        role="img",
        aria_label=label,
        font_family=SANS,
        font_size=13,
        text_anchor="middle",
    )


def figure(label: str, box: tuple[float, float, float, float], *content: Element) -> Element:
    """`svg`, on a card."""
    left, top, width, height = box
    card = node("rect", x=left + 0.5, y=top + 0.5, width=width - 1, height=height - 1, rx=8)
    card.attrib |= {"class": "card", "fill": PAPER, "stroke": RULE}
    return svg(label, box, card, *content)


def serialized(element: Element) -> str:
    """The markup. Every element has an end tag, so that it is right both as XML and as HTML."""
    return tostring(element, encoding="unicode", short_empty_elements=False)
