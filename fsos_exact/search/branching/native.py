"""The compiled inner loops, if this machine has them. Most have a slower twin in Python.

pip builds the library when it finds a compiler. A checkout that was never built compiles it on
first use, and keeps it beside its bytecode. Calls release the interpreter's lock, so threads run
them side by side.
"""

from __future__ import annotations

import ctypes
import os
import platform
import threading
import zlib
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

FOLDER = Path(__file__).parent
# The same number as in common.h. It rises whenever a function's arguments change.
VERSION = 2
_COMPILING = threading.Lock()


@cache
def library() -> ctypes.CDLL | None:
    if os.environ.get("FSOS_NO_KERNELS"):
        return None
    for path in FOLDER.glob("_kernels*.so"):
        if (built := _loaded(path)) is not None:
            return built
    sources = sorted(FOLDER.glob("*.[ch]"))
    # It is built for this processor alone, which is three times as quick as building for all.
    processor = repr(import_module("numpy._core._multiarray_umath").__cpu_features__).encode()
    digest = zlib.crc32(b"".join(path.read_bytes() for path in sources) + processor)
    path = FOLDER / "__pycache__" / f"kernels-{digest:08x}.so"
    with _COMPILING:
        if not path.exists():
            _compile([source for source in sources if source.suffix == ".c"], path)
    return _loaded(path)


def _loaded(path: Path) -> ctypes.CDLL | None:
    try:
        found = ctypes.CDLL(str(path))
    except OSError:
        return None
    return found if found.version() == VERSION else None


def _compile(sources: list[Path], target: Path) -> None:
    import subprocess
    from contextlib import suppress

    scratch = target.with_suffix(f".{os.getpid()}.part")
    flags = ["-march=native", "-mtune=generic"] * (platform.machine() == "x86_64")
    command = ["cc", "-O3", "-fno-math-errno", *flags, "-shared", "-fPIC", *sources, "-lm"]
    command += ["-o", scratch]
    with suppress(OSError, subprocess.CalledProcessError):
        target.parent.mkdir(exist_ok=True)
        scratch.touch()
        try:
            subprocess.run(list(map(str, command)), check=True, capture_output=True)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)


def pointer(array: Array) -> ctypes.c_void_p:
    """The caller keeps the array alive for as long as the pointer is used."""
    if not array.flags.c_contiguous:
        raise ValueError("a compiled loop needs a contiguous array")
    return ctypes.c_void_p(array.ctypes.data)


def record(*members: int | Array) -> Array:
    """A C structure of 64-bit integers and pointers."""
    words = [m if isinstance(m, int) else pointer(m).value or 0 for m in members]
    return np.array(words, np.uint64)


def require_memory(failed: int) -> None:
    if failed:
        raise MemoryError


def rows(flat: Array) -> Iterator[list[int]]:
    """Rows of integers that a compiled loop wrote, each after its length."""
    numbers, place = flat.tolist(), 0
    while place < len(numbers):
        yield numbers[place + 1 : (place := place + 1 + numbers[place])]
