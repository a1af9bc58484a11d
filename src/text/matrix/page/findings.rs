//! The matrices that a text gives, and the one form that they come to.

use super::heading::MatrixRole;
use crate::text::fault::{Budget, Fault, Read};
use crate::text::matrix::code::{Scope, Value};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::layout::Layout;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape;

/// A matrix in the text.
pub(super) struct FoundMatrix<'a> {
    pub(super) at: &'a str,
    /// Where the scope holds it.
    pub(super) slot: usize,
    pub(super) role: MatrixRole,
    pub(super) origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Numbers without brackets.
    Table,
    /// A definition of a name.
    Named,
    /// An expression in earlier names that is not itself given one, and so asks for its value.
    Asked,
    Other,
}

#[derive(Default)]
pub(super) struct FoundMatrices<'a> {
    pub(super) all: Vec<FoundMatrix<'a>>,
    /// The factors that Magma's denominators put on the basis and on the inner product.
    pub(super) factors: Vec<(&'a str, MatrixRole, Number)>,
    /// The rank that a heading states.
    pub(super) rank: Option<(&'a str, usize)>,
    pub(super) layout: Option<Layout>,
}

struct MatrixWithRole<'a> {
    at: &'a str,
    role: MatrixRole,
    origin: Origin,
    grid: Grid,
}

impl MatrixWithRole<'_> {
    /// Whether this may be a line `n` or `n n` beside a matrix in brackets.
    fn may_be_size(&self) -> bool {
        self.origin == Origin::Table
            && matches!(self.role, MatrixRole::Untitled | MatrixRole::Gram)
            && matches!(&self.grid.rows[..], [row] if row.len() <= 2)
    }
}

impl<'a> FoundMatrices<'a> {
    /// The square matrix on which all that no later line used agree, unless there is none.
    pub(super) fn resolve(mut self, scope: &mut Scope) -> Read<Option<Grid>> {
        self.all.retain(|finding| !scope.is_used(finding.slot));
        if self.all.last().is_some_and(|last| last.origin == Origin::Asked) {
            self.all.retain(|finding| finding.origin != Origin::Named);
        }
        let mut parts = Vec::new();
        for &FoundMatrix { at, slot, role, origin } in &self.all {
            let grid = scope.take(slot).and_then(|value: Value| value.into_grid(at))?;
            let role = if grid.kind.is_form() { MatrixRole::Gram } else { role };
            parts.push(MatrixWithRole { at, role, origin, grid });
        }
        let (mut sizes, mut parts): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(MatrixWithRole::may_be_size);
        if parts.is_empty() {
            parts.append(&mut sizes);
        }
        let widths: Vec<_> = parts.iter().map(|part| part.grid.rows[0].len()).collect();
        let Some(form) = self.agreed(parts, &mut scope.budget)? else { return Ok(None) };
        let rank = form.rows.len();
        for MatrixWithRole { at, grid, .. } in sizes {
            let fits = match grid.rows[0].iter().map(Number::to_count).collect::<Vec<_>>()[..] {
                [Some(height), Some(width)] => {
                    height == rank && (width == rank || widths.contains(&width))
                }
                [side] => side == Some(rank),
                _ => false,
            };
            if !fits {
                return Err(Fault::at(at, STRAY_NUMBERS));
            }
        }
        match self.rank {
            Some((at, stated)) if stated != rank => Err(Fault::at(
                at,
                format!("this states rank {stated}, but the matrix has rank {rank}"),
            )),
            _ => Ok(Some(form)),
        }
    }

