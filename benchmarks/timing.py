"""What the benchmarks share: timing, the hardware, and tables."""

import os
import platform
import time
from pathlib import Path

from ruamel.yaml import YAML

EXAMPLES = Path(__file__).parent.parent / "examples"


def best_of(runs, function):
    """The shortest time of some runs, and what the last returned."""
    times = []
    for _ in range(runs):
        started = time.perf_counter()
        value = function()
        times.append(time.perf_counter() - started)
    return min(times), value


def load(path):
    return YAML(typ="safe").load(Path(path).read_text("utf-8"))


def hardware():
    processor = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists():
        names = [line for line in info.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(":")[2].strip() if names else processor
    system = f"{platform.system()}, Python {platform.python_version()}"
    return f"{processor}, {os.cpu_count()} cores, {system}"


def table(header, rows):
    """Print a Markdown table."""
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(map(str, row)) + " |")
    print()
