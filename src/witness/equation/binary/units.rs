//! Where a form of rank 2 takes the value 1 or −1.

use rug::Integer;

use crate::arith::nearest_quotient;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::linalg::Matrix;
use crate::reduce::{ReductionPath, on_isotropic_line};
use crate::support::Budget;
use crate::witness::tools::IntegerVector;
use crate::{interrupt, limits};

/// A step along a cycle takes less time than this, but its quotient is kept.
const STEPS_IN_A_CYCLE: u64 = limits::WITNESS_STEPS >> 24;

/// Which solutions of an indefinite form are sought, where there are infinitely many.
#[derive(Clone, Copy)]
pub(crate) enum Reach {
    /// Those that are at most this many steps along their cycle.
    Steps(usize),
    /// One that counts, if there is any.
    OneThatCounts,
    /// Up to sign, one on each line mod the determinant.
    EachLine,
}

/// Takes one of x and −x, and says whether to stop.
pub(super) type SolutionVisit<'a> = &'a mut dyn FnMut(IntegerVector) -> bool;

/// The search for the vectors on which a form of this discriminant is ±1.
pub(super) struct Units {
    pub(super) discriminant: Integer,
    /// Of its size, rounded down.
    pub(super) root: Integer,
    pub(super) is_negative: bool,
    pub(super) reach: Reach,
    /// Solutions on one line mod this number are as good as each other.
    pub(super) period: Integer,
}

impl Units {
    /// For a Hessian. Says whether a visit has asked to stop.
    pub(super) fn of(
        &self,
        form: &GramMatrix,
        budget: &mut Budget,
        visit: SolutionVisit<'_>,
    ) -> Result<bool> {
        if self.discriminant.is_negative() {
            Ok(self.of_definite(form, visit))
        } else if self.discriminant.is_perfect_square() {
            // The form is y·(sx + cy).
            let (twice_c, basis) = on_isotropic_line(form, &self.root);
            let (x, remainder) = ((self.twice_sign() - twice_c) / 2_i32).div_rem(self.root.clone());
            Ok(remainder.is_zero() && visit(basis.apply(&[x, 1.into()])))
        } else {
            self.along_cycle(form, budget, visit)
        }
    }

    fn twice_sign(&self) -> i32 {
        if self.is_negative { -2 } else { 2 }
    }

    fn of_definite(&self, form: &GramMatrix, visit: SolutionVisit<'_>) -> bool {
        let [mut a, mut b, mut c] = [(0, 0), (0, 1), (1, 1)].map(|place| form[place].clone());
        let mut basis = Matrix::identity(2);
        loop {
            interrupt::tally_big(4, &c);
            let quotient = nearest_quotient(&b, &a);
            c -= &quotient * &b;
            b -= &quotient * &a;
            c -= &quotient * &b;
            basis.sub_column(1, &quotient, 0);
            if a.cmp_abs(&c).is_le() {
                break;
            }
            std::mem::swap(&mut a, &mut c);
            basis.columns_mut().swap(0, 1);
        }
        if a != self.twice_sign() {
            return false;
        }
        let value = |[x, y]: [i32; 2]| a.clone() * x * x + b.clone() * (2 * x * y) + &c * (y * y);
        let mut least = [[1, 0], [0, 1], [1, 1], [1, -1]].into_iter().filter(|&x| value(x) == a);
        least.any(|x| visit(basis.apply(&x.map(Integer::from))))
    }

    fn along_cycle(
        &self,
        form: &GramMatrix,
        budget: &mut Budget,
        visit: SolutionVisit<'_>,
    ) -> Result<bool> {
        let Some(mut walk) = self.nearest_in_cycle(form, budget)? else { return Ok(false) };
        let first = walk.basis().columns()[0].to_vec();
        if visit(first.clone()) {
            return Ok(true);
        }
        if self.period == 1 {
            return Ok(false);
        }
        // Each further turn multiplies the solution by the fundamental unit.
        loop {
            step(&mut walk, budget)?;
            if walk.form()[0] == self.twice_sign() {
                let next = walk.basis().columns()[0].to_vec();
                budget.spend_on_products(1024, &next[0])?;
                if (next[0].clone() * &first[1] - &next[1] * &first[0]).is_divisible(&self.period) {
                    return Ok(false);
                } else if visit(next) {
                    return Ok(true);
                }
            }
        }
    }

    /// Follows the cycle both ways, which finds the smallest solution.
    fn nearest_in_cycle(
        &self,
        form: &GramMatrix,
        budget: &mut Budget,
    ) -> Result<Option<ReductionPath<'_>>> {
        let mut forth = ReductionPath::reducing(form, &self.root);
        let mut back = forth.clone().mirrored();
        let most = if let Reach::Steps(most) = self.reach { most } else { usize::MAX };
        let mut have_met = false;
        for _ in 0..most {
            if forth.form()[0] == self.twice_sign() {
                return Ok(Some(forth));
            } else if back.form()[0] == self.twice_sign() {
                return Ok(Some(back));
            } else if have_met {
                break;
            }
            step(&mut forth, budget)?;
            have_met = forth.form().iter().eq(back.form().iter().rev());
            std::mem::swap(&mut forth, &mut back);
        }
        Ok(None)
    }
}

fn step(walk: &mut ReductionPath<'_>, budget: &mut Budget) -> Result<()> {
    budget.spend_on_products(STEPS_IN_A_CYCLE / 3, &walk.form()[0])?;
    limits::check_words(16)?;
    walk.step();
    Ok(())
}
