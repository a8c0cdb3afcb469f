"""Tables for people: in a terminal, as plain text or as HTML."""

import html
import io
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np


@dataclass(frozen=True)
class TextTable:
    """Cells are text, never markup. The first `labels` columns align left, the others right."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    labels: int = 1
    left: Sequence[int] = ()
    """More columns that align left."""

    def __rich__(self) -> Any:
        from rich import box, table, text
        from rich.console import Group

        shown = table.Table(
            box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True
        )
        for i, heading in enumerate(self.headings):
            shown.add_column(
                text.Text(heading),
                justify=self._side(i),
                overflow="fold",
                no_wrap=i < self.labels,
            )
        for row in self.rows:
            shown.add_row(*map(text.Text, row))
        return Group(text.Text(self.title, style="bold"), shown) if self.title else shown

    def __str__(self) -> str:
        from rich.console import Console

        buffer = io.StringIO()
        Console(file=buffer, width=200, force_jupyter=False, color_system=None).print(self)
        return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines())

    def _side(self, column: int) -> Literal["left", "right"]:
        return "left" if column < self.labels or column in self.left else "right"

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            parts = (
                f'<{tag} style="text-align:{self._side(i)}">{html.escape(cell)}</{tag}>'
                for i, cell in enumerate(cells)
            )
            return f"<tr>{''.join(parts)}</tr>"

        caption = f"<caption>{html.escape(self.title)}</caption>" if self.title else ""
        body = "\n".join(row(cells, "td") for cells in self.rows)
        head = row(self.headings, "th")
        return f"<table>{caption}<thead>{head}</thead><tbody>{body}</tbody></table>"


def as_html(items: Iterable[str | TextTable]) -> str:
    return "\n".join(f"<p>{html.escape(i)}</p>" if isinstance(i, str) else i.html() for i in items)


def number(value: float | None, pattern: str = ".4f") -> str:
    if value is None or math.isnan(value):
        return "-"
    return format(value, ".4g" if abs(value) >= 1e7 else pattern)


def cycles(value: float) -> str:
    return number(value, ",.0f" if value >= 1000 else ".4g")


def direction(normal: Any) -> str:
    if normal is None or np.isnan(normal).any():
        return "-"
    return " ".join(f"{component:6.3f}" for component in np.round(normal, 3) + 0.0)
