"""Charts as inline SVG."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .markup import Markup, tag

_COLOURS = 8
_WIDTH, _HEIGHT = 440, 340
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 14, 12, 44
_BAR_WIDTH = 320


@dataclass(frozen=True)
class Series:
    """`colour` stays the same for a file throughout the page."""

    name: str
    colour: int
    points: Sequence[tuple[float, float]]


def line_chart(
    series: Sequence[Series],
    titles: tuple[str, str],
    limits: tuple[float, float],
    guide: Sequence[tuple[float, float]],
    dots: bool = False,
) -> Markup:
    """Both axes start at 0. `guide` is a dashed line to read the series against."""

    def x_of(value: float) -> float:
        return _LEFT + value / limits[0] * (_WIDTH - _LEFT - _RIGHT)

    def y_of(value: float) -> float:
        return _HEIGHT - _BOTTOM - value / limits[1] * (_HEIGHT - _TOP - _BOTTOM)

    def line(points: Sequence[tuple[float, float]], kind: str) -> Markup:
        return tag(
            "polyline", points=" ".join(f"{x_of(x):.1f},{y_of(y):.1f}" for x, y in points), class_=kind
        )

    parts = []
    for x in _ticks(limits[0]):
        parts += [line([(x, 0), (x, limits[1])], "grid"), tag("text", f"{x:g}", x=x_of(x), y=y_of(0) + 16)]
    for y in _ticks(limits[1]):
        parts += [
            line([(0, y), (limits[0], y)], "grid"),
            tag("text", f"{y:g}", x=_LEFT - 6, y=y_of(y) + 4, class_="end"),
        ]
    parts += [
        tag("text", titles[0], x=x_of(limits[0] / 2), y=_HEIGHT - 6),
        tag("text", titles[1], transform=f"translate(14 {y_of(limits[1] / 2):.0f}) rotate(-90)"),
        line(guide, "guide"),
    ]
    for one in series:
        marks = (tag("circle", cx=x_of(x), cy=y_of(y), r=3) for x, y in one.points if dots)
        parts.append(tag("g", tag("title", one.name), line(one.points, "series"), marks, class_=_colour(one)))
    return tag(
        "svg", parts, viewBox=f"0 0 {_WIDTH} {_HEIGHT}", role="img", aria_label=" against ".join(titles[::-1])
    )


def legend(series: Sequence[Series]) -> Markup:
    return tag("ul", (tag("li", tag("i", class_=_colour(one)), one.name) for one in series), class_="legend")


def interval_bars(rows: Sequence[tuple[float, float | None, float | None]]) -> list[Markup]:
    """For each value with its interval, a bar from 0, all on one scale."""
    values = [0.0, *(value for row in rows for value in row if value is not None)]
    least, span = min(values), max(values) - min(values) or 1.0

    def x_of(value: float) -> float:
        return 2 + (value - least) / span * (_BAR_WIDTH - 4)

    bars = []
    for value, low, high in rows:
        left, right = sorted((x_of(0), x_of(value)))
        parts = [
            tag("rect", x=left, y=2, width=right - left, height=14),
            tag("path", d=f"M{x_of(0):.1f} 0v18", class_="zero"),
        ]
        if low is not None and high is not None:
            parts.append(tag("path", d=f"M{x_of(low):.1f} 5v8m0-4H{x_of(high):.1f}m0-4v8"))
        bars.append(tag("svg", parts, viewBox=f"0 0 {_BAR_WIDTH} 18", class_="bar", aria_hidden="true"))
    return bars


def _colour(series: Series) -> str:
    return f"c{series.colour % _COLOURS}"


def _ticks(limit: float) -> list[float]:
    power = 10 ** math.floor(math.log10(limit / 5))
    step = next(factor * power for factor in (1, 2, 5, 10) if limit / (factor * power) <= 6)
    return [round(step * count, 10) for count in range(int(limit / step + 1e-9) + 1)]
