"""HTML in which text stays text: any plain string is escaped on its way in."""

from collections.abc import Iterable
from html import escape

from ..tables import Table


class Markup(str):
    """Text that is already HTML."""


def tag(name: str, *content: str | Iterable[str], **attributes: object) -> Markup:
    """`class_` and `stroke_width` stand for `class` and `stroke-width`."""
    values = {
        key: f"{value:.1f}" if isinstance(value, float) else str(value) for key, value in attributes.items()
    }
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{escape(value)}"' for key, value in values.items()
    )
    parts = (part for item in content for part in ([item] if isinstance(item, str) else item))
    inner = "".join(part if isinstance(part, Markup) else escape(part) for part in parts)
    return Markup(f"<{name}{written}>{inner}</{name}>")


def table_markup(table: Table) -> Markup:
    def row(cell_tag: str, cells: Iterable[str]) -> Markup:
        kinds = ["name"] * table.names + ["figure"] * len(table.header)
        return tag("tr", (tag(cell_tag, cell, class_=kind) for cell, kind in zip(cells, kinds, strict=False)))

    body = tag("tbody", (row("td", cells) for cells in table.rows))
    return tag("div", tag("table", tag("thead", row("th", table.header)), body), class_="wide")
