"""Row groups, and what does not fit in one. Their sizes are lowered here."""

import io
import os
import tracemalloc

import pyarrow.parquet as pq
import pytest
from qfgen_census import cluster, formats
from qfgen_census.arguments import parse

OPTIONS = ["--signature", "4,0", "--det", "1..24", "--classes-up-to-mass", "1"]


def only_part(*options):
    parameters = parse(["unused", *options]).parameters
    [part] = parameters.parts()
    return cluster.compute_part(part, parameters)


def test_row_groups_hold_the_same_rows(monkeypatch):
    whole = pq.ParquetFile(io.BytesIO(only_part(*OPTIONS).content))
    monkeypatch.setattr(formats, "GROUP_SIZE", 1000)
    grouped = pq.ParquetFile(io.BytesIO(only_part(*OPTIONS).content))
    assert whole.num_row_groups == 1 and grouped.num_row_groups > 10
    assert grouped.read() == whole.read()


@pytest.mark.parametrize("file_format", ["parquet", "jsonl"])
def test_memory_does_not_grow_with_the_rows(file_format, monkeypatch):
    monkeypatch.setattr(formats, "GROUP_SIZE", 10**6)
    rows = ({"gram": [[str(index) * 25_000]]} for index in range(1000, 1400))
    with open(os.devnull, "wb") as file:
        formats.write([], file_format, file)
        tracemalloc.start()
        try:
            formats.write(rows, file_format, file)
            assert tracemalloc.get_traced_memory()[1] < 400 * 10**5 / 10
        finally:
            tracemalloc.stop()


def test_a_value_that_parquet_cannot_hold_is_an_error_of_its_row(monkeypatch):
    monkeypatch.setattr(formats, "MOST_IN_A_VALUE", 800)
    options = ["--signature", "17,0", "--det", "1", "--classes-up-to-mass", "1"]
    finished = only_part(*options)
    [row] = pq.read_table(io.BytesIO(finished.content)).to_pylist()
    assert (row["classes"], row["class_number"], len(row["gram"])) == (None, "9", 17)
    assert [error["column"] for error in row["errors"]] == ["classes"]
    assert "--format jsonl" in row["errors"][0]["message"] and finished.rows_with_errors == 1
    assert only_part(*options, "--format", "jsonl").rows_with_errors == 0
