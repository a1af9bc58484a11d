//! The matrices that a text gives, and the one form that they come to.

use super::role::Role;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::code::{Scope, Value};
use crate::text::matrix::grid::{Grid, GridKind};
use crate::text::matrix::layout::Layout;
use crate::text::matrix::number::Number;
use crate::text::matrix::shape;

/// A matrix in the text.
pub(super) struct Finding<'a> {
    pub(super) at: &'a str,
    /// Where the scope holds it.
    pub(super) slot: usize,
    pub(super) role: Role,
    pub(super) origin: Origin,
    pub(super) is_named: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    /// Numbers without brackets.
    Table,
    /// A named sum, which above a matrix is its caption.
    Name,
    /// An expression in earlier names.
    Derived,
    Other,
}

#[derive(Default)]
pub(super) struct Findings<'a> {
    pub(super) all: Vec<Finding<'a>>,
    /// The factors that Magma's denominators put on the basis and on the inner product.
    pub(super) factors: Vec<(&'a str, Role, Number)>,
    /// The ranks that headings state.
    pub(super) ranks: Vec<(&'a str, usize)>,
    pub(super) layout: Option<Layout>,
}

struct Part<'a> {
    at: &'a str,
    role: Role,
    origin: Origin,
    grid: Grid,
}

impl Part<'_> {
    /// Whether this may be a line `n` or `n n` beside a matrix in brackets.
    fn may_be_size(&self) -> bool {
        self.origin == Origin::Table
            && matches!(self.role, Role::Untitled | Role::Gram)
            && matches!(&self.grid.rows[..], [row] if row.len() <= 2)
    }

    fn is_size(&self, rank: usize, widths: &[usize]) -> bool {
        let width = self.grid.rows[0].get(1).map_or(Some(rank), Number::to_count);
        self.grid.rows[0][0].to_count() == Some(rank)
            && width.is_some_and(|width| width == rank || widths.contains(&width))
    }
}

impl<'a> Findings<'a> {
    /// The square matrix on which all that no later line used agree, unless there is none.
    pub(super) fn resolve(mut self, scope: &mut Scope) -> Read<Option<Grid>> {
        self.keep_results(scope);
        let mut parts = Vec::new();
        for (index, &Finding { at, slot, role, origin, is_named }) in self.all.iter().enumerate() {
            let grid = match scope.take(slot) {
                Value::Polynomial(polynomial) => polynomial.into_hessian(at, &mut scope.budget)?,
                value => value.into_grid(at)?,
            };
            let is_above_matrix = self.all.get(1).is_some_and(|next| next.origin != Origin::Name);
            if index == 0 && origin == Origin::Name && !is_named && is_above_matrix {
                self.ranks.push((at, grid.rows.len()));
                continue;
            }
            let role = if grid.kind.is_form() { Role::Gram } else { role };
            parts.push(Part { at, role, origin, grid });
        }
        let (mut sizes, mut parts): (Vec<_>, Vec<_>) =
            parts.into_iter().partition(Part::may_be_size);
        if parts.is_empty() {
            parts.append(&mut sizes);
        }
        let widths: Vec<_> = parts.iter().map(|part| part.grid.rows[0].len()).collect();
        let Some(form) = self.agreed(parts, &mut scope.budget)? else { return Ok(None) };
        let rank = form.rows.len();
        if let Some(stray) = sizes.iter().find(|part| !part.is_size(rank, &widths)) {
            return Err(Fault::at(stray.at, STRAY_NUMBERS));
        }
        let Some((at, stated)) = self.ranks.iter().find(|(_, stated)| *stated != rank) else {
            return Ok(Some(form));
        };
        Err(Fault::at(at, format!("this states rank {stated}, but the matrix has rank {rank}")))
    }

    /// Drops what a later line used. The last line may also ask for a value, or make a lattice of
    /// one of several matrices.
    pub(super) fn keep_results(&mut self, scope: &Scope) {
        self.all.retain(|finding| !scope.is_used(finding.slot));
        let is_form =
            |x: &Finding| matches!(scope.peek(x.slot), Value::Matrix(x) if x.kind.is_form());
        if let Some(last @ &Finding { origin: Origin::Derived, is_named, .. }) = self.all.last()
            && (!is_named || is_form(last))
        {
            self.all.retain(|finding| !finding.is_named || (is_named && is_form(finding)));
        }
    }

    fn agreed(&self, parts: Vec<Part>, budget: &mut Allowance) -> Read<Option<Grid>> {
        let is_embedding = |part: &Part| matches!(part.role, Role::Basis | Role::InnerProduct);
        let (embedding, others): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_embedding);
        let basis_at = embedding.iter().find(|part| part.role == Role::Basis).map(|part| part.at);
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
    fn embedded(&self, parts: Vec<Part>, budget: &mut Allowance) -> Read<Option<Grid>> {
        let (mut basis, mut inner_product) = (None, None);
        for Part { at, role, grid, .. } in parts {
            let earlier = match role {
                Role::Basis => basis.replace((at, grid)),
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
            let cause = "this denominator has no basis or inner product to divide";
            let grid = form.filter(|_| has_basis || *role == Role::InnerProduct);
            let grid = grid.ok_or_else(|| Fault::at(at, cause))?;
            let factor = if *role == Role::Basis { factor.times(factor) } else { factor.clone() };
            form = Some(grid.scaled(&factor, budget)?);
        }
        Ok(form)
    }
}

pub(super) const STRAY_NUMBERS: &str = "only some of the numbers are in brackets";

fn overruled(at: &str) -> Fault {
    Fault::at(at, "--layout is for bare numbers, and the text says what these are")
}

fn as_form(part: Part, layout: Option<Layout>, budget: &mut Allowance) -> Read<Grid> {
    let Part { at, role, grid, .. } = part;
    let is_flat = grid.kind == GridKind::Bare && grid.rows.len() == 1 && grid.count() > 1;
    match (role, layout) {
        (Role::Coefficients, None) => Ok(Layout::Upper.apply(grid, at, budget)?.into_hessian()),
        (Role::Coefficients, _) | (Role::Gram, Some(Layout::Basis)) => Err(overruled(at)),
        (_, Some(layout)) => layout.apply(grid, at, budget),
        (Role::Doubtful, _) => {
            let basis = "a basis, to be headed `Basis:`";
            Err(Fault::two_readings(at, basis, "a Gram matrix, to be headed `Gram matrix:`"))
        }
        (Role::Diagonal, _) if is_flat => {
            Err(Fault::two_readings(at, "all of a matrix", "its diagonal: --layout says which"))
        }
        _ => shape::square(grid, at),
    }
}
