"""The cluster that a run starts for itself."""

import os
import signal

import dask
from qfgen_census import cluster
from qfgen_census.main import main


def test_a_local_worker_never_pauses_and_is_always_replaced(tmp_path, monkeypatch):
    def die_once(part, parameters):
        if not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return cluster.compute_part(part, parameters)

    monkeypatch.setattr(cluster, "compute_part", die_once)
    at_once = {"worker.memory.pause": 1e-9, "deploy.lost-worker-timeout": 0}
    with dask.config.set({f"distributed.{name}": value for name, value in at_once.items()}):
        assert main([str(tmp_path), "--rank", "2", "--det", "1", "--workers", "1"]) == 0
