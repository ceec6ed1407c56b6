"""Compares Tekkin with the examples of Morino, Kawaguchi and Suzuki.

python benchmarks/buckling.py FILE

FILE is the JSON list of their frames, with the published loads.
"""

import json
import sys
from pathlib import Path

from timing import table

import tekkin


def deck_of(frame):
    tables = {
        name: [[{"I": I} for I in row] for row in frame[f"{name[:-1]}_I"]]
        for name in ("columns", "beams")
    }
    keys = {
        "spans": frame["spans"],
        "storeys": frame["storey_heights"],
        "axial_forces": frame["axial_ratio"],
    }
    return {
        "units": "N-mm",
        "materials": {"steel": {"type": "elastic", "E": frame["E"]}},
        "frame": keys | tables | {"material": "steel", "base": frame["base"]},
        "analysis": {"type": "buckling"},
    }


def main(path):
    rows = []
    for frame in json.loads(Path(path).read_text("utf-8"))["examples"]:
        summary, paper = tekkin.run(deck_of(frame)).summary, frame["published"]
        estimates = summary["estimates"]
        ours = {"exact": summary["critical_load"], "swc": estimates["swc"]}
        ours |= {"partial_by_rules": estimates["partial"], "approximate": estimates["approximate"]}
        cells = [
            f"{v / 1e3:.1f}" + (f" ({v / paper[k] - 1:+.2%})" if k in paper else "")
            for k, v in ours.items()
        ]
        rows.append([frame["id"].removeprefix("example_").replace("_", " "), *cells])
    table(["Example", "Exact, kN", "SWC", "Partial frame", "Approximate"], rows)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
