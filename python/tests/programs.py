"""Seeded small programs that compute a matrix, in what qfgen reads and much that it does not."""

import random
import re
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Language:
    """Templates, each list as the usual ones and then the rare ones.

    In a template, `<n>` is a number, `<m>` a matrix, `<rows>` a list of rows, `<flat>` all entries,
    `<row>` one row, `<size>` the size, and `<N>` or `<M>` a name for a number or a matrix.
    """

    headers: list[str]
    numbers: tuple[list[str], list[str]]
    matrices: tuple[list[str], list[str]]
    statements: list[str]
    comments: list[str]


NUMBERS = ["<n> + <n>", "<n> - <n>", "<n>*<n>", "(<n>)", "-<n>", "<n>-<n>", "<n> * (<n> + 1)"]
RARE_NUMBERS = [
    *["<n>/2", "2*(<n>/2)", "<n> % 3", "<n>%<N>", "<n>^2", "-2^2", "2^3^2", "2^-1*4", "4/2/2"],
    *["<n> -<n>", "<n> +<n>", "- -<n>", "--<n>", "2.0", "1e2", "1.5*2", "abs(<n>)", "2^62*4"],
    *["<n> << 1", "(<n> > 1)", "3^40", "3^40/3", "010", "0x10", "1_0", "2*-3", "6/-2", "2^+2"],
    *["9007199254740993", "9007199254740993/1", "49*(1/49)", "0.1*30", "max(<n>, 2)", "2(3)"],
]
PYTHON_NUMBERS = [
    *["<n>//2", "<n> // <N>", "2*(7//2)", "-7//2", "<n>**2", "-2**2", "2**-1*4", "2**63", "~<n>"],
    *["int(<n>/2)", "<n> | 1", "<n> & 6", "<n> if 0 else <n>", "len([1, 2])", "True", "<n> or 2"],
    *["(<n>,)[0]", "round(2.5)", "3**40//3", "<n> \\\n + 1", "2**3**2", "<n> // 2 * 2"],
]
MATRICES = ["2*<m>", "<m>*<n>", "-<m>", "<m> + <m>", "<m> - <m>", "(<m>)", "<N>*<m>"]
RARE_MATRICES = [
    *["<m>/2", "(4*<m>)/2", "<m> + 1", "1 - <m>", "<m>*<m>", "<m>^2", "<m>^-1", "<m> % 5"],
    *["<m> % <N>", "<m> %modulus", "+<m>", "<m> -<m>", "2^2*<m>", "<m>/<N>", "1/2*<m>*2"],
]
PYTHON_MATRICES = [
    *["<m> // 2", "<m> // <N>", "<m> //content", "<m>.T", "<m>.transpose()", "<m>**2", "~<m>"],
    *["<m> @ <m>", "<M> @ <M>.T", "<M>.T * <M>", "<m>[::-1]", "<m>[:1, :1]", "<rows>", "abs(<m>)"],
    *["2*<rows>", "<rows> + <rows>", "<m> + <rows>", "-<rows>", "<m> if 0 else <m>", "(<m>,)"],
    *["[<m>]", "(<m>\n + <m>)", "<m>\n+ <m>", "<m> \\\n * 2", "<m>.copy()", "<m> * <rows>"],
]
PYTHON_STATEMENTS = [
    *["<N> += 2", "<M> *= 2", "<M> += <m>", "<M> //= 2", "<M>[0, 0] = 9", "<M>[0][0] += 2"],
    *["for i in range(2):\n    <M> = 2*<M>", "for i in range(2): <N> = <N> + 1", "pass"],
    *["if False:\n    <M> = 3*<M>", "if <N> > 99: <M> = <m>", "while <N> < 9:\n    <N> += 5"],
    *["<M>, <M> = <m>, <m>", "<N>, <N> = <n>, <n>", "<M> = <M> = <m>", "<N> = <N> = <n>"],
    *["def f(x):\n    return 2*x\n<M> = f(<M>)", "def f():\n    <M> = <m>", "f = lambda x: 2*x"],
    *['"""\n<M> = <m>\n"""', "'<M> = <m>'", "<N> == <n>", "(<N> := <n>)", "<N>: int = <n>"],
    *["try:\n    <N> = 1/0\nexcept Exception:\n    <N> = 4", "assert True", "print(<N>)"],
    *["class K:\n    <N> = <n>", "del <N>; <N> = 7", "exec('<N> = 8')", "<N> = [<n>][0]"],
]
PYTHON_COMMENTS = ["# a remark", "#<M> = <m>", "# times 2", "#= <n>", "# =#", "#[1, 2]", "#*2"]

