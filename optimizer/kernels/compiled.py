"""How kernels are compiled: cached on disk, and free of the interpreter lock so that threads share cores.

Kernels run without Numba's reference counting, which would cost more than their work and double the
compile time. So a kernel cannot allocate or return an array: its caller passes the scratch space in.
"""

import contextlib
import functools
from collections.abc import Callable, Iterator, Mapping
from typing import Any, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from optimizer.kernels.cache import keep_on_disk
from optimizer.kernels.calls import Compiler, Function, emit_call, helper_compiler, make_callable
from optimizer.kernels.pipeline import Pipeline

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Records = NDArray[Any]
"""A structured array, whose fields kernels read as attributes."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls."""
    return _cached(function, _OPTIONS)


def brief_kernel(function: Function) -> Function:
    """A `kernel` that keeps the interpreter lock, because it ends sooner than it could get the lock back."""
    return _cached(function, _OPTIONS | {"nogil": False})


def _cached(function: Function, options: Mapping[str, object]) -> Function:
    dispatcher = numba.njit(pipeline_class=Pipeline, **options)(function)
    keep_on_disk(dispatcher)
    return cast(Function, dispatcher)


def load(kernel: Any, *arguments: object) -> None:
    """Have a kernel ready for arguments like these, without running it."""
    kernel.compile(tuple(map(numba.typeof, arguments)))


def subroutine(function: Function) -> Function:
    """Compile a function that only compiled code calls. Called from Python, it runs as plain Python."""
    return _helper(function, helper_compiler(function, _OPTIONS | {"forceinline": False}))


def inlined(function: Function) -> Function:
    """A `subroutine` so small or so hot that a call would cost more than its work."""
    return _helper(function, compile_inlined(function))


@functools.cache
def compile_inlined(function: Callable[..., Any]) -> Compiler:
    return helper_compiler(function, _OPTIONS | {"forceinline": True})


def _helper(function: Function, compiled: Compiler) -> Function:
    make_callable(
        function,
        lambda arguments: compiled(arguments).signature,
        lambda context, builder, call, values: emit_call(context, builder, compiled(call.args), values),
    )
    return function


@contextlib.contextmanager
def announcing_compilation(announce: Callable[[], None]) -> Iterator[None]:
    """Call `announce` once, if and when a kernel has to be compiled rather than loaded from the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: object) -> None:
            if not self.announced:
                self.announced = True
                announce()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
