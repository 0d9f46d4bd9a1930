"""Handing the cells of sweeps and the branches of explorations to a Dask cluster."""

from __future__ import annotations

import asyncio
import itertools
import pickle
import threading
import time
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from . import _native

if TYPE_CHECKING:
    from distributed import Client

# Enough to balance a large cluster. Each costs the scheduler about a millisecond.
MOST_TASKS = 1000
PAUSE_SECONDS = 0.1


def require_build(source_digest: str) -> None:
    if source_digest != _native.source_digest:
        raise RuntimeError(
            "a worker's Tarry was built from other sources than the client's. "
            "Install the same wheel on both."
        )


def compute_cells(
    start: _native.Results, source_digest: str, sweep: str, cells: range
) -> list[str]:
    """What a worker runs for a sweep."""
    require_build(source_digest)
    return start.compute_cells(sweep, cells.start, cells.stop)


@lru_cache(maxsize=1)
def parsed(spec: str) -> _native.Spec:
    return _native.parse_spec(spec, [])


def follow_branch(spec: str, source_digest: str, errand: bytes) -> bytes:
    """What a worker runs for an exploration."""
    require_build(source_digest)
    return parsed(spec).run_errand(errand)


class Cluster:
    """Serves one run. `failures` has the first error of each piece of work, if any."""

    def __init__(self, client: Client) -> None:
        if not hasattr(client, "submit") or not hasattr(client, "asynchronous"):
            raise TypeError(
                f"client must be a dask.distributed.Client, not {type(client).__name__}."
            )
        if client.asynchronous:
            raise ValueError("client must not be asynchronous.")
        # Dask declares no types for its functions.
        self._client: Any = client
        self._patience = 5.0
        self._priorities = itertools.count(0, -1)
        self.failures: dict[str, BaseException] = {}

    def compute(
        self, stop: _native.Stop, start: _native.Results, sweep: str, count: int
    ) -> list[str]:
        """The text of each cell, or an empty one where it was not computed."""
        texts = [""] * count
        batches: dict[Any, range] = {}
        try:
            batches = self._submit(start, sweep, count)
            while batches and not stop.is_set():
                self._collect(batches, sweep, texts)
        except Exception as error:  # noqa: BLE001 - the finished cells must outlive it
            self.failures.setdefault(sweep, error)
        for future in batches:
            future.release()
        return texts

    def follow(
        self,
        stop: _native.Stop,
        spec: str,
        errand: bytes,
        is_wanted: Callable[[], bool],
    ) -> bytes | None:
        """The answer, unless it fails or is no longer wanted. Many threads call this."""
        try:
            # An earlier branch may make the later ones needless.
            future = self._client.submit(
                follow_branch,
                spec,
                _native.source_digest,
                errand,
                pure=False,
                priority=next(self._priorities),
            )
            try:
                return self._await(future, lambda: is_wanted() and not stop.is_set())
            finally:
                future.release()
        except Exception as error:  # noqa: BLE001 - the finished branches must outlive it
            if is_wanted():
                self.failures.setdefault("An exploration", error)
            return None

    def _await(self, future: Any, goes_on: Callable[[], bool]) -> bytes | None:
        ended = threading.Event()
        future.add_done_callback(lambda _: ended.set())
        while goes_on():
            if ended.wait(PAUSE_SECONDS) or future.done():
                try:
                    return bytes(future.result(self._patience))
                except asyncio.TimeoutError:
                    self._patience *= 2
        return None

    def _submit(
        self, start: _native.Results, sweep: str, count: int
    ) -> dict[Any, range]:
        # A task, and not scattered data, which would be lost with the worker that held it.
        shared = self._client.submit(pickle.loads, pickle.dumps(start), pure=False)
        size = -(-count // MOST_TASKS)
        batches = [range(count)[at : at + size] for at in range(0, count, size)]
        futures = self._client.map(
            compute_cells,
            [shared] * len(batches),
            [_native.source_digest] * len(batches),
            [sweep] * len(batches),
            batches,
            pure=False,
        )
        return dict(zip(futures, batches, strict=True))

    def _collect(self, batches: dict[Any, range], sweep: str, texts: list[str]) -> None:
        """Waits a moment, and then moves the batches that have ended into `texts`."""
        time.sleep(PAUSE_SECONDS)
        for future in [each for each in batches if each.done()]:
            try:
                cells = batches[future]
                texts[cells.start : cells.stop] = future.result(self._patience)
            except asyncio.TimeoutError:
                # Its worker has died or the network is slow. Ctrl-C must still be heard.
                self._patience *= 2
                return
            except Exception as error:  # noqa: BLE001 - other batches may yet succeed
                self.failures.setdefault(sweep, error)
            del batches[future]
            future.release()