PYTHON = Language(
    headers=["import numpy as np\n", "import numpy as np\n", "", "from numpy import *\n"],
    numbers=(NUMBERS, [*RARE_NUMBERS, *PYTHON_NUMBERS, "np.int64(<n>)", "np.int32(3)**20"]),
    matrices=(
        [*["np.array(<rows>)"] * 6, *MATRICES, "<M> @ <M>.T"],
        [
            *[*RARE_MATRICES, *PYTHON_MATRICES, "np.matrix(<rows>)", "np.diag(<row>)"],
            *[f"np.array(<rows>, dtype={x})" for x in ["int", "float", "object", "bool"]],
            *[f"np.array(<rows>, dtype=np.{x})" for x in ["int8", "uint8", "int32", "float32"]],
            *["np.eye(<size>)", "np.identity(<size>, dtype=int)", "np.eye(<size>, k=1)"],
            *["np.array(<flat>).reshape(<size>, <size>)", "np.dot(<m>, <m>)", "<m>.dot(<m>)"],
            *["<m>.astype(int)", "<m>.tolist()", "np.transpose(<m>)", "np.kron(<m>, <m>)"],
            *["np.array(<m>)", "np.asarray(<m>)", "np.matmul(<m>, <m>)", "np.triu(<m>)"],
            *["np.matrix(<m>)", "100*<m>", "np.diag(<m>)", "np.ones((<size>, <size>))"],
            *["<m>.astype(np.int8)", "np.copy(<m>)", "array(<rows>)", "matrix(<rows>)"],
        ],
    ),
    statements=[*PYTHON_STATEMENTS, "np.fill_diagonal(<M>, 7)", "<M>.sort()", "<M>.flat[0] = 5"],
    comments=PYTHON_COMMENTS,
)

SAGE = Language(
    headers=[""],
    numbers=(NUMBERS, [*RARE_NUMBERS, *PYTHON_NUMBERS, "<n> ^^ 1", "ZZ(<n>)", "QQ(4, 2)", "2r"]),
    matrices=(
        [*["matrix(<rows>)", "matrix(ZZ, <rows>)", "Matrix(QQ, <rows>)"] * 2, *MATRICES],
        [
            *[*RARE_MATRICES, *PYTHON_MATRICES, "matrix(ZZ, <size>, <size>, <flat>)"],
            *["matrix(<size>, <flat>)", "matrix(ZZ, <size>, <size>, <n>)", "matrix(<m>)"],
            *["matrix(GF(5), <rows>)", "matrix(Zmod(6), <rows>)", "identity_matrix(<size>)"],
            *["diagonal_matrix(<row>)", "matrix.diagonal(<row>)", "matrix.circulant(<row>)"],
            *["block_diagonal_matrix(<m>, <m>)", "<m>.block_sum(<m>)", "<m>.inverse()"],
            *["<m>.adjugate()", "<m>.change_ring(QQ)", "<m>.change_ring(GF(3))", "<m>.rows()"],
            *["IntegralLattice(<m>).gram_matrix()", "IntegralLattice(<m>, <rows>).gram_matrix()"],
            *["IntegralLattice(<m>).twist(<n>).gram_matrix()", "QuadraticForm(2*<m>).matrix()"],
            *["QuadraticForm(ZZ, 2*<m>).Gram_matrix()", "MatrixSpace(ZZ, <size>)(<flat>)"],
            *["<m> // gcd(<M>.list())", "<m>.tensor_product(<m>)", "<m>.echelon_form()"],
            *["IntegralLattice('A2').gram_matrix()", "IntegralLattice(<size>).gram_matrix()"],
            *[
                "matrix(ZZ, <rows>, sparse=True)",
                "copy(<m>)",
                "<m>.matrix()",
                "matrix(RDF, <rows>)",
            ],
        ],
    ),
    statements=[*PYTHON_STATEMENTS, "<M>.swap_rows(0, 1)", "<M>.rescale_row(0, 2)", "f(x) = 2*x"],
    comments=PYTHON_COMMENTS,
)

