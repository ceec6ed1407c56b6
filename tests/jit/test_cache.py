"""A damaged cache costs one compilation, and nothing else."""

import runpy
import subprocess
import sys

import pytest

SOURCE = "from tekkin.jit import kernel\n\n@kernel\ndef cube(x):\n    return x**3\n"
ALLOCATING = """import sys
import numpy as np
from tekkin.jit import kernel

@kernel
def roots(n):
    return np.sqrt(np.ones(n) * n)

print(roots(4)[0])
try:
    roots(-1)
except ValueError:
    print("refused", "numba.np.polynomial.polynomial_core" in sys.modules)
"""
CALLING = """import sys
import numpy as np
from tekkin.jit import kernel

@kernel
def ones(n):
    return np.ones(n)

ones(2)
print("numba.np.arrayobj" in sys.modules)
(result,) = ones.overloads.values()
address = result.library.get_pointer_to_function(result.fndesc.llvm_func_name)
print(len(ones.stats.cache_hits), address > 0, kernel(lambda n: ones(n).sum(), cache=False)(3))
"""
DAMAGE = {
    "empty": lambda data: b"",
    "torn": lambda data: data[: len(data) // 2],
    "zeros": lambda data: bytes(len(data)),
    "holed": lambda data: data[:100] + bytes(64) + data[164:],
}


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_and_mended(tmp_path, monkeypatch, suffix, damage):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "cubes.py").write_text(SOURCE)

    def came_from_the_cache():
        cube = runpy.run_path(str(tmp_path / "cubes.py"), run_name="__main__")["cube"]
        assert cube(3.0) == 27
        return bool(cube.stats.cache_hits)

    assert not came_from_the_cache()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not came_from_the_cache()
    assert came_from_the_cache()


def test_a_cached_kernel_allocates_and_raises_without_numbas_compiler(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "roots.py").write_text(ALLOCATING)
    line = [sys.executable, tmp_path / "roots.py"]
    first, second = (subprocess.check_output(line, text=True).split() for _ in range(2))
    assert first == ["2.0", "refused", "True"]
    assert second == ["2.0", "refused", "False"]


def test_a_cached_kernel_has_its_address_and_serves_a_new_kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "calling.py").write_text(CALLING)
    line = [sys.executable, tmp_path / "calling.py"]
    assert subprocess.check_output(line, text=True).split() == ["True", "0", "True", "3.0"]
    assert subprocess.check_output(line, text=True).split() == ["False", "1", "True", "3.0"]
