"""The manual's calls for pandas, polars and DuckDB, on empty parts and long numbers."""

import re
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from qfgen_census.arguments import parse
from qfgen_census.folder import claim
from qfgen_census.task import compute_part

MANUAL = (Path(__file__).parents[2] / "docs/census.md").read_text("utf-8")


def write_census(path, file_format):
    # Past a double and past 64 bits. The odd one has no even genus of rank 1.
    size = 4 * 3**64
    options = f"--rank 1..2 --det {size - 1}..{size} --even --part-size 1 --classes-up-to-mass 1"
    parameters = parse(["unused", "--format", file_format, *options.split()]).parameters
    with claim(path, parameters) as folder:
        for part in parameters.parts():
            finished = compute_part(part, parameters)
            folder.record_version(part.file_name, finished.version)
            folder.write(part.file_name, finished.content)


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    write_census(path := tmp_path_factory.mktemp("census"), "parquet")
    rows = pq.read_table(path).to_pylist()
    assert pq.read_table(path / "part-000000.parquet").num_rows == 0
    assert rows[0]["determinant"] == str(4 * 3**64)
    assert any(row["classes"] for row in rows) and any(row["errors"] for row in rows)
    return rows


@pytest.mark.parametrize(
    ("file_format", "call"), [("parquet", "read_parquet"), ("jsonl", "read_json")]
)
def test_no_value_is_changed(file_format, call, expected, tmp_path, monkeypatch):
    write_census(tmp_path / "table", file_format)
    monkeypatch.chdir(tmp_path)
    [code] = [code for code in re.findall(r"```python\n(.*?)```", MANUAL, re.S) if call in code]
    exec(code, names := {})
    assert pa.Table.from_pandas(names["in_pandas"], preserve_index=False).to_pylist() == expected
    assert names["in_polars"].to_dicts() == expected
    relation = names["in_duckdb"]
    assert [
        dict(zip(relation.columns, row, strict=True)) for row in relation.fetchall()
    ] == expected
