"""Pickles that a release wrote, from beside the corpus, hold what they held."""

import base64
import json
import os
import pickle
from pathlib import Path

import pytest


@pytest.mark.skipif("QFGEN_CORPUS" not in os.environ, reason="QFGEN_CORPUS is not set")
def test_released_pickles_are_read():
    file = Path(os.environ["QFGEN_CORPUS"], "../released/63aaccd/pickles.jsonl")
    cases = list(map(json.loads, file.read_text("utf-8").splitlines()))
    assert cases
    for case in cases:
        value = pickle.loads(base64.b64decode(case["base64"]))
        assert (type(value).__name__, repr(value)) == (case["type"], case["repr"])
        twin = pickle.loads(pickle.dumps(value))
        assert twin == value and hash(twin) == hash(value)
