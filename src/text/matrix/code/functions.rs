//! The functions and methods that are understood, and the languages that have them.

use super::Value;
use super::arguments::Arguments;
use super::lattices::{self, with_basis};
use super::matrices::{self, blocks, diagonal, identity, matrix, space};
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::GridKind;
use crate::text::matrix::language::*;
use crate::text::typography::is_among;

pub(super) type Function = fn(&mut Arguments, &mut Allowance) -> Read<Value>;

type Functions = [(&'static str, Languages, Function)];

const FUNCTIONS: &Functions = &[
    ("matrix", SAGE | JULIA, matrix),
    ("Matrix", PYTHON_OR_SAGE | MAGMA | MAPLE | JULIA, matrix),
    ("ImmutableMatrix MutableDenseMatrix ImmutableDenseMatrix fmpz_mat", PYTHON_OR_SAGE, matrix),
    ("Mat", GP, matrix),
    ("ZZMatrix QQMatrix", JULIA, matrix),
    ("array asarray tensor", PYTHON_OR_SAGE, matrices::array),
    ("Array", PYTHON_OR_SAGE | MAPLE | JULIA, matrices::array),
    ("vector", SAGE, matrices::vector),
    ("Vector", MAGMA | MAPLE, matrices::vector),
    ("SymmetricMatrix", MAGMA, matrices::symmetric),
    ("Symmetric", JULIA, matrices::checked),
    ("diag", PYTHON_OR_SAGE | MATLAB | WRITTEN, diagonal),
    ("diagonal_matrix", SAGE | JULIA, diagonal),
    ("DiagonalMatrix", MAGMA | MAPLE | MATHEMATICA, diagonal),
    ("DiagonalMat", GAP, diagonal),
    ("matdiagonal", GP, diagonal),
    ("Diagonal diagm", JULIA, diagonal),
    ("block_diagonal_matrix direct_sum orthogonal_sum", SAGE | JULIA, blocks),
    ("block_diag BlockDiagMatrix IntegralLatticeDirectSum", PYTHON_OR_SAGE, blocks),
    ("blockdiag blkdiag", JULIA | MATLAB | WRITTEN, blocks),
    ("DiagonalJoin DirectSum OrthogonalSum", MAGMA, blocks),
    ("BlockDiagonalMatrix", MATHEMATICA, blocks),
    ("DirectSumMat", GAP, blocks),
    ("identity_matrix", SAGE | JULIA, identity),
    ("identity eye", PYTHON_OR_SAGE | MATLAB, identity),
    ("IdentityMatrix", MAGMA | MAPLE | MATHEMATICA, identity),
    ("IdentityMat", GAP, identity),
    ("matid", GP, identity),
    ("circulant", PYTHON_OR_SAGE | WRITTEN, matrices::circulant),
    ("MatrixSpace matrix_space", SAGE | JULIA, space),
    ("MatrixAlgebra MatrixRing RMatrixSpace KMatrixSpace", MAGMA, space),
    ("reshape", PYTHON_OR_SAGE | JULIA | MATLAB, matrices::reshape),
    ("transpose", PYTHON_OR_SAGE | JULIA | MATLAB | WRITTEN, transpose),
    ("Transpose", MAGMA | MAPLE | MATHEMATICA, transpose),
    ("TransposedMat", GAP, transpose),
    ("mattranspose", GP, transpose),
    ("matconcat", GP, unchanged),
    ("dot matmul", PYTHON_OR_SAGE, dot),
    ("Dot", MATHEMATICA, dot),
    ("copy", PYTHON_OR_SAGE | JULIA, unchanged),
    ("ChangeRing", MAGMA, unchanged),
    ("Genus genus", SAGE | MAGMA | JULIA, lattices::genus),
    ("Integers Rationals", MAGMA, ring),
    ("IntegerRing RationalField", SAGE | MAGMA, ring),
    ("ZZ QQ", SAGE | JULIA, number),
    ("Integer Rational Fraction int int32 int64 float64 mpz", PYTHON_OR_SAGE, number),
    ("big BigInt", JULIA, number),
    ("integer_lattice Zlattice lattice", JULIA, with_basis),
    ("IntegerLattice", SAGE, with_basis),
    ("Lattice LatticeWithBasis", MAGMA, with_basis),
    ("IntegralLattice", SAGE, lattices::with_inner_product),
    ("LatticeWithGram", MAGMA, lattices::with_gram),
    ("quadratic_space", JULIA, lattices::space),
    ("FreeModule FreeQuadraticModule", SAGE, lattices::module),
    ("root_lattice", JULIA, lattices::named),
    ("hyperbolic_plane_lattice", JULIA, lattices::hyperbolic_plane),
    ("rescale", JULIA, lattices::rescaled),
    ("ScaledLattice", MAGMA, lattices::rescaled),
    ("gram_matrix", JULIA, lattices::gram_matrix),
    ("GramMatrix", MAGMA, lattices::gram_matrix),
    ("QuadraticForm", SAGE, lattices::quadratic_form),
    ("DiagonalQuadraticForm", SAGE, lattices::diagonal_form),
    ("BinaryQF TernaryQF", SAGE, lattices::of_coefficients),
    ("Qfb", GP, lattices::of_coefficients),
];

/// Those that are written after `matrix.` or `IntegerMatrix.`.
const CLASS_FUNCTIONS: &Functions = &[
    ("diagonal", SAGE, diagonal),
    ("block_diagonal", SAGE, blocks),
    ("from_matrix", PYTHON_OR_SAGE, matrix),
];

const METHODS: &Functions = &[
    ("transpose T", PYTHON_OR_SAGE, transpose),
    ("dot", PYTHON_OR_SAGE, dot),
    ("reshape", PYTHON_OR_SAGE, matrices::reshape),
    ("copy astype", PYTHON_OR_SAGE, unchanged),
    ("tolist rows", PYTHON_OR_SAGE, rows),
    ("change_ring", SAGE, unchanged),
    ("genus", SAGE, lattices::genus),
    ("direct_sum block_sum", SAGE, blocks),
    ("twist", SAGE, lattices::rescaled),
    ("gram_matrix Gram_matrix Hessian_matrix matrix", SAGE, lattices::gram_matrix),
];

fn find(table: &Functions, name: &str) -> Option<(Languages, Function)> {
    table
        .iter()
        .find(|(names, ..)| is_among(name, names))
        .map(|&(_, own, function)| (own, function))
}

pub(super) fn function(name: &str, has_class: bool) -> Option<(Languages, Function)> {
    find(FUNCTIONS, name).or_else(|| find(CLASS_FUNCTIONS, name).filter(|_| has_class))
}

pub(super) fn method(name: &str) -> Read<(Languages, Function)> {
    find(METHODS, name).ok_or_else(|| unknown(name))
}

pub(super) fn unknown(name: &str) -> Fault {
    if is_among(name, "inv inverse Inverse MatrixInverse I pinv") {
        return Fault::inverse(name);
    }
    Fault::naming(name, "is not a call that is understood: paste the matrix that it gives")
}

fn transpose(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.value()?.transposed(arguments.name, budget)
}

/// SymPy's `dot` is for vectors, and so this is only NumPy's and Mathematica's.
fn dot(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let (left, right) = (arguments.matrix()?, arguments.matrix()?);
    let is_array = left.kind != GridKind::Matrix || arguments.is_numpy;
    let kind = if right.kind == GridKind::Matrix { right.kind } else { left.kind };
    let product = is_array.then(|| left.times(&right, arguments.name, budget));
    Ok(Value::Matrix(product.ok_or_else(|| arguments.misfit())??.of_kind(kind)))
}

fn unchanged(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    let value = match arguments.value()? {
        // Of a list, `matconcat` makes one long row.
        Value::Matrix(grid) if grid.kind != GridKind::Bare => Value::Matrix(grid),
        Value::List(mut blocks) if arguments.name == "matconcat" && blocks.len() == 1 => {
            blocks.swap_remove(0)
        }
        Value::Row(row) if row.is_array => Value::Row(row),
        _ => return Err(arguments.misfit()),
    };
    arguments.ring();
    Ok(value)
}

fn rows(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    // One long row must not pass for a flat list.
    let grid = Some(arguments.matrix()?).filter(|grid| grid.rows.len() > 1 || grid.count() == 1);
    Ok(Value::Matrix(grid.ok_or_else(|| arguments.misfit())?.of_kind(GridKind::Bare)))
}

/// With an argument, `Integers` is a ring of residues, and is refused for that.
fn ring(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    Ok(Value::Ring { is_integral: arguments.name.starts_with('I') })
}

fn number(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    let (name, number) = (arguments.name, arguments.number()?);
    match is_among(name, "QQ Rational Fraction") {
        true if !arguments.values.is_empty() => {
            let reciprocal = arguments.number()?.reciprocal().ok_or_else(|| arguments.misfit())?;
            Ok(Value::Number(number.times(&reciprocal)))
        }
        // Some of the others would round a fraction.
        false if !number.is_whole() => Err(arguments.misfit()),
        _ => Ok(Value::Number(number)),
    }
}
