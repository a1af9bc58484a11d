"""Rows as the bytes of a file. Both formats have the same columns and the same values."""

import json
from collections.abc import Iterable, Iterator
from typing import IO

import pyarrow as pa
import pyarrow.parquet as pq

from .parameters import FileFormat
from .rows import Row

_MATRIX = pa.list_(pa.list_(pa.string()))

_COLUMNS: dict[str, pa.DataType] = {
    "symbol": pa.string(),
    "label": pa.string(),
    "lmfdb_label": pa.string(),
    "rank": pa.int32(),
    "signature": pa.list_(pa.int32()),
    "determinant": pa.string(),
    "even": pa.bool_(),
    "level": pa.string(),
    "scale": pa.string(),
    "norm": pa.string(),
    "oddity": pa.int32(),
    "discriminant_group": pa.list_(pa.string()),
    "spinor_genera": pa.string(),
    "proper_spinor_genera": pa.string(),
    "mass": pa.string(),
    "class_number": pa.string(),
    "gram": _MATRIX,
    "classes": pa.list_(pa.struct([("gram", _MATRIX), ("automorphisms", pa.string())])),
    "errors": pa.list_(pa.struct([("column", pa.string()), ("message", pa.string())])),
}

SCHEMA = pa.schema(_COLUMNS)

# The characters in a row group, which is all of a part that is ever in memory.
GROUP_SIZE = 1 << 22
# Arrow counts the characters in one column of a row group in 32 bits.
MOST_IN_A_VALUE = (1 << 31) - 2


def write(rows: Iterable[Row], file_format: FileFormat, file: IO[bytes]) -> None:
    if file_format == "jsonl":
        for row in rows:
            file.write(f"{json.dumps({name: row.get(name) for name in _COLUMNS})}\n".encode())
        return
    with pq.ParquetWriter(file, SCHEMA, compression="zstd") as writer:
        for group in _groups(rows):
            writer.write_table(pa.Table.from_pylist(group, SCHEMA))


def leave_out_what_does_not_fit(row: Row, file_format: FileFormat) -> None:
    # Only the matrices can be so long.
    for column in ("gram", "classes") if file_format == "parquet" else ():
        if _characters(row.get(column)) > MOST_IN_A_VALUE:
            del row[column]
            message = "a value in Parquet has a limit of 2 GiB: use --format jsonl"
            row["errors"].append({"column": column, "message": message})


def _groups(rows: Iterable[Row]) -> Iterator[list[Row]]:
    """A row that is larger than `GROUP_SIZE` is a group by itself."""
    group: list[Row] = []
    size = 0
    for row in rows:
        own = _characters(row)
        if group and size + own > GROUP_SIZE:
            yield group
            group, size = [], 0
        group.append(row)
        size += own
    yield group


def _characters(value: object) -> int:
    if isinstance(value, str):
        return len(value)
    if isinstance(value, list):
        return sum(map(len if value and isinstance(value[0], str) else _characters, value))
    return sum(map(_characters, value.values())) if isinstance(value, dict) else 0
