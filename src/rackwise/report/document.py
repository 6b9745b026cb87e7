"""A page as one HTML file that needs nothing else."""

from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from rackwise.report.page import Page
from rackwise.support.errors import shorten
from rackwise.support.tables import printable
from rackwise.support.version import VERSION

_LONGEST_TEXT = 2000


def to_html(page: Page) -> str:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = lambda text: shorten(printable(text), _LONGEST_TEXT)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return environment.from_string(_static("report.html")).render(
        page=page,
        version=VERSION,
        data={"charts": [chart.figure() for chart in page.charts.values()], "scene": page.scene},
        style=Markup(_static("style.css")),
        plotly=Markup(_plotly() if page.charts else ""),
        script=Markup("".join(map(_module, ("painting.js", "player.js", "report.js")))),
    )


def _static(name: str) -> str:
    return files("rackwise.report").joinpath("static", name).read_text("utf-8")


def _module(name: str) -> str:
    """The modules become one, which needs no imports."""
    lines = _static(name).splitlines(keepends=True)
    return "".join(line for line in lines if not line.startswith("import "))


def _plotly() -> str:
    """Importing the package for this file would take half a second."""
    package = find_spec("plotly")
    assert package
    assert package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text("utf-8")
