//! The constructors of lattices and quadratic forms. Each gives its Gram matrix.

use super::arguments::Arguments;
use super::{Value, matrices};
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::language::*;
use crate::text::matrix::layout::Layout;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape::{self, symmetric};
use crate::text::names::{Name, NamedSum};
use crate::text::note::Note;
use crate::text::typography::is_among;

fn lattice(
    basis: Option<Grid>,
    form: Option<Grid>,
    at: &str,
    budget: &mut Allowance,
) -> Read<Value> {
    let form = form.map(|form| symmetric(form, at)).transpose()?;
    Ok(Value::Matrix(match (basis, form) {
        (Some(basis), form) => basis.gram_of_rows(form.as_ref(), at, budget)?,
        (None, Some(form)) if form.kind.is_hessian() => {
            return Err(Fault::naming(at, "needs a matrix"));
        }
        (None, Some(form)) => form.of_kind(GridKind::Lattice),
        (None, None) => return Err(Fault::naming(at, "needs a basis or a Gram matrix")),
    }))
}

/// A matrix that was given by its place, or else under a keyword.
fn next_or(arguments: &mut Arguments, keyword: Option<Value>) -> Read<Option<Grid>> {
    match keyword {
        Some(value) => value.into_grid(arguments.name).map(Some),
        None if arguments.values.is_empty() => Ok(None),
        None => arguments.grid().map(Some),
    }
}

/// Oscar's `integer_lattice(B; gram)` and `lattice(V, B)`, and Magma's `Lattice(B, A)`.
pub(super) fn with_basis(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let name = arguments.name;
    match arguments.values.front() {
        Some(Value::Text(_)) => return named(arguments, budget),
        Some(Value::Matrix(space)) if name == "lattice" && space.kind == GridKind::Lattice => {
            return with_inner_product(arguments, budget);
        }
        _ if name == "lattice" => return Err(arguments.misfit()),
        _ => {}
    }
    let basis = match arguments.size(1)? {
        // Magma takes the length of the vectors, and then all their entries.
        Some(width) => {
            let entries = arguments.numbers()?;
            let height = entries.len() / width;
            Some(matrices::sized(height, width, Value::row(entries), name, budget)?)
        }
        None => {
            let keyword = arguments.basis.take();
            next_or(arguments, keyword)?
        }
    };
    let keyword = arguments.inner_product.take();
    let reduces = is_among(name, "Lattice IntegerLattice") && !arguments.keeps_basis;
    let basis = basis.map(|basis| basis.noted(reduces.then_some(Note::UnreducedBasis)));
    lattice(basis, next_or(arguments, keyword)?, name, budget)
}

/// Sage's `IntegralLattice(A, B)`.
pub(super) fn with_inner_product(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let form = match arguments.values.front() {
        Some(Value::Text(_)) => named(arguments, budget)?.into_grid(arguments.name)?,
        _ => arguments.grid()?,
    };
    let keyword = arguments.basis.take();
    lattice(next_or(arguments, keyword)?, Some(form), arguments.name, budget)
}

/// Magma's, from a matrix, all its entries, or its lower triangle.
pub(super) fn with_gram(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let name = arguments.name;
    let form = match arguments.size(1)? {
        Some(side) => match arguments.numbers()? {
            all if all.len() == side * side => {
                matrices::sized(side, side, Value::row(all), name, budget)?
            }
            lower => Layout::Lower.of_list(lower, side, name, budget)?,
        },
        None => arguments.grid()?,
    };
    lattice(None, Some(form), name, budget)
}

/// Oscar's `quadratic_space(QQ, A)`, as its standard lattice.
pub(super) fn space(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.ring().then_some(()).ok_or_else(|| arguments.misfit())?;
    lattice(None, Some(arguments.grid()?), arguments.name, budget)
}

/// Sage's `FreeQuadraticModule(ZZ, n, A)`.
pub(super) fn module(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let (_, rank, keyword) = (arguments.ring(), arguments.size(0)?, arguments.inner_product.take());
    let form = next_or(arguments, keyword)?.map(|form| shape::square(form, arguments.name));
    let form = form.transpose()?.filter(|form| Some(form.rows.len()) == rank);
    lattice(None, Some(form.ok_or_else(|| arguments.misfit())?), arguments.name, budget)
}

/// `root_lattice(:E, 8)`, `Lattice("E", 8)` or `IntegralLattice("E8")`.
pub(super) fn named(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let Value::Text(mut name) = arguments.value()? else { return Err(arguments.misfit()) };
    if arguments.name != "IntegralLattice" {
        name.extend(arguments.size(0)?.map(|rank| rank.to_string()));
    }
    let is_plain = name.starts_with(['A', 'D', 'E', 'U', 'H'])
        && name[1..].bytes().all(|b| b.is_ascii_digit());
    let sum = NamedSum::parse(&name).and_then(Result::ok).filter(|_| is_plain);
    let sum = sum.ok_or_else(|| arguments.misfit())?;
    let mut grid = Grid::named(&sum.to_form(1), budget)?.of_kind(GridKind::Lattice);
    if arguments.languages == JULIA {
        let order = order_in_oscar(sum.summands()[0].name);
        let row = |&i: &usize| order.iter().map(|&j| grid.rows[i][j].clone()).collect();
        grid.rows = order.iter().map(row).collect();
    }
    Ok(Value::Matrix(grid.noted((arguments.languages == MAGMA).then_some(Note::OwnBasis))))
}

