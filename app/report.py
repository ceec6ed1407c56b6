"""report.html: one file that opens offline."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..models.deck.validation import as_yaml
from . import summary as words
from .result import Result


def render(result: Result) -> str:
    loader = FileSystemLoader(Path(__file__).parent / "templates")
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined)
    page = environment.get_template("report.html")
    return page.render(summary=result.summary, words=words, deck=as_yaml(result.deck))
