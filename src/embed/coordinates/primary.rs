//! The part of L*/L at one prime, in a Jordan basis, and isometries between two such parts.
//!
//! Two finite forms are isometric exactly if their lattices become so over the p-adic integers when
//! suitable unimodular summands are added. So the isometry comes from the canonical form.

use rug::Integer;

use crate::arith::{Prime, Ring, with_ring};
use crate::canonical::local_isometry;
use crate::embed::values::Values;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, Matrix, Triangle, dot};
use crate::padic_local::{LocalBasis, local_form, local_symbol};
use crate::symbol::{Constituent, LocalSymbol, Sign};

/// The vectors eₐ of scale p^iₐ > 1 in a Jordan splitting of L. The eₐ/p^iₐ generate the part, and
/// an *element* is its coefficients in those.
#[derive(Clone)]
pub(super) struct JordanPart {
    pub(super) prime: Prime,
    /// The iₐ, in rising order.
    pub(super) exponents: Vec<u32>,
    /// The products, in blocks of rank 1 and 2, to the [`precision`] of the largest scale.
    pub(super) gram: GramMatrix,
    /// The eₐ in the coordinates of L.
    pub(super) basis: Dense<Integer>,
}

/// The digits that fix the norms of vectors with denominator p^`level` mod 2, and some to spare.
pub(super) fn precision(level: u32) -> u32 {
    2 * level + 3
}

impl JordanPart {
    /// No scale may pass p^`level`.
    pub(super) fn of(form: &GramMatrix, prime: &Prime, level: u32) -> Result<Self> {
        let (mut exponents, mut basis, mut entries) =
            (Vec::new(), Dense::new(form.rank()), Vec::new());
        with_ring!(prime, precision(level), |ring| {
            for block in LocalBasis::split_with_basis(&ring, form)?.iter().filter(|x| x.scale > 0) {
                let (start, exponent) = (exponents.len(), block.scale as u32);
                for (i, j, entry) in block.shape.entries() {
                    entries.push((start + i, start + j, ring.lift(entry) * prime.power(exponent)));
                }
                for row in &block.rows[..block.shape.rank()] {
                    exponents.push(exponent);
                    basis.push(row.to_dense(&ring, form.rank()));
                }
            }
        });
        let mut gram = Triangle::from_fn(exponents.len(), |_, _| Integer::new());
        entries.into_iter().for_each(|(i, j, entry)| gram[(i, j)] = entry);
        Ok(Self { prime: prime.clone(), exponents, gram: GramMatrix::from_triangle(gram), basis })
    }

    pub(super) fn length(&self) -> usize {
        self.exponents.len()
    }

    pub(super) fn level(&self) -> u32 {
        self.exponents.last().copied().unwrap_or(0)
    }

    /// The exponent of p in the order.
    pub(super) fn size(&self) -> u32 {
        self.exponents.iter().sum()
    }

    pub(super) fn order_of(&self, generator: usize) -> Integer {
        self.prime.power(self.exponents[generator])
    }

    /// The element that has these products with the eₐ.
    pub(super) fn element_with(&self, products: &[Integer]) -> Result<Vec<Integer>> {
        let coefficient = |a: usize| {
            let (order, entry) = (self.order_of(a), |i, j| &self.gram[(i, j)] / self.order_of(a));
            let is_partner = |&b: &usize| self.gram.get(a, b).is_some_and(|x| !x.is_zero());
            let (numerator, determinant) =
                match [a.wrapping_sub(1), a + 1].into_iter().find(is_partner) {
                    None => (products[a].clone(), entry(a, a)),
                    Some(b) => (
                        entry(b, b) * &products[a] - entry(a, b) * &products[b],
                        entry(a, a) * entry(b, b) - entry(a, b).square(),
                    ),
                };
            Some((numerator * determinant.invert(&order).ok()?).modulo(&order))
        };
        let element: Option<_> = (0..self.length()).map(coefficient).collect();
        element.ok_or(GenError::Failed { task: "inverting a Jordan block" })
    }

    /// p^`level` times an element, as a combination of the eₐ.
    pub(super) fn cleared(&self, element: &[Integer], level: u32) -> Vec<Integer> {
        element.iter().zip(&self.exponents).map(|(c, i)| c * self.prime.power(level - i)).collect()
    }

    /// p^`level` times a vector of L* in the class of an element.
    pub(super) fn lift(&self, element: &[Integer], level: u32) -> Vec<Integer> {
        self.basis.combination(&self.cleared(element, level))
    }

    /// The products of an element with the eₐ.
    pub(super) fn products_of(&self, element: &[Integer]) -> Vec<Integer> {
        (0..self.length())
            .map(|a| dot(element, self.gram.row(a)).div_exact(&self.order_of(a)))
            .collect()
    }
}

/// A map U from the second lattice to the first, both without a unimodular part, that gives an
/// isometry of their discriminant groups; or `None` if there is none.
pub(super) fn finite_isometry(
    [first, second]: [&GramMatrix; 2],
    prime: &Prime,
    values: Values,
) -> Result<Option<Matrix>> {
    let rank = first.rank();
    if first == second {
        return Ok(Some(Matrix::identity(rank)));
    }
    let Some((paddings, level)) = paddings([first, second], prime, values)? else {
        return Ok(None);
    };
    let [first, second] = [(first, &paddings[0]), (second, &paddings[1])]
        .map(|(own, padding)| GramMatrix::orthogonal_sum([own, padding].into_iter()));
    let isometry = local_isometry(&first, &second, prime, precision(level))?;
    let mut columns = isometry.ok_or(GenError::Failed { task: "a local isometry" })?.into_columns();
    Ok(Some(Matrix::from_columns(columns.take(0..rank, 0..rank))))
}

/// Unimodular summands that make two lattices isometric, if there are any, and their level.
pub(super) fn paddings(
    [first, second]: [&GramMatrix; 2],
    prime: &Prime,
    values: Values,
) -> Result<Option<([GramMatrix; 2], u32)>> {
    if first.rank() != second.rank() {
        return Ok(None);
    }
    let symbols = [local_symbol(first, prime)?, local_symbol(second, prime)?];
    let level = symbols[0].level_exponent();
    if symbols[0] == symbols[1] {
        return Ok(Some(([(); 2].map(|()| GramMatrix::from_fn(0, |_, _| Integer::new())), level)));
    }
    // These lie in all the spaces that such a summand can.
    let choices: Vec<_> = match values {
        _ if !prime.is_two() => return Ok(None),
        Values::Quadratic => Sign::BOTH.map(|sign| Constituent::new(0, 2, sign)).into(),
        Values::Bilinear => {
            (0..8).map(|k| Constituent::odd(0, 3, Sign::minus_if(k < 4), 2 * k + 1)).collect()
        }
    };
    let padded = |symbol: &LocalSymbol, padding: Constituent| {
        LocalSymbol::from_pieces(prime.clone(), [&[padding], symbol.constituents()].concat())
    };
    let wanted = padded(&symbols[0], choices[0])?;
    for &choice in &choices {
        if padded(&symbols[1], choice)? == wanted {
            let form = |padding| LocalSymbol::new(prime.clone(), [padding]).map(|x| local_form(&x));
            return Ok(Some(([form(choices[0])?, form(choice)?], level)));
        }
    }
    Ok(None)
}