/// Oscar's simple roots, by their places in Bourbaki's order, which is Sage's too.
fn order_in_oscar(name: Name) -> Vec<usize> {
    match name {
        Name::D(3) => vec![1, 0, 2],
        Name::D(rank) => (0..rank).rev().collect(),
        Name::E(rank) => [0].into_iter().chain(2..rank).chain([1]).collect(),
        _ => (0..name.rank()).collect(),
    }
}

/// A genus is read as the form that it is of, and takes no further arithmetic.
pub(super) fn genus(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    match arguments.grid()? {
        grid if grid.kind.is_form() => Ok(Value::Matrix(grid)),
        grid => lattice(None, Some(grid), arguments.name, budget),
    }
}

pub(super) fn hyperbolic_plane(arguments: &mut Arguments, _: &mut Allowance) -> Read<Value> {
    let scale = if arguments.values.is_empty() { 1.into() } else { arguments.number()? };
    let rows = vec![vec![Number::ZERO, scale.clone()], vec![scale, Number::ZERO]];
    Ok(Value::Matrix(Grid::bare(rows).of_kind(GridKind::Lattice)))
}

fn form(arguments: &mut Arguments) -> Read<Grid> {
    Some(arguments.grid()?).filter(|grid| grid.kind.is_form()).ok_or_else(|| arguments.misfit())
}

pub(super) fn rescaled(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    form(arguments)?.scaled(&arguments.number()?, budget).map(Value::Matrix)
}

pub(super) fn gram_matrix(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let grid = form(arguments)?;
    let grid = match (grid.kind, arguments.name) {
        // Sage's Gram matrix of a quadratic form is half its Hessian.
        (GridKind::Hessian, "Gram_matrix") => grid.scaled(&Number::half(), budget)?,
        (GridKind::Hessian, "matrix" | "Hessian_matrix") => grid,
        (GridKind::Lattice, "gram_matrix" | "GramMatrix") => grid,
        _ => return Err(arguments.misfit()),
    };
    Ok(Value::Matrix(grid.of_kind(GridKind::Matrix)))
}

/// Takes a polynomial if one comes next, as its Hessian.
fn polynomial(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Option<Grid>> {
    let Some(Value::Polynomial(_)) = arguments.values.front() else { return Ok(None) };
    let Value::Polynomial(polynomial) = arguments.value()? else { return Ok(None) };
    Ok(Some(polynomial.into_hessian(arguments.name, budget)?.of_kind(GridKind::Hessian)))
}

/// `BinaryQF`, `TernaryQF` and `Qfb`, whose coefficients are integers.
pub(super) fn of_coefficients(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    let (layout, side) =
        if arguments.name == "TernaryQF" { (Layout::Ternary, 3) } else { (Layout::Binary, 2) };
    if let Some(hessian) = polynomial(arguments, budget)? {
        let fits = hessian.rows.len() == side;
        return if fits { Ok(Value::Matrix(hessian)) } else { Err(arguments.misfit()) };
    }
    let coefficients = match arguments.values.len() {
        1 => arguments.numbers()?,
        count => (0..count).map(|_| arguments.number()).collect::<Read<_>>()?,
    };
    if coefficients.len() != side * (side + 1) / 2 || !coefficients.iter().all(Number::is_whole) {
        return Err(arguments.misfit());
    }
    layout.of_list(coefficients, side, arguments.name, budget).map(Value::Matrix)
}

/// Sage's, from its coefficients or from its Hessian.
pub(super) fn quadratic_form(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.ring();
    if let Some(hessian) = polynomial(arguments, budget)? {
        return Ok(Value::Matrix(hessian));
    }
    let grid = match arguments.size(1)? {
        Some(side) => Layout::Upper
            .of_list(arguments.numbers()?, side, arguments.name, budget)?
            .into_hessian(),
        None => symmetric(arguments.matrix()?, arguments.name)?.of_kind(GridKind::Hessian),
    };
    Ok(Value::Matrix(grid))
}

pub(super) fn diagonal_form(arguments: &mut Arguments, budget: &mut Allowance) -> Read<Value> {
    arguments.ring();
    let doubled = arguments.numbers()?.iter().map(|entry| entry.times(&2.into())).collect();
    Ok(Value::Matrix(Grid::diagonal(doubled, budget)?.of_kind(GridKind::Hessian)))
}
