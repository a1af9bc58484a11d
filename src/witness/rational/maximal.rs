//! The largest integral lattices in the space of a form.

use rug::Integer;

use crate::arith::Prime;
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::witness::tools::{TrackedBasis, zero_mod};

/// A lattice that grows inside its dual. Its vectors are multiplied by a number that keeps them
/// integral.
pub(super) struct GrowingLattice {
    pub(super) basis: TrackedBasis,
    pub(super) determinant: Integer,
}

impl GrowingLattice {
    /// The lattice of a form itself. The `multiplier` is a multiple of every index to come.
    pub(super) fn of(form: &GramMatrix, determinant: &Integer, multiplier: &Integer) -> Self {
        let mut basis = TrackedBasis::of(form);
        (0..form.rank()).for_each(|i| basis.vectors[i][i].clone_from(multiplier));
        Self { basis, determinant: determinant.clone() }
    }

    /// Adds vectors x/p for as long as the form stays integral.
    ///
    /// They come from the kernel mod p, and are zeros of Q/p there. So in the end that kernel has
    /// dimension 2 at most.
    pub(super) fn maximise_at(&mut self, prime: &Prime) -> Result<()> {
        let square = prime.power(2);
        while self.determinant.is_divisible(&square) {
            let (mut kernel, mut has_grown) = (self.basis.put_kernel(prime)?, false);
            while self.adjoin_one(&mut kernel, prime) {
                self.determinant.div_exact_mut(&square);
                has_grown = true;
            }
            if !has_grown {
                break;
            }
        }
        Ok(())
    }

    /// Divides one vector of the kernel by p, and keeps the part of the kernel that is still one.
    fn adjoin_one(&mut self, kernel: &mut Vec<usize>, prime: &Prime) -> bool {
        let (basis, p) = (&mut self.basis, prime.value());
        let entry = |i: usize, j: usize| basis.gram[(kernel[i], kernel[j])].div_exact_ref(p).into();
        let Some(zero) = zero_mod(prime, kernel.len(), entry) else { return false };
        let place = basis.put(kernel, &zero);
        basis.divide(place, p);
        kernel.retain(|&i| i != place);
        let products: Vec<Integer> =
            kernel.iter().map(|&i| basis.gram[(i, place)].clone()).collect();
        basis.clear(kernel, &products, prime);
        true
    }
}
