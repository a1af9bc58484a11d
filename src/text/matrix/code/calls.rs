//! Names: the variables, rings, functions and methods that are understood. All others are refused.

use super::arguments::Arguments;
use super::{Gap, Parser, TokenKind, Value, lattices, matrices, operators};
use crate::text::fault::{Budget, Fault, Read};
use crate::text::matrix::grid::GridKind;
use crate::text::typography::is_among;

type Function = fn(&mut Arguments, &mut Budget) -> Read<Value>;

const RINGS: &str = "ZZ QQ RR RDF Z Q FlintZZ FlintQQ Int Int32 Int64 Int128 BigInt Float64 int \
                     float object ZZRingElem QQFieldElem Integers Rationals";

/// The modules and classes that a function may be written under.
const MODULES: &str = "np numpy sp sympy sym scipy linalg torch matrix Matrix IntegerMatrix Oscar \
                       Hecke Nemo LinearAlgebra";

const FUNCTIONS: [(&str, Function); 26] = [
    (
        "matrix Matrix Mat ImmutableMatrix MutableDenseMatrix ImmutableDenseMatrix from_matrix \
         ZZMatrix QQMatrix fmpz_mat",
        matrices::matrix,
    ),
    ("array asarray tensor Array", matrices::array),
    ("SymmetricMatrix", matrices::symmetric),
    ("Symmetric", matrices::checked),
    (
        "diagonal diagonal_matrix DiagonalMatrix DiagonalMat matdiagonal Diagonal diagm diag",
        matrices::diagonal,
    ),
    (
        "block_diagonal block_diagonal_matrix block_diag blockdiag blkdiag BlockDiagMatrix \
         BlockDiagonalMatrix DiagonalJoin DirectSumMat direct_sum DirectSum OrthogonalSum \
         orthogonal_sum block_sum IntegralLatticeDirectSum",
        matrices::blocks,
    ),
    ("identity identity_matrix IdentityMatrix IdentityMat matid eye", matrices::identity),
    ("circulant", matrices::circulant),
    (
        "MatrixSpace matrix_space MatrixAlgebra MatrixRing RMatrixSpace KMatrixSpace",
        matrices::space,
    ),
    ("reshape", matrices::reshape),
    ("transpose Transpose TransposedMat mattranspose T", transpose),
    ("dot matmul Dot", dot),
    (
        "print println show display Display Print PrintArray pprint MatrixForm TableForm \
         matconcat tolist copy rows change_ring ChangeRing astype Genus genus",
        unchanged,
    ),
    ("Integers IntegerRing Rationals RationalField", ring),
    ("ZZ QQ Integer Rational Fraction int int32 int64 float64 mpz big BigInt", number),
    (
        "integer_lattice Zlattice IntegerLattice LatticeWithBasis Lattice lattice",
        lattices::with_basis,
    ),
    ("IntegralLattice", lattices::with_inner_product),
    ("LatticeWithGram", lattices::with_gram),
    ("quadratic_space", lattices::space),
    ("FreeModule FreeQuadraticModule", lattices::module),
    ("root_lattice", lattices::named),
    ("hyperbolic_plane_lattice", lattices::hyperbolic_plane),
    ("rescale twist ScaledLattice", lattices::rescaled),
    ("gram_matrix GramMatrix Gram_matrix Hessian_matrix", lattices::gram_matrix),
    ("QuadraticForm", lattices::quadratic_form),
    ("DiagonalQuadraticForm", lattices::diagonal_form),
];

/// The functions that mean the same as methods. `G.diagonal()`, for one, does not.
const METHODS: &str = "transpose T dot reshape tolist copy rows change_ring astype genus \
                       direct_sum block_sum twist gram_matrix Gram_matrix Hessian_matrix";

fn function(name: &str) -> Read<Function> {
    let found = FUNCTIONS.iter().find(|(names, _)| is_among(name, names));
    found.map(|(_, function)| *function).ok_or_else(|| unknown(name))
}

fn unknown(name: &str) -> Fault {
    if is_among(name, "inv inverse Inverse MatrixInverse I pinv") {
        return Fault::inverse(name);
    }
    Fault::naming(name, "is not a call that is understood: paste the matrix that it gives")
}

