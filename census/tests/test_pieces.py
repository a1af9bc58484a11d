"""Large parts come back in pieces. Their size is lowered here, so that small parts are large."""

import os
import signal

import pytest
from qfgen_census import cluster, task
from qfgen_census.arguments import parse
from support import run_on, wait_until

OPTIONS = ["--signature", "4,0", "--det", "1..24", "--classes-up-to-mass", "1"]


def only_part(*options):
    parameters = parse(["unused", *options]).parameters
    [part] = parameters.parts()
    return task.compute_part(part, parameters)


@pytest.fixture
def small_pieces(client, workers, monkeypatch):
    def set_piece(size):
        task.PIECE = size

    def compute_in_small_pieces(part, parameters):
        set_piece(3000)
        return task.compute_part(part, parameters)

    monkeypatch.setattr(cluster, "compute_part", compute_in_small_pieces)
    yield
    client.run(set_piece, task.PIECE)


@pytest.mark.parametrize("file_format", ["parquet", "jsonl"])
def test_a_part_comes_in_pieces_and_is_then_let_go(client, small_pieces, tmp_path, file_format):
    options = [*OPTIONS, "--format", file_format]
    assert run_on(client, tmp_path, *options) == 0
    content = (tmp_path / f"part-000000.{file_format}").read_bytes()
    assert len(content) > 3 * 3000 and content == only_part(*options).content
    wait_until(lambda: not any(client.run(lambda: len(task._held)).values()))


def test_a_worker_that_dies_between_pieces_loses_nothing(
    client, small_pieces, tmp_path, monkeypatch
):
    def die_once(key, start):
        if start > 3000 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return task.read_piece(key, start)

    monkeypatch.setattr(cluster, "read_piece", die_once)
    assert run_on(client, tmp_path, *OPTIONS) == 0 and (tmp_path / "died").exists()
    assert (tmp_path / "part-000000.parquet").read_bytes() == only_part(*OPTIONS).content
