"""LAPACK's routines for a lower triangle, in place.

SciPy's Python wrappers of them hold the GIL for a quarter of a fit, so that a link's two charts could not be fitted
side by side, as `benchmarks/speed.py first` needs. These call the same routines through SciPy's pointers for Cython.
"""

import ctypes
import functools
from typing import Any

import numpy as np

from colortx.arrays import Floats


def cholesky(matrix: Floats, diagonal: Floats | float) -> Floats:
    """Return the lower factor of a symmetric matrix plus a diagonal. It overwrites `matrix`, and is in column order."""
    lower = np.asfortranarray(matrix.T, float)
    lower[np.diag_indices(len(lower))] += diagonal
    _call("dpotrf", [b"L"], lower)
    lower.T[np.tri(len(lower), k=-1, dtype=bool)] = 0
    return lower


def invert_factor(lower: Floats) -> Floats:
    """Turn a result of `cholesky` into its inverse."""
    return _call("dtrtri", [b"L", b"N"], lower)


def invert_product(lower: Floats) -> Floats:
    """Turn a result of `cholesky` into the lower triangle of the inverse of the matrix that it is the factor of."""
    return _call("dpotri", [b"L"], lower)


def _call(name: str, letters: list[bytes], lower: Floats) -> Floats:
    assert lower.flags.f_contiguous
    assert lower.nbytes == 8 * len(lower) ** 2
    size, failure = ctypes.c_int(len(lower)), ctypes.c_int(0)
    _routine(name)(
        *letters, ctypes.byref(size), ctypes.c_void_p(lower.ctypes.data), ctypes.byref(size), ctypes.byref(failure)
    )
    if failure.value:
        raise np.linalg.LinAlgError("the matrix is not positive definite")
    return lower


@functools.cache
def _routine(name: str) -> Any:
    from scipy.linalg import cython_lapack

    capsule, python = cython_lapack.__pyx_capi__[name], ctypes.pythonapi
    signature = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", python))(capsule)
    if b" int *" not in signature:
        raise ImportError(f"this build of SciPy has an unusual LAPACK: {signature.decode()}")
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(("PyCapsule_GetPointer", python))
    return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * signature.count(b", "), ctypes.c_void_p)(
        address(capsule, signature)
    )
