"""From the symbol of a genus of integral quadratic forms to a Gram matrix.

>>> import qfgen
>>> genus = qfgen.Genus("II_(24, 0)")
>>> form = genus.sample_form(seed=1)  # a random class, by mass
>>> form in genus and qfgen.Genus.of(form) == genus
True
>>> qfgen.lattice.root_system(qfgen.Genus("II_(8, 0)").representative())
RootSystem(components=[('E', 8)], root_count=240, weyl_order=696729600)

Start at `Genus`. A form is a symmetric integer matrix G with Q(x) = xᵀGx and det G ≠ 0. It goes in
as anything that `gram_matrix` reads, and comes out as a list of rows. A transformation U has the
new basis in its columns, and takes G to UᵀGU.
"""

from . import _native, canonical, classes, embed, lattice, reduce, witness
from ._dense import DenseDraw, DenseSampler
from ._discriminant import DiscriminantForm
from ._genera import genera
from ._genus import Genus, GenusLike, Info, Notation, Signature, SpinorGenera
from ._listing import Listing
from ._local import Constituent, LocalSymbol
from ._matrices import Layout, Matrix, MatrixFormat, MatrixLike, format_matrix, gram_matrix
from ._operators import HeckeOperators, SparseMatrix
from ._random import least_gaussian_width, random_genera, rebase
from ._sampler import Sampler
from .errors import (
    ConventionWarning,
    FailedError,
    GenError,
    IndefiniteError,
    InvalidArgumentError,
    LimitError,
    MatrixError,
    NoLatticeError,
    ParseError,
    SymbolError,
    UnfactoredError,
    WrongTypeError,
)

__version__: str = _native.VERSION

__all__ = [
    "Constituent",
    "ConventionWarning",
    "DenseDraw",
    "DenseSampler",
    "DiscriminantForm",
    "FailedError",
    "GenError",
    "Genus",
    "GenusLike",
    "HeckeOperators",
    "IndefiniteError",
    "Info",
    "InvalidArgumentError",
    "Layout",
    "LimitError",
    "Listing",
    "LocalSymbol",
    "Matrix",
    "MatrixError",
    "MatrixFormat",
    "MatrixLike",
    "NoLatticeError",
    "Notation",
    "ParseError",
    "Sampler",
    "Signature",
    "SparseMatrix",
    "SpinorGenera",
    "SymbolError",
    "UnfactoredError",
    "WrongTypeError",
    "canonical",
    "classes",
    "embed",
    "format_matrix",
    "genera",
    "gram_matrix",
    "lattice",
    "least_gaussian_width",
    "random_genera",
    "rebase",
    "reduce",
    "witness",
]

# Pickles and help pages then name no private module, so those are free to move.
for _name in __all__:
    if isinstance(_item := globals()[_name], type) and _item.__module__.startswith("qfgen._"):
        _item.__module__ = __name__
