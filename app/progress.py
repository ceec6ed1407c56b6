"""What the terminal shows, on standard error, while Tekkin works."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from numba.core import event


class _Compiling(event.Listener):
    said = False

    def on_start(self, compilation: Any) -> None:
        # Numba compiles a few helpers of its own even when every kernel comes from the cache.
        module = compilation.data["dispatcher"].py_func.__module__ or ""
        if not self.said and module.startswith(__name__.partition(".")[0] + "."):
            self.said = True
            print(
                "Compiling the kernels that this deck needs. Later runs skip this.", file=sys.stderr
            )

    def on_end(self, compilation: Any) -> None:
        pass


def compile_notice() -> Any:
    return event.install_listener("numba:compile", _Compiling())


@contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float, dict[str, Any]], None] | None]:
    """Yields a function that moves the bar to a share, or None where no one is watching."""
    with compile_notice():
        if not sys.stderr.isatty():
            yield None
            return
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

        label, note = (
            TextColumn(t, markup=False) for t in ("{task.description}", "{task.fields[note]}")
        )
        columns = (label, BarColumn(), TaskProgressColumn(), note)
        with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(name, total=None, note="")

            def move(share: float, row: dict[str, Any]) -> None:
                note = f"load {row['load']:.5g}" if "load" in row else ""
                bar.update(task, completed=share, total=1.0, note=note)

            yield move