    fn agreed(&self, parts: Vec<MatrixWithRole>, budget: &mut Budget) -> Read<Option<Grid>> {
        let is_embedding = |part: &MatrixWithRole| {
            matches!(part.role, MatrixRole::Basis | MatrixRole::InnerProduct)
        };
        let (embedding, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_embedding);
        let basis_at =
            embedding.iter().find(|part| part.role == MatrixRole::Basis).map(|part| part.at);
        let has_table = others.iter().any(|part| part.origin == Origin::Table);
        let has_brackets = others.iter().any(|part| part.origin != Origin::Table);
        let is_alone = others.len() + embedding.len() == 1;
        let mut form = self.embedded(embedding, budget)?;
        let last = others.last().map_or("", |part| part.at);
        for part in others {
            let at = if form.is_some() { part.at } else { last };
            let clash = || match basis_at {
                Some(_) => {
                    Fault::two_readings(at, "the Gram matrix", "the inner product for the basis")
                }
                None if has_table && has_brackets => Fault::at(at, STRAY_NUMBERS),
                None => Fault::at(at, "expected one matrix, but there are several"),
            };
            let grid = as_form(part, self.layout, budget)
                .map_err(|fault| if is_alone { fault } else { clash() })?;
            if form.as_ref().is_some_and(|form| form.rows != grid.rows) {
                return Err(clash());
            }
            form.get_or_insert(grid);
        }
        Ok(form)
    }

    /// B·A·Bᵀ, of which either the basis B or the inner product A may be the identity.
    fn embedded(&self, parts: Vec<MatrixWithRole>, budget: &mut Budget) -> Read<Option<Grid>> {
        let (mut basis, mut inner_product) = (None, None);
        for MatrixWithRole { at, role, grid, .. } in parts {
            let earlier = match role {
                MatrixRole::Basis => basis.replace((at, grid)),
                _ if self.layout.is_some() => return Err(overruled(at)),
                _ => inner_product.replace((at, shape::symmetric(grid, at)?)),
            };
            if earlier.is_some() {
                return Err(Fault::at(at, "expected one lattice, but there are several"));
            }
        }
        let inner_product = inner_product.map(|(_, grid)| grid);
        let has_basis = basis.is_some();
        let mut form = match basis {
            Some((at, _)) if self.layout.is_some_and(|layout| layout != Layout::Basis) => {
                return Err(overruled(at));
            }
            Some((at, basis)) => {
                // Rows that are called a basis, and are no square, can mean nothing else.
                let is_sure = self.layout.is_some() || basis.rows[0].len() != basis.rows.len();
                let gram = basis.gram_of_rows(inner_product.as_ref(), at, budget)?;
                Some(Grid { note: gram.note.filter(|_| !is_sure), ..gram })
            }
            None => inner_product,
        };
        for (at, role, factor) in &self.factors {
            let Some(grid) = form.filter(|_| has_basis || *role == MatrixRole::InnerProduct) else {
                return Err(Fault::at(
                    at,
                    "this denominator has no basis or inner product to divide",
                ));
            };
            let factor =
                if *role == MatrixRole::Basis { factor.times(factor) } else { factor.clone() };
            form = Some(grid.scaled(&factor, budget)?);
        }
        Ok(form)
    }
}

const STRAY_NUMBERS: &str = "only some of the numbers are in brackets";

fn overruled(at: &str) -> Fault {
    Fault::at(at, "--layout is for bare numbers, and the text says what these are")
}

fn as_form(part: MatrixWithRole, layout: Option<Layout>, budget: &mut Budget) -> Read<Grid> {
    let MatrixWithRole { at, role, grid, .. } = part;
    match (role, layout) {
        (MatrixRole::Coefficients, None) => {
            Ok(Layout::Upper.apply(grid, at, budget)?.into_hessian())
        }
        (MatrixRole::Coefficients, _) | (MatrixRole::Gram, Some(Layout::Basis)) => {
            Err(overruled(at))
        }
        (_, Some(layout)) => layout.apply(grid, at, budget),
        (MatrixRole::Doubtful, _) => Err(Fault::two_readings(
            at,
            "a basis, to be headed `Basis:`",
            "a Gram matrix, to be headed `Gram matrix:`",
        )),
        (MatrixRole::Diagonal, _)
            if grid.kind == GridKind::Bare && grid.rows.len() == 1 && grid.count() > 1 =>
        {
            Err(Fault::two_readings(
                at,
                "all the entries of a matrix",
                "its diagonal: --layout says which",
            ))
        }
        _ => shape::square(grid, at),
    }
}
