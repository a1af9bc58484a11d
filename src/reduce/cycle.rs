//! Gauss's reduction of indefinite forms of rank 2.

use rug::Integer;
use rug::ops::DivRounding;

use crate::arith::nearest_quotient;
use crate::gram::GramMatrix;
use crate::interrupt;
use crate::linalg::{Dense, Matrix};

/// The c in [0, 2|s|) and the basis for which a form of determinant −s² is `[0 |s|; |s| c]`. The
/// sign of s picks one of the two isotropic lines.
pub(crate) fn on_isotropic_line(form: &GramMatrix, s: &Integer) -> (Integer, Matrix) {
    // Both vectors lie on the line, and one at least is not 0.
    let (x, y) = match (s.clone() - &form[(0, 1)], form[(0, 0)].clone()) {
        (x, y) if x.is_zero() && y.is_zero() => (form[(1, 1)].clone(), -s.clone() * 2),
        vector => vector,
    };
    let (common, u, v) = x.clone().extended_gcd(y.clone(), Integer::new());
    let mut basis = Matrix::from_columns(Dense::collect(2, [[x / &common, y / &common], [-v, u]]));
    let on_line = form.on_basis(basis.columns());
    if on_line[(0, 1)].is_negative() {
        basis.columns_mut()[1].iter_mut().for_each(|entry| *entry *= -1);
    }
    let (multiple, c) = on_line[(1, 1)].clone().div_rem_floor(s.clone().abs() * 2);
    basis.sub_column(1, &multiple, 0);
    (c, basis)
}

/// A form `[a b; b c]` that takes no value 0, and the steps that have led to it.
#[derive(Clone)]
pub(crate) struct ReductionPath<'a> {
    form: [Integer; 3],
    /// ⌊√−det⌋.
    root: &'a Integer,
    /// The basis before the steps.
    origin: Matrix,
    /// Each t takes the basis (e, f) to (f, tf − e).
    steps: Vec<Integer>,
}

impl<'a> ReductionPath<'a> {
    pub(crate) fn reducing(form: &GramMatrix, root: &'a Integer) -> Self {
        let form = [(0, 0), (0, 1), (1, 1)].map(|place| form[place].clone());
        let mut walk = Self { form, root, origin: Matrix::identity(2), steps: Vec::new() };
        while !walk.is_reduced() {
            walk.step();
        }
        walk
    }

    /// The entries a, b and c.
    pub(crate) fn form(&self) -> &[Integer; 3] {
        &self.form
    }

    /// |√n − |a|| < b < √n.
    fn is_reduced(&self) -> bool {
        let [a, b, _] = &self.form;
        b <= self.root && a.clone().abs() + b > *self.root && a.clone().abs() - b <= *self.root
    }

    /// Gauss's step, which shrinks a large form and moves a reduced one along its cycle.
    pub(crate) fn step(&mut self) {
        let [a, b, c] = &mut self.form;
        interrupt::tally_big(4, a);
        let t = if c.cmp_abs(self.root).is_gt() && b.cmp_abs(self.root).is_gt() {
            nearest_quotient(b, c)
        } else {
            let quotient = Integer::from(self.root + &*b).div_floor(&*c.as_abs());
            if c.is_negative() { -quotient } else { quotient }
        };
        *a -= &t * &*b;
        *b *= -1;
        *b += &t * &*c;
        *a += &t * &*b;
        std::mem::swap(a, c);
        self.steps.push(t);
    }

    pub(crate) fn mirrored(mut self) -> Self {
        self.origin = self.basis();
        self.origin.columns_mut().swap(0, 1);
        self.steps.clear();
        self.form.swap(0, 2);
        self
    }

    pub(crate) fn basis(&self) -> Matrix {
        self.origin.times(&product_of(&self.steps))
    }
}

/// In a balanced tree, since a million steps give entries of a million bits.
fn product_of(steps: &[Integer]) -> Matrix {
    const SHORT: usize = 64;
    if steps.len() > SHORT {
        let (earlier, later) = steps.split_at(steps.len() / 2);
        return product_of(earlier).times(&product_of(later));
    }
    let mut basis = Matrix::identity(2);
    for t in steps {
        basis.sub_column(0, t, 1);
        basis.columns_mut()[0].iter_mut().for_each(|entry| *entry *= -1);
        basis.columns_mut().swap(0, 1);
    }
    basis
}
