"""A draft as a picture within a page. The page's style sheet gives each layer its colour."""

from collections.abc import Iterator

from markupsafe import Markup, escape

from rackwise.report.hall.drafts import Dimension, Draft, Rectangle

_STEP, _EDGE = 21, 6  # pixels between two ranks of dimensions, and around the picture
_LETTER, _FINEST_RULING = 6.1, 2.5  # pixels


def scale_for(draft: Draft, width: float, height: float) -> float:
    """Returns the pixels for a metre with which the draft fits into so many pixels."""
    left, below = _margins(draft)
    across, up = draft.extent
    return min((width - left - _EDGE) / across, (height - below - _EDGE) / up)


def to_svg(draft: Draft, scale: float) -> Markup:
    (left, below), (across, up) = _margins(draft), draft.extent
    width, height = left + scale * across + _EDGE, _EDGE + scale * up + below
    parts = [part for each in draft.rectangles for part in _rectangle(each, scale)]
    # The walls are drawn once more on top, since a design that does not fit covers them.
    walls = [each._replace(layer="wall") for each in draft.rectangles if each.layer == "hall"]
    parts += [part for each in walls for part in _rectangle(each, scale)]
    parts += [_label(each, scale) for each in draft.rectangles if each.label]
    parts += [_dimension(each, scale) for each in draft.dimensions]
    return Markup(
        f'<svg class="draft" role="img" aria-label="{escape(draft.title)}" width="{width:.0f}"'
        f' viewBox="{-left} {below - height:.1f} {width:.1f} {height:.1f}">{"".join(parts)}</svg>'
    )


def metres(length: float) -> str:
    """Returns a length to the centimetre, without zeros at its end."""
    return f"{round(length, 2):,.10g}"


def _margins(draft: Draft) -> tuple[int, int]:
    def margin(is_upright: bool) -> int:
        ranks = [each.rank + 1 for each in draft.dimensions if each.is_upright == is_upright]
        return _EDGE + _STEP * max(ranks, default=0)

    return margin(True), margin(False)


def _rectangle(shape: Rectangle, scale: float) -> Iterator[str]:
    x, y = scale * shape.left, -scale * (shape.bottom + shape.height)
    width, height = scale * shape.width, scale * shape.height
    yield (
        f'<rect class="{shape.layer}" x="{x:.1f}" y="{y:.1f}" width="{width:.1f}"'
        f' height="{height:.1f}"/>'
    )
    lines = [f"M{x + at:.1f} {y:.1f}v{height:.1f}" for at in _ruling(width, shape.columns)]
    lines += [f"M{x:.1f} {y + at:.1f}h{width:.1f}" for at in _ruling(height, shape.rows)]
    if lines and shape.layer == "slots":
        yield f'<path class="ruling" d="{"".join(lines)}"/>'


def _ruling(size: float, count: int) -> list[float]:
    return [at * size / count for at in range(1, count)] if size / count > _FINEST_RULING else []


def _label(shape: Rectangle, scale: float) -> str:
    if scale * shape.width < 8 * len(shape.label) or scale * shape.height < 10:
        return ""
    x, y = shape.left + 0.4 * shape.width, shape.bottom + shape.height / 2
    place = f'x="{scale * x:.1f}" y="{3 - scale * y:.1f}"'
    return f'<text class="name" {place}>{escape(shape.label)}</text>'


def _dimension(measure: Dimension, scale: float) -> str:
    """Returns a line with its ticks, and with as much of its text as has room."""
    start, end = scale * measure.start, scale * measure.end
    away = _STEP * (measure.rank + 1)
    y = 12 - away if measure.is_upright else away
    size = metres(measure.end - measure.start)
    texts = (f"{measure.name} {size} m".strip(), size)
    text = next((each for each in texts if _LETTER * len(each) <= end - start + 2), "")
    turn = ' transform="rotate(-90)"' if measure.is_upright else ""
    return (
        f'<g class="dimension"{turn}><path d="M{start:.1f} {y - 3}v6m0 -3H{end:.1f}m0 -3v6"/>'
        f'<text x="{(start + end) / 2:.1f}" y="{y - 4}">{escape(text)}</text></g>'
    )
