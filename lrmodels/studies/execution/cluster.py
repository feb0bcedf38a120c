"""Runs a study's orders on Dask distributed. Everything travels with them, so no file system is shared."""

import threading
import uuid
from collections.abc import Generator, Iterable
from itertools import islice
from typing import Any

from lrmodels.errors import InputError
from lrmodels.studies import runs
from lrmodels.studies.definition.study import Task
from lrmodels.studies.execution.local import Order
from lrmodels.studies.execution.supervisor import Supervisor
from lrmodels.studies.runs import StudyRun

_CONNECT_SECONDS = 10
_LEAST_IN_FLIGHT = 200  # a cluster that grows with demand has to see some

_of_thread = threading.local()


def run_on_cluster(orders: Iterable[Order], address: str) -> Generator[str, None, None]:
    """Each run's text as it ends. Dask gives a lost worker's runs to the others."""
    try:
        import distributed
    except ImportError:
        raise InputError('a scheduler needs Dask: pip install ".[cluster]" in the lrmodels folder') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}: {error}") from None

    with client:
        waiting, finished = iter(orders), distributed.as_completed(loop=client.loop)
        running: dict[Any, Task] = {}
        last_material, shared = None, None
        while True:
            room = max(_LEAST_IN_FLIGHT, 2 * sum(client.nthreads().values())) - len(running)
            for task, material, contender in islice(waiting, max(room, 0)):
                if material is not last_material:  # sent once, as a task that Dask can repeat if it is lost
                    last_material, shared = material, client.submit(bytes, material, pure=False)
                future = client.submit(_run, list(task), shared, contender, key=f"run-{uuid.uuid4().hex}")
                running[future] = task
                finished.add(future)
            if not running:
                return
            for future in finished.next_batch():
                task = running.pop(future)
                try:
                    yield future.result()
                except distributed.KilledWorker:
                    yield runs.dumps(
                        StudyRun(task=task, outcome="died", message="it took its Dask workers down")
                    )
                except Exception as error:
                    cause = f"{type(error).__name__}: {error}"
                    raise InputError(
                        f"the cluster at {address} failed; finished runs are kept. {cause}"
                    ) from None


def _run(task: list[Any], material: bytes, contender: bytes) -> str:
    """On a Dask worker, each thread has a process of its own, so that a run can be timed and stopped."""
    if not hasattr(_of_thread, "supervisor"):
        _of_thread.supervisor = Supervisor()
    return _of_thread.supervisor.run(Task(*task), material, contender)
