"""Every speed target beside its peer, in one table: python benchmarks/speed.py [PART ...]

It takes about twelve minutes, most of them for the peer's finer wall.
docs/performance.md says what to install.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from timing import EXAMPLES, best_of, hardware, load, table

HERE = Path(__file__).parent
IMPORT = [sys.executable, "-c", "import numba, scipy.sparse.linalg"]
MEASURED = """import gc, json, re, sys, tekkin
def peak():
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
def run(deck):
    gc.collect()
    return tekkin.run(deck).summary
deck, small = map(json.loads, sys.argv[1:])
run(small)
before = peak()
found = min(run(deck), run(deck), key=lambda summary: summary["seconds"])
print(json.dumps(found | {"peak": peak(), "added": peak() - before}))"""


def seconds(value):
    return f"{value:.3g} s" if value >= 0.1 else f"{1e3 * value:.3g} ms"


def faster(work, ours, peer, theirs, target):
    return [
        work,
        seconds(ours),
        f"{peer} {seconds(theirs)}",
        f"{theirs / ours:.1f} × as fast",
        f"{target} ×",
    ]


def slower(work, ours, peer, theirs, target):
    return [
        work,
        seconds(ours),
        f"{peer} {seconds(theirs)}",
        f"{ours / theirs:.1f} × as long",
        f"{target} × at most",
    ]


def walls():
    from wall_opensees import compare

    for size in (100, 50):
        ours, _, theirs, _, reached = compare(HERE / "wall.yaml", size)
        peer = "OpenSeesPy" + f", for {reached:.0%} of the path," * (reached < 0.999)
        yield faster(f"Wall, mesh size {size}", ours, peer, theirs, 30)


def block():
    from block_calculix import compare

    ours, _, theirs, _ = compare()
    yield faster("32,000 bricks, model building included", ours, "CalculiX", theirs, 4)


def core():
    import kernels

    for name, counts in (("45,000 quads", (150, 300)), ("8,192 bricks", (16, 16, 32))):
        ours, theirs = kernels.assembly(*counts)
        yield faster(f"Stiffness of {name}, distorted", ours, "scikit-fem", theirs, 30)
    ours, theirs = kernels.bandwidth()
    yield [
        "The sparse product",
        f"{ours / 1e9:.0f} GB/s",
        f"a plain sum {theirs / 1e9:.0f} GB/s",
        f"{ours / theirs:.0%}",
        "70%",
    ]
    ours, theirs = kernels.factorisation()
    yield slower("Factorising 150 × 300 quads", ours, "CHOLMOD", theirs, 2)


def alone(deck, small):
    """The summary and memory of a run in a new process. The small deck loads the kernels."""
    line = [sys.executable, "-c", MEASURED, json.dumps(deck), json.dumps(small)]
    return json.loads(subprocess.check_output(line))


def growth():
    small, large = load(HERE / "block.yaml"), load(HERE / "block.yaml")
    large["model"]["grid"]["divisions"] = [43, 43, 172]
    a, b = alone(small, small), alone(large, small)
    work = f"{b['unknowns']:,} unknowns, in {b['peak'] / 1e9:.1f} GB (target 3 GB)"
    yield slower(work, b["seconds"], "32,000 bricks", a["seconds"], 15)
    wall = load(HERE / "wall.yaml")
    a, b = (
        alone(wall | {"mesh": {"size": size}}, wall | {"mesh": {"size": 600}})
        for size in (100, 31.5)
    )
    ours, theirs = (
        f"{s['elements']:,} elements: {seconds(s['seconds'])}, "
        f"{s['iterations']:,} iterations, +{s['added'] / 1e6:.0f} MB"
        for s in (b, a)
    )
    yield ["A finer wall", ours, theirs, f"{b['seconds'] / a['seconds']:.0f} × as long", ""]


def start():
    with tempfile.TemporaryDirectory() as folder:
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
        environment["NUMBA_CACHE_DIR"] = folder

        def timed(runs, line):
            options = {"cwd": folder, "env": environment, "check": True, "capture_output": True}
            return best_of(runs, lambda: subprocess.run(line, **options))[0]

        run = [sys.executable, "-m", "tekkin", "run", EXAMPLES / "wall.yaml", "--no-report"]
        first, later, bare = timed(1, run), timed(7, run), timed(7, IMPORT)
    yield slower("`tekkin run wall.yaml --no-report`", later, "importing numba and SciPy", bare, 4)
    yield slower("The same, the first time", first, "that import", bare, 40)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (walls, block, core, growth, start)}
    rows = [row for name in sys.argv[1:] or parts for row in parts[name]()]
    print(hardware())
    table(["Work", "Tekkin", "Beside", "Ratio", "Target"], rows)
