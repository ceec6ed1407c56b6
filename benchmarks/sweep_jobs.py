"""Times a sweep of 100 walls with one local job and with two: python benchmarks/sweep_jobs.py"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import EXAMPLES, best_of, hardware, load, table

import tekkin


def main():
    deck = load(EXAMPLES / "sweep.yaml")
    deck["sweep"] = {
        "materials.concrete.fc": list(range(21, 51, 3)),
        "wall.horizontal.ratio": [n / 1000 for n in range(2, 12)],
    }
    tekkin.run(deck)  # compiles
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "walls.json").write_text(json.dumps(deck))

        def sweep(jobs):
            line = ["sweep", "walls.json", "--no-report", "--jobs", jobs, "-o", jobs]
            subprocess.run(
                [sys.executable, "-m", "tekkin", *line], cwd=folder, check=True, capture_output=True
            )

        one, two = (best_of(1, lambda jobs=jobs: sweep(jobs))[0] for jobs in "12")
    print(hardware())
    table(["One job", "Two jobs", "Ratio"], [[f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"]])


if __name__ == "__main__":
    main()
