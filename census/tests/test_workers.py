"""Workers that die, that have another version, or whose run has gone."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest
from distributed import get_worker
from qfgen_census import cluster
from qfgen_census.arguments import parse
from qfgen_census.folder import VERSIONS, claim
from support import SMALL, part_names, run_on, wait_until

import qfgen


def test_healthy_parts_outlive_one_that_kills_their_worker(
    client, workers, tmp_path, monkeypatch, capsys
):
    mark = tmp_path / "deadly"

    def deadly(part, parameters):
        # The deadly part is the first to see another wait on its worker.
        while not mark.is_symlink():
            if len(get_worker().state.tasks) > 1:
                with suppress(FileExistsError):
                    mark.symlink_to(part.file_name)
            time.sleep(0.01)
        if part.file_name == os.readlink(mark):
            os.kill(os.getpid(), signal.SIGKILL)
        return cluster.compute_part(part, parameters)

    monkeypatch.setattr(cluster, "compute_part", deadly)
    monkeypatch.setattr(client.cluster.scheduler, "allowed_failures", 0)
    assert run_on(client, tmp_path, "--rank", "3", "--det", "1") == 1
    assert len(part_names(tmp_path)) == 3 and os.readlink(mark) not in part_names(tmp_path)
    assert capsys.readouterr().err.count("is left out") == 1


@pytest.mark.parametrize(
    ("stop", "endless"),
    [
        (signal.SIGINT, "--signature 32,0 --det 1 --classes-up-to-mass 1000000000000"),
        (signal.SIGKILL, f"--signature 1,0 --even --det 1..{10**17}"),
    ],
    ids=["classes", "genera"],
)
def test_parts_stop_when_their_run_does(client, workers, tmp_path, stop, endless):
    def is_busy():
        return any(client.run(lambda dask_worker: len(dask_worker.active_keys)).values())

    options = [*endless.split(), "--part-size", str(10**17), "--max-classes", str(10**17)]
    command = [sys.executable, "-m", "qfgen_census", tmp_path, *options]
    with subprocess.Popen([*command, "--scheduler", client.scheduler.address]) as run:
        try:
            wait_until(is_busy)
            run.send_signal(stop)
            assert run.wait(120) == (1 if stop == signal.SIGINT else -stop)
        finally:
            run.kill()
    wait_until(lambda: not is_busy())
    assert not part_names(tmp_path)


def test_another_version_is_noticed_and_recorded(client, workers, tmp_path, capsys):
    def pretend(version):
        qfgen.__version__ = version

    assert run_on(client, tmp_path, *SMALL) == 0
    assert "warning" not in capsys.readouterr().err
    names, ours = part_names(tmp_path), qfgen.__version__
    for name in names[1:]:
        (tmp_path / name).unlink()
    client.run(pretend, "9.8.7")
    try:
        assert run_on(client, tmp_path, *SMALL) == 0
    finally:
        client.run(pretend, ours)
    assert capsys.readouterr().err.count(f"has qfgen 9.8.7, not {ours}") == 1
    latest = dict(line.split(",") for line in (tmp_path / VERSIONS).read_text().splitlines())
    assert latest == {"part": "qfgen", names[0]: ours, names[1]: "9.8.7", names[2]: "9.8.7"}


def test_a_torn_line_of_versions_spoils_no_other(tmp_path):
    (tmp_path / VERSIONS).write_text("part,qfgen\npart-00")
    with claim(tmp_path, parse(["unused", *SMALL]).parameters) as folder:
        folder.record_version("part-000001.parquet", "1.2")
    assert (tmp_path / VERSIONS).read_text() == "part,qfgen\npart-00\npart-000001.parquet,1.2\n"
