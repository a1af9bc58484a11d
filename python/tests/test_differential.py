"""A program is read as the matrix that its own interpreter gives, or is refused.

QFGEN_PROGRAMS sets the number of programs in each language.
"""

import ast
import json
import os
import shutil
import subprocess
from importlib import import_module

import programs
import pytest

import qfgen

COUNT = int(os.environ.get("QFGEN_PROGRAMS", "1000"))
pytestmark = pytest.mark.filterwarnings("ignore")


def read(text):
    try:
        return qfgen.gram_matrix(text)
    except qfgen.GenError as error:
        assert not isinstance(error, qfgen.FailedError), text
        return None


def accepted(language):
    """Each program that we read, with the name of its result and our matrix."""
    written = (programs.write(language, seed) for seed in range(COUNT))
    found = [(text, name, form) for text, name in written if (form := read(text))]
    assert COUNT // 8 < len(found) < COUNT * 4 // 5
    return found


def is_square(rows):
    return bool(rows) and all(len(row) == len(rows) for row in rows)


def compare(found, results):
    """A program that fails or gives no square matrix may yet be right in another language."""
    pairs = [(case, rows) for case, rows in zip(found, results, strict=True) if is_square(rows)]
    wrong = [f"{text}\n{form}, not {rows}\n" for (text, _, form), rows in pairs if form != rows]
    print(f"{COUNT} programs, {len(found)} read, {len(pairs)} of them run, {len(wrong)} wrong")
    assert not wrong, "\n".join(sorted(wrong, key=len)[:20])
    assert len(pairs) > len(found) * 3 // 4


def executed(source, name, names, as_rows):
    try:
        tree = ast.parse(source)
        last = name or ast.unparse(tree.body.pop())
        exec(compile(tree, "program", "exec"), names)
        value = eval(last, names)
    except Exception:
        return None
    return as_rows(only_matrix(value))


def only_matrix(value):
    """A list that holds one matrix stands for it."""
    while isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    return value


def test_python_with_numpy():
    numpy = pytest.importorskip("numpy")
    found = accepted(programs.PYTHON)

    def as_rows(value):
        return only_matrix(value.tolist()) if hasattr(value, "tolist") else list(value)

    compare(found, [executed(text, name, {"np": numpy}, as_rows) for text, name, _ in found])


def test_sage():
    names = vars(pytest.importorskip("sage.all__sagemath_modules"))
    import_module("sage.all__sagemath_pari")
    preparse = pytest.importorskip("sage.repl.preparse").preparse
    found = accepted(programs.SAGE)

    def as_rows(value):
        has_residues = hasattr(value, "base_ring") and value.base_ring().characteristic()
        return [["residues"]] if has_residues else [list(row) for row in value]

    compare(
        found, [executed(preparse(text), name, dict(names), as_rows) for text, name, _ in found]
    )


@pytest.mark.skipif(not shutil.which("gp"), reason="needs gp")
def test_gp(tmp_path):
    found, script = accepted(programs.GP), []
    for index, (text, name, _) in enumerate(found):
        (tmp_path / str(index)).write_text(f"{text}\n{name or ''}\n")
        script += [f"{x} = '{x};" for x in ["n", "k", "a", "d", "G", "A", "B", "U", "f"]]
        rows = f'[[Str(bestappr(x)) | x <- r] | r <- Col(matconcat(matconcat(read("{index}"))))]'
        script.append(f'print("@", iferr({rows}, E, "null"))')
    run = subprocess.run(
        ["gp", "-q", "-f"], input="\n".join(script), cwd=tmp_path, capture_output=True, text=True
    )
    printed = [json.loads(line[1:]) for line in run.stdout.splitlines() if line.startswith("@")]
    compare(
        found,
        [
            rows and [[int(x) if x.lstrip("-").isdigit() else x for x in row] for row in rows]
            for rows in printed
        ],
    )
