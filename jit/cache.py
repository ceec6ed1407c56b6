"""Loads kernels from numba's cache quickly, and takes a damaged file for a missing one."""

import pickle
import zlib
from contextlib import suppress
from copy import copy
from functools import cache, partial
from typing import Any

from llvmlite.binding import add_symbol, parse_bitcode
from numba.core.caching import IndexDataCacheFile
from numba.core.codegen import JITCodeLibrary
from numba.core.runtime import _nrt_python  # type: ignore[attr-defined]
from numba.core.serialize import dumps

# Numba's `np.empty`, `min` and the like read no Python object. To restore their environments it
# would import these modules, which takes as long as loading every kernel.
_PURE = ("numba.np.arrayobj", "numba.cpython.builtins")


class CheckedFiles:
    """Numba's index and data files of one kernel, with a checksum on the machine code.

    A power cut or a full disk leaves files empty or torn. Unpickling those can raise any error,
    and damaged code that still unpickles would crash the process.
    """

    def __init__(self, files: IndexDataCacheFile) -> None:
        self._files = files

    def load(self, key: object) -> object:
        with suppress(Exception):
            checksum, content = self._files.load(key)
            if zlib.crc32(content) == checksum:
                saved_key, code = pickle.loads(content)
                # Two processes that compile at once can give two signatures the same file.
                if saved_key == key:
                    return code
        return None

    def save(self, key: object, code: Any) -> None:
        *compiled, environments = code
        needed = [e for e in environments if e.consts or e.globals["__name__"] not in _PURE]
        content = dumps((key, (*compiled, needed)))
        entry = (zlib.crc32(content), content)
        with suppress(OSError):  # a cache that cannot be written costs only time
            try:
                self._files.save(key, entry)
            except Exception:
                self.flush()  # the index is damaged
                self._files.save(key, entry)

    def flush(self) -> None:
        self._files.flush()


class _LoadedLibrary(JITCodeLibrary):
    """Machine code from the cache. Its source is read only if a new kernel calls it."""

    def __init__(self, codegen: Any, saved: Any) -> None:
        name, _, (machine_code, self._bitcode) = saved
        super().__init__(codegen, name)
        self.enable_object_caching()
        self._set_compiled_object(machine_code)
        self._finalize_final_module()

    def get_pointer_to_function(self, name: str) -> int:
        return int(self._codegen._engine.get_function_address(name))

    def _get_module_for_linking(self) -> Any:
        if self._shared_module is None:
            self._shared_module = parse_bitcode(self._bitcode)
            self._codegen._engine._load_defined_symbols(self._shared_module)
        return self._shared_module


@cache
def _name_the_allocator() -> None:
    """The part of numba's runtime that is written in C. Kernels carry the rest within them."""
    for name, address in _nrt_python.c_helpers.items():
        add_symbol(name if name.startswith("_") else f"NRT_{name}", address)


def _load(load: Any, signature: object, context: Any) -> object:
    """Numba would first import its whole compiler, and compile its runtime."""
    _name_the_allocator()
    codegen = copy(context.codegen())
    codegen.unserialize_library = partial(_LoadedLibrary, context.codegen())
    loading = context.subtarget(_internal_codegen=codegen)
    return load(signature, loading)


def check_cache_of(dispatcher: Any) -> None:
    # Numba has no public hook for this. A kernel that is not cached has no such files.
    with suppress(AttributeError):
        cache = dispatcher._cache
        cache._cache_file = CheckedFiles(cache._cache_file)
        cache.load_overload = partial(_load, cache._load_overload)
