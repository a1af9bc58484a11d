"""The package can be imported again after it is taken out of `sys.modules`, as reloaders do."""

import subprocess
import sys

import pytest

SCRIPT = """
import importlib, pickle, sys
from concurrent.futures import ThreadPoolExecutor

def use(qfgen):
    assert [qfgen.Genus("I_(12, 0)").class_number(threads=n) for n in (1, 2)] == [3, 3]
    assert qfgen.errors.LimitError is qfgen.LimitError
    try:
        qfgen.Genus("II_(32, 0)").classes()
    except qfgen.LimitError as error:
        print(type(pickle.loads(pickle.dumps(error))).__name__)

def import_afresh():
    for name in [name for name in sys.modules if name.startswith(sys.argv[1])]:
        del sys.modules[name]
    importlib.import_module(sys.argv[1])
    return sys.modules["qfgen"]

import qfgen as first
use(first)
use(import_afresh())
with ThreadPoolExecutor(1) as pool:
    last = pool.submit(import_afresh).result()
use(last)
use(first)
print(pickle.loads(pickle.dumps(last.Genus("A2"))))
"""


@pytest.mark.parametrize("removed", ["qfgen", "qfgen._native"])
def test_a_later_import_works_and_its_errors_are_caught(removed):
    output = subprocess.check_output([sys.executable, "-c", SCRIPT, removed], text=True)
    assert output.splitlines() == [*["LimitError"] * 4, "II_(2, 0) 3^-1"]
