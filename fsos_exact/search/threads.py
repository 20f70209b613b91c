"""BLAS threads slow small matrices down, so they are held back unless the matrices are large.

NumPy and SciPy each ship their own OpenBLAS. A limit reaches only the copies that are loaded, and
SciPy is loaded late or never, so its copy learns the limit from the environment.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import ThreadpoolController

_VARIABLE = "OPENBLAS_NUM_THREADS"


@contextmanager
def blas_threads(count: int) -> Iterator[None]:
    """Afterwards, a copy that was loaded meanwhile has as many threads as the others had."""
    loaded = _libraries()
    before = {library.filepath: library.num_threads for library in loaded.lib_controllers}
    stated = os.environ.get(_VARIABLE)
    os.environ[_VARIABLE] = str(count)
    try:
        loaded.limit(limits=count)
        yield
    finally:
        if stated is None:
            del os.environ[_VARIABLE]
        else:
            os.environ[_VARIABLE] = stated
        for library in _libraries().lib_controllers:
            usual = max(before.values(), default=count)
            library.set_num_threads(before.get(library.filepath, usual))


def _libraries() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
