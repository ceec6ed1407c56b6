"""Calls on arrays that stay in place, and programs of them that machine code can make.

A kernel that is handed a program calls other kernels through their addresses. So nothing compiles
per combination, and each kernel keeps its own cache.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from llvmlite import ir
from numba import from_dtype, typeof, types
from numba.core import cgutils
from numba.core.dispatcher import Dispatcher
from numba.extending import intrinsic

from .compiling import THREAD_WORTHY, Array, in_parallel, inlined, kernel

Call = Callable[[], object]

# Numba passes an array as a few whole numbers. Every kernel is called with this many, since the
# caller clears its own arguments on all 64-bit systems, and those to spare do no harm.
_WORDS = 111
_RESULT = types.UniTuple(types.intp, 16)  # room for whatever a kernel returns


class Program:
    """Calls that are made in order, without Python in between.

    A `partial` of a kernel, on arrays and whole numbers, is entered at its machine code. Any other
    call goes back to Python, and its exceptions pass through.
    """

    def __init__(self, calls: Iterable[Call]) -> None:
        self._calls = list(calls)  # the table holds only their addresses
        self.table = np.zeros((len(self._calls), 1 + _WORDS), np.intp)
        for row, call in zip(self.table, self._calls, strict=True):
            words = _native(call) or [0, id(call)]
            row[: len(words)] = words

    def __call__(self) -> None:
        run(self.table)


def shared(function: Callable[..., None], count: int, work: int, *arguments: Any) -> Call:
    """The call that `in_parallel` would make, which needs no Python if one thread does it all."""
    if work < THREAD_WORTHY:
        return partial(function, 0, count, *arguments)
    return partial(in_parallel, function, count, work, *arguments)


def copying(source: Array, target: Array) -> Call:
    """Of contiguous floats, or records of them."""
    return partial(_copy, source.reshape(-1).view(float), target.reshape(-1).view(float))


def zeroing(target: Array) -> Call:
    """Threads share a large array, since its first touch is slow."""
    return shared(_zero, target.size, target.size // 8, target.reshape(-1))


@kernel
def run(table: Array) -> None:
    """Make a program's calls. Another kernel may call this one."""
    for n in range(len(table)):
        _enter(table, n)  # type: ignore[call-arg]


@inlined
def transfer(source: Array, target: Array) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@kernel
def _copy(source: Array, target: Array) -> None:
    transfer(source, target)


@kernel
def _zero(start: int, stop: int, target: Array) -> None:
    for i in range(np.uint64(start), np.uint64(stop)):
        target[i] = 0.0


def _native(call: Call) -> list[int] | None:
    """The address of a kernel, and then its arguments."""
    if not isinstance(call, partial) or not isinstance(call.func, Dispatcher) or call.keywords:
        return None
    try:
        words = list(_words(call.args))
    except TypeError:
        return None
    if len(words) > _WORDS or call.func.targetoptions.get("forceobj"):
        return None
    address = _address(call.func, tuple(map(_type_of, call.args)))
    return [address, *words] if address else None


@cache
def _address(function: Any, kinds: tuple[Any, ...]) -> int:
    if kinds not in function.overloads:
        if not function._can_compile:  # its types are declared, and it must choose among them
            return 0
        function.compile(kinds)
    compiled = function.overloads[kinds]
    return int(compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name))


def _words(values: tuple[Any, ...]) -> Iterator[int]:
    for value in values:
        if isinstance(value, np.ndarray):
            # The first two would name its owner, whose references are then not counted.
            yield from (0, 0, value.size, value.itemsize, value.ctypes.data)
            yield from (*value.shape, *value.strides)
        elif isinstance(value, tuple):
            yield from _words(value)
        elif type(value) is int:
            yield value
        else:
            raise TypeError


def _type_of(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.flags.carray:
        return _array_type(value.dtype, value.ndim)
    return typeof(value)


@cache
def _array_type(dtype: np.dtype, dimensions: int) -> Any:
    return types.Array(from_dtype(dtype), dimensions, "C")


@intrinsic
def _enter(typing_context: Any, table: Any, n: Any) -> Any:
    """Make the call of row n. An address of zero stands for Python's, whose object comes next."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        row = builder.gep(data, [builder.mul(arguments[1], cgutils.intp_t(1 + _WORDS))])

        def word(index: int) -> Any:
            return builder.load(builder.gep(row, [cgutils.intp_t(index)]))

        convention, kinds = context.call_conv, [types.intp] * _WORDS
        with builder.if_else(cgutils.is_null(builder, word(0))) as (python, native):
            with python:
                api = context.get_python_api(builder)
                lock = api.gil_ensure()
                result = api.call_function_objargs(builder.inttoptr(word(1), api.pyobj), [])
                api.decref(result)
                api.gil_release(lock)
                with cgutils.if_unlikely(builder, cgutils.is_null(builder, result)):
                    convention.return_exc(builder)
            with native:
                kind = ir.PointerType(convention.get_function_type(_RESULT, kinds))
                words = [word(1 + index) for index in range(_WORDS)]
                function = builder.inttoptr(word(0), kind)
                status, _ = convention.call_function(builder, function, _RESULT, kinds, words)
                with cgutils.if_unlikely(builder, status.is_error):
                    convention.return_status_propagate(builder, status)
        return context.get_dummy_value()

    return types.none(table, types.intp), generate
