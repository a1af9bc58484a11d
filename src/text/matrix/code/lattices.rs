//! The constructors of lattices and quadratic forms. Each gives its Gram matrix.

use super::arguments::Arguments;
use super::{Value, matrices};
use crate::text::fault::{Budget, Fault, Read};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::layout::Layout;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape::{self, symmetric};
use crate::text::names::NamedSum;

fn lattice(basis: Option<Grid>, form: Option<Grid>, at: &str, budget: &mut Budget) -> Read<Value> {
    let form = form.map(|form| symmetric(form, at)).transpose()?;
    Ok(Value::Matrix(match (basis, form) {
        (Some(basis), form) => basis.gram_of_rows(form.as_ref(), at, budget)?,
        (None, Some(form)) if form.kind == GridKind::Named => form,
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
pub(super) fn with_basis(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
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
    lattice(basis, next_or(arguments, keyword)?, name, budget)
}

/// Sage's `IntegralLattice(A, B)`.
pub(super) fn with_inner_product(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    if let Some(Value::Text(_)) = arguments.values.front() {
        return named(arguments, budget);
    }
    let (form, keyword) = (arguments.grid()?, arguments.basis.take());
    lattice(next_or(arguments, keyword)?, Some(form), arguments.name, budget)
}

/// Magma's, from a matrix, all its entries, or its lower triangle.
pub(super) fn with_gram(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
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
pub(super) fn space(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    arguments.ring().ok_or_else(|| arguments.misfit())?;
    lattice(None, Some(arguments.grid()?), arguments.name, budget)
}

/// Sage's `FreeQuadraticModule(ZZ, n, A)`.
pub(super) fn module(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    let (_, rank, keyword) = (arguments.ring(), arguments.size(0)?, arguments.inner_product.take());
    let form = next_or(arguments, keyword)?.map(|form| shape::square(form, arguments.name));
    let form = form.transpose()?.filter(|form| Some(form.rows.len()) == rank);
    lattice(None, Some(form.ok_or_else(|| arguments.misfit())?), arguments.name, budget)
}

/// `root_lattice(:E, 8)`, `Lattice("E", 8)` or `IntegralLattice("E8")`.
pub(super) fn named(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    let Value::Text(mut name) = arguments.value()? else { return Err(arguments.misfit()) };
    name.extend(arguments.size(0)?.map(|rank| rank.to_string()));
    let sum = NamedSum::parse(&name).and_then(Result::ok).filter(|sum| sum.summands().len() == 1);
    Grid::named(&sum.ok_or_else(|| arguments.misfit())?.to_form(1), budget).map(Value::Matrix)
}

pub(super) fn hyperbolic_plane(arguments: &mut Arguments, _: &mut Budget) -> Read<Value> {
    let scale = if arguments.values.is_empty() { 1.into() } else { arguments.number()? };
    let rows = vec![vec![Number::ZERO, scale.clone()], vec![scale, Number::ZERO]];
    Ok(Value::Matrix(Grid::bare(rows).of_kind(GridKind::Lattice)))
}

fn form(arguments: &mut Arguments) -> Read<Grid> {
    Some(arguments.grid()?).filter(|grid| grid.kind.is_form()).ok_or_else(|| arguments.misfit())
}

pub(super) fn rescaled(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    form(arguments)?.scaled(&arguments.number()?, budget).map(Value::Matrix)
}

pub(super) fn gram_matrix(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    let grid = form(arguments)?;
    Ok(Value::Matrix(match grid.kind {
        GridKind::Named => grid,
        // Sage's Gram matrix of a quadratic form is half its Hessian.
        GridKind::Hessian if arguments.name.to_lowercase().starts_with("gram") => {
            grid.scaled(&rug::Rational::from((1, 2)).into(), budget)?.of_kind(GridKind::Matrix)
        }
        _ => grid.of_kind(GridKind::Matrix),
    }))
}

/// Sage's, from its coefficients or from its Hessian.
pub(super) fn quadratic_form(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    arguments.ring();
    let grid = match arguments.size(1)? {
        Some(side) => Layout::Upper
            .of_list(arguments.numbers()?, side, arguments.name, budget)?
            .into_hessian(),
        None => symmetric(arguments.grid()?, arguments.name)?.of_kind(GridKind::Hessian),
    };
    Ok(Value::Matrix(grid))
}

pub(super) fn diagonal_form(arguments: &mut Arguments, budget: &mut Budget) -> Read<Value> {
    arguments.ring();
    let doubled = arguments.numbers()?.iter().map(|entry| entry.times(&2.into())).collect();
    Ok(Value::Matrix(Grid::diagonal(doubled, budget)?.of_kind(GridKind::Hessian)))
}