GP = Language(
    headers=[""],
    numbers=(
        NUMBERS,
        [
            *[*RARE_NUMBERS, "<n>\\2", "<n>\\/2", "3!", "#[1, 2]", "#<M>", "<n> >> 1", "!<n>"],
            *["1 2", "<N>++", "(<N> = 5)", "Mod(<n>, 5)", "2'", "3#", "<N>'", "<n>~"],
        ],
    ),
    matrices=(
        [*["<semicolons>"] * 6, *MATRICES, "<M>~*<M>"],
        [
            *[*RARE_MATRICES, "<m>~", "<m>'", "Mat(<m>)", "matid(<size>)", "matdiagonal(<row>)"],
            *["mattranspose(<m>)", "matconcat(matdiagonal([<m>, <m>]))", "matconcat(<m>)"],
            *["matconcat([<m>, 0; 0, <m>])", "<m>\\2", "<m>^(-1)", "matadjoint(<m>)", "1/<m>"],
            *[
                "Mat(<rows>)",
                "<m>*Mod(1, 7)",
                "<m>[1..1, 1..1]",
                "matrix(2, 2, i, j, i*j + (i == j))",
            ],
            *["<m>/content(<M>)", "<m> \\\n * 2", "{<m>\n * 2}", "<m>\n+ <m>", "<m> /* half */ /2"],
            *["qflllgram(<m>)", "matdiagonal([<m>])", "<m>~~", "Mat(<n>)"],
        ],
    ),
    statements=[
        *["<N> += 2", "<M> *= 2", "<M> /= 2", "<M>[1, 1] = 9", "<M>[1, 1] += 2", "<N>++", "<N>--"],
        *["for(i = 1, 2, <M> = 2*<M>)", "if(0, <M> = <m>)", "while(<N> < 9, <N> += 5)"],
        *["[<M>, <M>] = [<m>, <m>]", "<M> = <M> = <m>", "f(x) = 2*x\n<M> = f(<M>)", "<N> == <n>"],
        *["f() = <M> = <m>", "f(x) = 2; <M> = <m>", "/*\n<M> = <m>\n*/", '"<M> = <m>"'],
        *["{\n<M> = 2*<M>;\n}", "my(<N> = <n>)", "<N> = [<n>][1]", "<M> = \\\n<m>", "<M> =\n<m>"],
    ],
    comments=["\\\\ a remark", "\\\\ <M> = <m>", "/* times 2 */", "\\\\ /*", "/* \\\\ */", "\\\\2"],
)


@dataclass
class Writer:
    language: Language
    rng: random.Random
    size: int
    rarity: float
    names: dict[str, list[str]] = field(default_factory=lambda: {"N": [], "M": []})

    def fill(self, template: str, depth: int) -> str:
        return re.sub(r"<(\w+)>", lambda found: self.part(found[1], depth + 1), template)

    def choose(self, templates: tuple[list[str], list[str]], depth: int) -> str:
        return self.fill(self.rng.choice(templates[self.rng.random() < self.rarity]), depth)

    def rows(self, depth: int) -> list[list[str]]:
        places = [(i, j) for i in range(self.size) for j in range(self.size)]
        entries = {(i, j): self.part("n", depth + 1) for i, j in places if i <= j}
        return [[entries[min(i, j), max(i, j)] for j in range(self.size)] for i in range(self.size)]

    def part(self, kind: str, depth: int) -> str:
        rng, known = self.rng, self.names.get(kind.upper(), [])
        match kind:
            case "N" | "M":
                return rng.choice(known) if known else self.part(kind.lower(), depth)
            case "n" | "m" if known and rng.random() < (0.2 if kind == "n" else 0.55):
                return rng.choice(known)
            case "n" if rng.random() * depth > 0.6:
                return str(rng.randint(0, 12))
            case "n":
                return self.choose(self.language.numbers, depth)
            case "m" if depth > 3:
                return self.fill(self.language.matrices[0][0], depth)
            case "m":
                return self.choose(self.language.matrices, depth)
            case "size":
                return str(self.size)
        lines = [", ".join(row) for row in self.rows(depth)]
        return {
            "rows": "[[" + rng.choice(["], [", "],\n  [", "],["]).join(lines) + "]]",
            "semicolons": "[" + rng.choice(["; ", ";"]).join(lines) + "]",
            "flat": "[" + ", ".join(lines) + "]",
            "row": f"[{lines[0]}]",
        }[kind]

    def assignment(self, kind: str) -> tuple[str, str]:
        name = self.rng.choice(["n", "k", "a", "d"] if kind == "N" else ["G", "A", "B", "U"])
        statement = f"{name} = {self.part(kind.lower(), 0)}"
        self.names[kind].append(name)
        return name, statement


def write(language: Language, seed: int) -> tuple[str, str | None]:
    """A program, and the name that holds its matrix unless it ends with that as an expression."""
    rng = random.Random(seed)
    writer = Writer(language, rng, rng.randint(2, 3), rng.choice([0.05, 0.2, 0.4]))
    statements = [writer.assignment("N")[1] for _ in range(rng.randint(0, 2))]
    result: str | None = None
    for step in range(rng.randint(1, 3)):
        if step and rng.random() < 0.2:
            statements.append(writer.assignment("N")[1])
        result, statement = writer.assignment("M")
        statements.append(statement)
        if rng.random() < writer.rarity:
            statements.append(writer.fill(rng.choice(language.statements), 1))
            result = None
    if result is None or rng.random() < 0.5:
        statements.append(writer.part(rng.choice("Mm"), 1))
        result = None
    text = rng.choice(language.headers)
    for statement in statements:
        comment = writer.fill(rng.choice(language.comments), 3).replace("\n", "")
        endings = ["\n", "\n", "\n", ";\n", "; ", "\n\n", f"  {comment}\n", f"\n{comment}\n"]
        text += statement + rng.choice(endings)
    return text, result