impl<'a> Parser<'a, '_> {
    /// A variable, a ring or a call.
    pub(super) fn name(&mut self) -> Read<Value> {
        let mut name = self.take().text;
        let known = self.scope.look_up(name).transpose()?;
        let mut module = "";
        while known.is_none() && is_among(name, MODULES) && self.lexer.eat('.') {
            (module, name) = (name, self.take().text);
        }
        if known.is_none() && self.skip_list_type(name) {
            return self.list();
        }
        let next = self.token();
        let is_near = next.gap == Gap::None || (next.gap == Gap::Space && !self.is_in_list);
        let is_ring = matches!(known, Some(Value::Ring { .. }) | None) && is_among(name, RINGS);
        match (known, next.sort) {
            // Julia writes the type of the entries before them.
            (_, TokenKind::Mark('[')) if is_ring && is_near => self.list(),
            (Some(value), _) => Ok(value),
            (None, TokenKind::Mark('(' | '[')) if is_near => {
                let function = function(name)?;
                let arguments = match next.is_any("[") && name.starts_with(char::is_lowercase) {
                    true => Arguments::new(name, [self.list()?]),
                    false => self.arguments(name)?,
                };
                Ok(match self.call(function, arguments)? {
                    Value::Matrix(grid)
                        if is_among(module, "np numpy torch linalg") && name != "matrix" =>
                    {
                        Value::Matrix(grid.of_kind(GridKind::Array))
                    }
                    value => value,
                })
            }
            _ if is_ring || is_among(name, "int32 int64 float64") => {
                Ok(Value::Ring { is_magma: false })
            }
            _ if self.is_in_list => Err(Fault::naming(name, "is not a number, and is not defined")),
            _ => Err(Fault::naming(name, "is not defined")),
        }
    }

    /// Passes the rest of Rust's `vec!` or Julia's `Rational{Int}`, if a list follows.
    fn skip_list_type(&mut self, name: &str) -> bool {
        let ends: &[&str] = match name {
            "vec" | "array" => &["!"],
            "Rational" => &["{Int}", "{Int64}", "{BigInt}"],
            _ => return false,
        };
        let list = ends.iter().find_map(|end| self.lexer.here.strip_prefix(end));
        list.filter(|list| list.starts_with('[')).map(|list| self.lexer.resume(list)).is_some()
    }

    fn call(&mut self, function: Function, mut arguments: Arguments) -> Read<Value> {
        let value = function(&mut arguments, &mut self.scope.budget)?;
        arguments.finish().map(|()| value)
    }

    /// Applies a function to one value, as Mathematica's `//` does.
    pub(super) fn call_on(&mut self, name: &str, value: Value) -> Read<Value> {
        self.call(function(name)?, Arguments::new(name, [value]))
    }

    pub(super) fn method(&mut self, receiver: Value) -> Read<Value> {
        let name = self.take().text;
        let is_form = matches!(&receiver, Value::Matrix(grid) if grid.kind == GridKind::Hessian);
        let function = match name {
            "matrix" if is_form => lattices::gram_matrix,
            _ if is_among(name, METHODS) => function(name)?,
            _ => return Err(unknown(name)),
        };
        let is_called = self.token().is_any("(") && self.token().gap == Gap::None;
        let mut arguments =
            if is_called { self.arguments(name)? } else { Arguments::new(name, []) };
        arguments.values.push_front(receiver);
        self.call(function, arguments)
    }

    /// The matrix with these entries in a space of matrices.
    pub(super) fn element(&mut self, space: Value, entries: Value, at: &str) -> Read<Value> {
        let Value::Space(height, width) = space else { return Err(self.unexpected()) };
        matrices::sized(height, width, entries, at, &mut self.scope.budget).map(Value::Matrix)
    }
}

fn transpose(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    operators::transposed(arguments.value()?, arguments.name, budget)
}

fn dot(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    operators::binary('@', arguments.value()?, arguments.value()?, arguments.name, budget)
}

fn unchanged(arguments: &mut Arguments, _: &mut Budget) -> Read<Value> {
    let value = arguments.value()?;
    arguments.ring();
    Ok(value)
}

/// With an argument, `Integers` is a ring of residues, and is refused for that.
fn ring(_: &mut Arguments, _: &mut Budget) -> Read<Value> {
    Ok(Value::Ring { is_magma: true })
}

fn number(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    let (name, number) = (arguments.name, arguments.number()?);
    match is_among(name, "QQ Rational Fraction") {
        true if !arguments.values.is_empty() => {
            operators::binary('/', Value::Number(number), arguments.value()?, name, budget)
        }
        // Some of the others would round a fraction.
        false if !number.rational().is_integer() => Err(arguments.misfit()),
        _ => Ok(Value::Number(number)),
    }
}
