"""Folders that a release wrote, from beside the corpus, are read and finished."""

import json
import os
import shutil
from pathlib import Path

import pyarrow.parquet as pq
import pytest
from qfgen_census.folder import MANIFEST
from support import part_names, run_on

from qfgen import Genus, lattice

pytestmark = pytest.mark.skipif("QFGEN_CORPUS" not in os.environ, reason="QFGEN_CORPUS is not set")


def meaning(folder, file_format):
    """The rows, with each form replaced by what any version must agree on."""
    if file_format == "parquet":
        rows = pq.read_table(folder).to_pylist()
    else:
        texts = [(folder / name).read_text() for name in part_names(folder)]
        rows = list(map(json.loads, "".join(texts).splitlines()))
    for row in rows:
        row["gram"] = Genus.of(matrix(row["gram"]))
        assert row["gram"] == Genus(row["symbol"])
        row["classes"] = row["classes"] and sorted(
            (lattice.canonical_gram(matrix(each["gram"])).form, each["automorphisms"])
            for each in row["classes"]
        )
    return sorted(rows, key=lambda row: row["symbol"])


def matrix(entries):
    return [list(map(int, row)) for row in entries]


@pytest.mark.parametrize("file_format", ["parquet", "jsonl"])
def test_a_released_census_is_finished(client, file_format, tmp_path, capsys):
    released = Path(os.environ["QFGEN_CORPUS"], f"../released/63aaccd/census-{file_format}")
    options = f"--rank 2..3 --det 1..12 --classes-up-to-mass 1 --part-size 6 --format {file_format}"
    names = part_names(released)
    kept = [MANIFEST, *names[1::2]]
    for name in kept:
        shutil.copyfile(released / name, tmp_path / name)

    assert run_on(client, tmp_path, *options.split()) == 0
    assert "14 of 14 parts are finished. This run wrote 7," in capsys.readouterr().out
    assert part_names(tmp_path) == names
    assert all((tmp_path / name).read_bytes() == (released / name).read_bytes() for name in kept)
    expected = meaning(released, file_format)
    assert any(row["classes"] for row in expected) and meaning(tmp_path, file_format) == expected
