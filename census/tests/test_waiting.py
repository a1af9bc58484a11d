"""A run goes on, or says what it waits for and ends with a cause."""

import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pytest
from distributed import get_worker
from qfgen_census import cluster, dispatch
from qfgen_census.main import main
from qfgen_census.patience import Wait
from support import SMALL, new_cluster, part_names, run_on, wait_until


@pytest.fixture
def pause(client, workers):
    """Lowers the share of memory at which Dask pauses a worker to less than any process needs."""

    def set_share(share, dask_worker):
        dask_worker.memory_manager.memory_pause_fraction = share

    def change(addresses, paused=True):
        client.run(set_share, 1e-9 if paused else 0.8, workers=addresses)
        known, wanted = client.cluster.scheduler.workers, "paused" if paused else "running"
        wait_until(lambda: all(known[each].status.name == wanted for each in addresses))

    yield change
    change(workers, paused=False)


@pytest.fixture
def impatient(monkeypatch):
    """Waits one second for a worker. `--wait 1` would give up on a slow machine's scheduler too."""
    monkeypatch.setattr(dispatch, "Wait", lambda patience: Wait(replace(patience, seconds=1)))


@pytest.mark.parametrize("listens", [False, True])
def test_an_address_that_refuses_or_is_silent(listens, tmp_path, capsys):
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        if listens:
            reserved.listen()
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert main([str(tmp_path), *SMALL, "--scheduler", address, "--wait", "1"]) == 2
    messages = capsys.readouterr().err
    assert f"waiting up to 1 s for an answer from the scheduler {address}" in messages
    assert f"error: cannot reach the scheduler {address}: no answer in 1 s" in messages


def test_the_address_of_a_worker_or_of_the_dashboard(client, workers, tmp_path, capsys):
    for address in [workers[0], f"127.0.0.1:{client.cluster.scheduler.http_server.port}"]:
        assert main([str(tmp_path), *SMALL, "--scheduler", address, "--wait", "1"]) == 2
        assert f"error: cannot reach the scheduler {address}" in capsys.readouterr().err


def test_a_scheduler_without_workers(tmp_path, impatient, capsys):
    with new_cluster(n_workers=0) as empty:
        assert main([str(tmp_path), *SMALL, "--scheduler", empty.scheduler_address]) == 2
        cause = f"for a worker: the scheduler {empty.scheduler_address} has none"
    messages = capsys.readouterr().err
    assert f"waiting up to 1 s {cause}" in messages
    assert f"error: waited 1 s (--wait) {cause}" in messages


def test_a_worker_that_comes_late(tmp_path):
    with (
        new_cluster(n_workers=0, processes=False, protocol="tcp") as empty,
        ThreadPoolExecutor(1) as pool,
    ):
        status = pool.submit(main, [str(tmp_path), *SMALL, "--scheduler", empty.scheduler_address])
        # An adaptive cluster starts workers only for tasks that it has been given.
        wait_until(lambda: empty.scheduler.tasks)
        empty.scale(1)
        assert status.result() == 0


@pytest.mark.parametrize(
    ("fault", "cause"),
    [(signal.SIGSTOP, "(--wait) for an answer from"), (signal.SIGKILL, "lost the connection to")],
)
def test_a_scheduler_that_fails_during_the_run(fault, cause, tmp_path, capsys, monkeypatch):
    def fail_and_submit(self, *arguments):
        scheduler.send_signal(fault)
        if fault == signal.SIGSTOP:
            self.patience = replace(self.patience, seconds=1)
        return submit(self, *arguments)

    submit = cluster.Cluster.submit
    monkeypatch.setattr(cluster.Cluster, "submit", fail_and_submit)
    script = """if True:
        import signal, support
        cluster = support.new_cluster(n_workers=0)
        print(cluster.scheduler_address, flush=True)
        signal.pause()
    """
    command = [sys.executable, "-c", script]
    with subprocess.Popen(command, cwd=Path(__file__).parent, stdout=subprocess.PIPE) as scheduler:
        try:
            address = scheduler.stdout.readline().decode().strip()
            assert main([str(tmp_path), *SMALL, "--scheduler", address]) == 2
        finally:
            scheduler.kill()
    assert f"{cause} the scheduler {address}" in capsys.readouterr().err


def test_all_workers_pause(client, workers, pause, impatient, tmp_path, capsys):
    pause(workers)
    assert run_on(client, tmp_path, *SMALL) == 2
    assert "waited 1 s (--wait) for a worker: all 2 have paused" in capsys.readouterr().err


def held_until(gate):
    """A task that says on which worker it has begun, and then waits for a file."""

    def held(part, parameters):
        (gate.parent / f"begun-{get_worker().port}").touch()
        while not gate.exists():
            time.sleep(0.01)
        return cluster.compute_part(part, parameters)

    return held


def test_parts_leave_a_worker_that_pauses(client, workers, pause, tmp_path, monkeypatch):
    gate, folder = tmp_path / "gate", tmp_path / "census"
    monkeypatch.setattr(cluster, "compute_part", held_until(gate))
    with ThreadPoolExecutor(1) as pool:
        status = pool.submit(run_on, client, folder, "--rank", "3", "--det", "1")
        try:
            wait_until(lambda: len(list(tmp_path.glob("begun-*"))) == 2)
            crowded = wait_until(
                lambda: [at for at, keys in client.processing().items() if keys[1:]]
            )
            pause(crowded[:1])
        finally:
            gate.touch()
        assert status.result(timeout=100) == 0
    assert len(part_names(folder)) == 4


def test_a_paused_worker_may_take_long_over_its_part(
    client, workers, pause, impatient, tmp_path, monkeypatch
):
    gate, looks, look = tmp_path / "gate", [], cluster.Cluster.workers
    monkeypatch.setattr(cluster, "compute_part", held_until(gate))
    monkeypatch.setattr(cluster.Cluster, "workers", lambda self: looks.append(0) or look(self))
    with ThreadPoolExecutor(1) as pool:
        status = pool.submit(run_on, client, tmp_path, *SMALL, "--positive")
        try:
            wait_until(lambda: list(tmp_path.glob("begun-*")))
            pause(workers)
            looks.clear()
            # They are a tenth of a second apart at least, so this outlasts the wait.
            wait_until(lambda: len(looks) > 14 or status.done())
        finally:
            gate.touch()
        assert status.result(timeout=100) == 0
