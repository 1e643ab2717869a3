"""Devices, and the contexts that each thread keeps on them."""

from __future__ import annotations

import ctypes
import os
import threading
import warnings
import weakref
from collections.abc import Iterator
from dataclasses import dataclass

from bluegrain._arrays import whole
from bluegrain._library import invoke, library, text_of
from bluegrain._structs import bg_context_options, bg_device_info

_SECONDS_BETWEEN_SIGNAL_CHECKS = 0.05
_FIRST_PROCESS = os.getpid()


@dataclass(frozen=True)
class Device:
    """A device with limits. Wherever this is accepted, a name alone is too.

    `name` is "auto", "cpu", "opencl" or "opencl:N". `threads` limits the host's threads, and
    `memory` the bytes used on the device; zero means all.
    """

    name: str = "auto"
    threads: int = 0
    memory: int = 0


@dataclass(frozen=True)
class DeviceInfo:
    """An OpenCL device. `device` selects it, and `problem` says why it is unusable, if it is."""

    device: str
    name: str
    platform: str
    kind: str
    memory: int
    problem: str | None


@dataclass(frozen=True)
class Report:
    """Where a call ran, the seconds of its stages, and the rows that it could not use.

    In `serial_seconds` of it, one thread worked alone.
    """

    device: str
    device_name: str
    stages: dict[str, float]
    skipped: int
    serial_seconds: float = 0


def _watch_signals(caught: list[BaseException]) -> Iterator[int]:
    """Resuming this runs Python's signal handlers, and gives 1 once one of them has raised.

    A plain function would not do as the callback: the exception comes as the function is entered,
    before any `try`, and ctypes would print and drop it.
    """
    while True:
        try:
            while True:
                yield len(caught)
        except GeneratorExit:
            return
        except BaseException as cause:
            caught.append(cause)


def _destroy(handle: ctypes.c_void_p, owner: int) -> None:
    if os.getpid() == owner:
        library.bg_context_destroy(handle)


class _Context:
    def __init__(self, device: Device) -> None:
        name = device.name
        if os.getpid() != _FIRST_PROCESS and name.partition(":")[0] in ("auto", "opencl"):
            name = "cpu"  # OpenCL does not survive a fork
        options = bg_context_options(
            device=name.encode(),
            threads=whole(device.threads, "threads", 32),
            memory=whole(device.memory, "memory"),
            progress_interval=_SECONDS_BETWEEN_SIGNAL_CHECKS,
        )
        self.caught: list[BaseException] = []
        if threading.current_thread() is threading.main_thread():
            watcher = _watch_signals(self.caught)
            next(watcher)
            self.callback = ctypes.CFUNCTYPE(ctypes.c_int)(watcher.__next__)
            options.progress = ctypes.cast(self.callback, ctypes.c_void_p)
        self.handle = ctypes.c_void_p()
        invoke("bg_context_create", options, ctypes.byref(self.handle))
        # At exit, the driver may have gone already.
        weakref.finalize(self, _destroy, self.handle, os.getpid()).atexit = False
        self.report = library.bg_context_report(self.handle).contents


class _ThreadState(threading.local):
    def __init__(self) -> None:
        self.contexts: dict[str | Device, _Context] = {}
        self.last: _Context | None = None


_state = _ThreadState()
if hasattr(os, "register_at_fork"):  # Windows has no fork
    os.register_at_fork(after_in_child=lambda: _state.contexts.clear())


def run(device: str | Device, name: str, *arguments: object) -> None:
    """Calls a function whose first parameter is a context."""
    context = _state.contexts.get(device)
    if context is None:
        if not isinstance(device, (str, Device)):
            raise TypeError(f"device must be a name or a bluegrain.Device, not {device!r}")
        context = _Context(Device(device) if isinstance(device, str) else device)
        _state.contexts[device] = context
    _state.last = context
    try:
        invoke(name, context.handle, *arguments)
    finally:
        if context.caught:
            cause = context.caught[0]
            context.caught.clear()
            raise cause from None
    if context.report.notice:
        warnings.warn(text_of(context.report.notice), RuntimeWarning, stacklevel=3)


def last_report() -> Report | None:
    """What this thread's last call did, if it has made one."""
    if _state.last is None:
        return None
    report = _state.last.report
    stages = {text_of(each.name): each.seconds for each in report.stages[: report.stage_count]}
    return Report(
        text_of(report.device or b""),
        text_of(report.device_name or b""),
        stages,
        report.skipped,
        report.serial_seconds,
    )


def devices() -> list[DeviceInfo]:
    """The OpenCL devices, usable or not. A forked process has none."""
    count, info, found = ctypes.c_uint32(), bg_device_info(), []
    if os.getpid() == _FIRST_PROCESS:
        invoke("bg_device_count", ctypes.byref(count))
    for index in range(count.value):
        invoke("bg_device_describe", index, info)
        name, platform, problem = map(text_of, (info.name, info.platform, info.problem))
        kind = ("gpu", "cpu", "other")[info.kind]
        found.append(
            DeviceInfo(f"opencl:{index}", name, platform, kind, info.memory, problem or None)
        )
    return found
