"""The shared library, and its errors as exceptions. ctypes releases the GIL during each call."""

import ctypes
import os
import sys
from pathlib import Path

import numpy as np

from bluegrain._structs import bg_error, bg_report

_SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")

# The variable serves a checkout, whose library is in its build folder.
library = ctypes.CDLL(
    os.environ.get("BLUEGRAIN_LIBRARY") or str(Path(__file__).with_name(f"libbluegrain{_SUFFIX}"))
)
library.bg_version.restype = ctypes.c_char_p
library.bg_context_report.restype = ctypes.POINTER(bg_report)


class DeviceError(RuntimeError):
    """An OpenCL device is missing or has failed."""


_EXCEPTIONS = {1: ValueError, 2: ValueError, 3: MemoryError, 4: DeviceError}


def text_of(raw: bytes) -> str:
    """A driver's words need not be UTF-8."""
    return raw.decode(errors="replace")


def invoke(name: str, *arguments: object) -> None:
    """Calls a function whose last parameter is a bg_error. Arrays and structs go by address."""
    error = bg_error()
    passed = [
        ctypes.byref(each)
        if isinstance(each, ctypes.Structure)
        else ctypes.c_void_p(each.ctypes.data)
        if isinstance(each, np.ndarray)
        else each
        for each in (*arguments, error)
    ]
    if getattr(library, name)(*passed):
        raise _EXCEPTIONS.get(error.status, RuntimeError)(text_of(error.message))
