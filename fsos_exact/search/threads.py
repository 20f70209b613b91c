"""BLAS threads slow small matrices down, so they are held back unless the matrices are large."""

from __future__ import annotations

from contextlib import AbstractContextManager

from threadpoolctl import threadpool_limits


def blas_threads(count: int) -> AbstractContextManager[object]:
    limiter: AbstractContextManager[object] = threadpool_limits(count, user_api="blas")
    return limiter
