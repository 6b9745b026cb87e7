"""A page as one HTML file that needs nothing else."""

from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined
from markupsafe import Markup

from rackwise.report.page import Page
from rackwise.support.errors import shorten
from rackwise.support.tables import printable
from rackwise.support.version import VERSION

_LONGEST_TEXT = 2000
_STYLES = ("style.css", "replay.css", "study.css")
_SCRIPTS = ("painting", "player", "camera", "painters", "timeline", "replay", "report")


def to_html(page: Page) -> str:
    environment = Environment(
        loader=FunctionLoader(_static),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["shown"] = lambda text: shorten(printable(text), _LONGEST_TEXT)
    environment.filters["kind"] = lambda block: type(block).__name__
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    charts = {name: chart.figure() for name, chart in page.charts.items()}
    return environment.get_template(page.template).render(
        page=page,
        version=VERSION,
        data={"charts": charts, "scene": page.scene, "hall": page.hall},
        style=Markup("".join(map(_static, _STYLES))),
        plotly=Markup(_plotly() if page.charts else ""),
        script=Markup("".join(_module(f"{name}.js") for name in _SCRIPTS)),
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
