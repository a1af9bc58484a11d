"""A census of genera on Dask: the command `qfgen-census`, and the Arrow `SCHEMA` of its rows."""

from .formats import SCHEMA

__all__ = ["SCHEMA"]
