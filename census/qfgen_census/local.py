"""A cluster on this machine."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import dask.config
from distributed import LocalCluster

from . import worker_setup

# Whoever reaches a scheduler or a worker can run code on it.
_LOOPBACK = "127.0.0.1"

_SETTINGS = {
    # A worker with one thread frees nothing by pausing, so it would pause for ever. Its nanny still
    # replaces it when its memory runs out.
    "distributed.worker.memory.pause": False,
    # The cluster gives a worker up for good if it is absent so long after any of its deaths.
    "distributed.deploy.lost-worker-timeout": "1000 weeks",
}


@contextmanager
def local_cluster(workers: int | None) -> Iterator[str]:
    """Starts one, and gives the address of its scheduler."""
    with (
        dask.config.set(_SETTINGS),
        LocalCluster(  # type: ignore[no-untyped-call]
            n_workers=workers,
            threads_per_worker=1,
            host=_LOOPBACK,
            # The scheduler serves HTTP even without a dashboard.
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            preload=[worker_setup.__name__],
            silence_logs=logging.ERROR,
        ) as cluster,
    ):
        yield cluster.scheduler_address
