"""The Python interface: run, check and open."""

import os
import time
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from .. import __version__
from ..errors import InputError, NumericalError
from ..fem.folder import FolderRecord
from ..fem.record import FORMAT, Record, Row, plain_data
from ..models.deck.source import Source, read
from ..models.deck.validation import as_data, as_yaml, validate
from ..models.studies import prepare
from ..models.study import Study
from ..solvers.lapack import single_threaded
from .result import Result

DeckLike = str | os.PathLike[str] | Mapping[str, Any]
Progress = Callable[[float, Row], None]


def run(deck: DeckLike, out: str | os.PathLike[str] | None = None, report: bool = True) -> Result:
    """Analyse a deck: a file, or a mapping with the same content.

    Files are written only if `out` names a folder. Bad input raises InputError. A run that does not
    converge returns its converged steps, with that status and a RuntimeWarning.
    """
    result = analyse(read(deck), None if out is None else Path(out), report)
    if result.summary["status"] == "not_converged":
        warnings.warn(result.summary["stop_reason"], RuntimeWarning, stacklevel=2)
    return result


def check(deck: DeckLike) -> dict[str, Any]:
    """Validate a deck, build its model and count it, without solving."""
    source = read(deck)
    return counted(source, build(source))


def open(folder: str | os.PathLike[str]) -> Result:
    """Read a result folder back."""
    return Result.read(Path(folder))


def build(source: Source) -> Study:
    deck = validate(source)
    with source.locating():
        return prepare(deck)


def counted(source: Source, study: Study) -> dict[str, Any]:
    with source.locating():
        counts = study.check()
    return plain_data(_heading(study) | counts | {"warnings": source.warnings + study.warnings})


def analyse(
    source: Source, out: Path | None, report: bool, progress: Progress | None = None
) -> Result:
    started = time.perf_counter()
    with single_threaded(), source.locating():
        study = build(source)
        study.refuse_unstable()
        record = Record(progress) if out is None else FolderRecord(out, progress)
        summary = record.summary
        summary.update(_heading(study) | study.counts() | {"seconds": 0.0})
        summary["warnings"] = source.warnings + study.warnings
        deck = as_data(study.deck)
        if not isinstance(record, FolderRecord):
            _solve(study, record, started)
            return Result.of(record, deck)
        with record:
            record.add_file("deck.yaml", as_yaml(deck))
            record.save_summary()
            _solve(study, record, started)
            record.save_summary()
            if report:
                from .report import render

                record.add_file("report.html", render(Result.read(record.folder.path)))
    return Result.read(record.folder.path)


def _solve(study: Study, record: Record, started: float) -> None:
    try:
        study.run(record)
        record.summary.update(plain_data(record.summary))
        if record.summary["status"] == "interrupted":
            record.summary["status"] = "completed"
    except NumericalError as error:
        record.drop_non_finite()
        record.stop("not_converged", f"The solver failed: {error}")
    except MemoryError:
        raise InputError("the model does not fit in memory. Use larger elements.") from None
    finally:
        record.summary["seconds"] = time.perf_counter() - started


def _heading(study: Study) -> dict[str, Any]:
    deck = study.deck
    heading = {"format": FORMAT, "version": __version__, "title": deck.title or ""}
    return heading | {
        "structure": deck.structure,
        "analysis": deck.analysis.type,
        "units": deck.units,
    }
