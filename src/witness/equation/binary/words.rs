//! The commonest small equations in rank 2, on machine words: a positive form, and a squarefree value
//! prime to its discriminant. Allocation is most of their time on the general path, which takes three
//! times as long. Anything else, and any overflow, is `None` and left to that path.

use rug::Integer;

use crate::arith::{Prime, word};
use crate::gram::GramMatrix;
use crate::witness::answer::{Obstruction, Solution};

/// So that all candidates together take under a millisecond.
const MOST_PRIMES: usize = 10;

/// ax² + bxy + cy² on a basis.
#[derive(Clone, Copy)]
struct BinaryLattice {
    form: [i128; 3],
    basis: [[i128; 2]; 2],
}

pub(crate) fn solve(form: &GramMatrix, value: &Integer, known: &[Prime]) -> Option<Solution> {
    let [a, b, c] = [(0, 0), (0, 1), (1, 1)].map(|place| form[place].to_i16().map(i64::from));
    let entries = [a?, 2 * b?, c?];
    let content = entries.iter().fold(0, |common, x| word::gcd(common, x.unsigned_abs()));
    let value = value.to_u128().filter(|value| content > 0 && value % u128::from(content) == 0)?;
    let ([a, b, c], value) = (entries.map(|x| x / content as i64), value / u128::from(content));
    let discriminant = Some(b * b - 4 * a * c).filter(|&d| d < 0 && a > 0 && value > 0)?;
    let mut roots = Vec::new();
    for p in distinct_primes(value, known)? {
        let residue = word::residue(discriminant, if p == 2 { 8 } else { p });
        (!residue.is_multiple_of(p)).then_some(())?;
        match if p == 2 { (residue == 1).then_some(1) } else { word::root_mod(residue, p) } {
            // Its square is the discriminant mod 4p.
            Some(root) => roots.push((p, if (root as i64 - b) % 2 == 0 { root } else { p - root })),
            None => return impossible_at(p),
        }
    }
    let whole = BinaryLattice { form: [a, b, c].map(i128::from), basis: [[1, 0], [0, 1]] };
    match whole.reduced()?.vector_of_value(&roots)? {
        Some(x) => Some(Solution::Found(x.map(Integer::from).into())),
        None => match prime_of_wrong_character([a, b, c], discriminant.unsigned_abs(), value) {
            Some(p) => impossible_at(p),
            None => Some(Solution::Impossible(Obstruction::FinishedSearch)),
        },
    }
}

fn impossible_at(p: u64) -> Option<Solution> {
    Some(Solution::Impossible(Obstruction::Prime(Prime::from_word(p)?)))
}

/// Those of a squarefree number whose primes are known or tiny, but for one. They are below 2⁶².
fn distinct_primes(mut rest: u128, known: &[Prime]) -> Option<Vec<u64>> {
    let mut primes = Vec::new();
    for p in known.iter().filter_map(|prime| prime.value().to_u64()).chain([2, 3, 5, 7, 11, 13]) {
        if rest > 1 && rest.is_multiple_of(p.into()) {
            rest /= u128::from(p);
            (!rest.is_multiple_of(p.into())).then(|| primes.push(p))?;
        }
    }
    if rest > 1 {
        primes.push(u64::try_from(rest).ok().filter(|&last| word::is_prime(last))?);
    }
    (primes.len() <= MOST_PRIMES && primes.iter().all(|p| p >> 62 == 0)).then_some(primes)
}

/// A prime of the discriminant at which the form does not take a unit.
fn prime_of_wrong_character([a, b, c]: [i64; 3], size: u64, value: u128) -> Option<u64> {
    let is_taken_at_two = || {
        let mut values =
            (0..16).map(|k| (k / 4, k % 4)).map(|(x, y)| a * x * x + b * x * y + c * y * y);
        values.any(|taken| u128::from(word::residue(taken, 8)) == value % 8)
    };
    if size.is_multiple_of(2) && !is_taken_at_two() {
        return Some(2);
    }
    let (mut rest, mut p) = (size >> size.trailing_zeros(), 1);
    while rest > 1 {
        p = if (p + 2) * (p + 2) > rest { rest } else { p + 2 };
        while rest.is_multiple_of(p) {
            rest /= p;
            let unit = word::residue(if a % p as i64 == 0 { c } else { a }, p);
            if word::jacobi(unit, p) != word::jacobi((value % u128::from(p)) as u64, p) {
                return Some(p);
            }
        }
    }
    None
}

impl BinaryLattice {
    /// One whose value is the product of these primes, each with a root of the discriminant.
    fn vector_of_value(self, roots: &[(u64, u64)]) -> Option<Option<[i128; 2]>> {
        let [(p, root), others @ ..] = roots else {
            return Some((self.form[0] == 1).then_some(self.basis[0]));
        };
        for root in [i128::from(*root), -i128::from(*root)] {
            if let Some(x) = self.divided(*p, root)?.reduced()?.vector_of_value(others)? {
                return Some(Some(x));
            }
        }
        Some(None)
    }

    /// The form over p, on one of the two sublattices of index p where p divides it.
    fn divided(self, p: u64, root: i128) -> Option<Self> {
        let [a, b, c] = self.form;
        let residues = |line: [i128; 2]| line.map(|x| word::residue(x as i64, p));
        let lines = [[a, (b - root) / 2], [(b + root) / 2, c]].map(residues);
        let [u, v] = lines.into_iter().find(|&line| line != [0, 0])?;
        let [mut long, mut short] = match word::inverse_mod(u, p) {
            Some(inverse) => [[p as i64, 0], [-(word::mul_mod(v, inverse, p) as i64), 1]],
            None => [[0, p as i64], [1, 0]],
        };
        // Half of Euclid's algorithm, whose numbers stay below p.
        let bound = p.isqrt();
        while short[0].unsigned_abs() > bound {
            let quotient = long[0] / short[0];
            (long, short) = (short, [0, 1].map(|i| long[i] - quotient * short[i]));
        }
        let mut lattice = self.on_basis([short, long].map(|x| x.map(i128::from)))?;
        lattice.form = lattice.form.map(|x| x / i128::from(p));
        Some(lattice)
    }

    fn on_basis(self, [x, y]: [[i128; 2]; 2]) -> Option<Self> {
        let dot = |x: [i128; 2], y: [i128; 2]| {
            x[0].checked_mul(y[0])?.checked_add(x[1].checked_mul(y[1])?)
        };
        let [a, b, c] = self.form;
        let gradient = |x| Some([dot([a.checked_mul(2)?, b], x)?, dot([b, c.checked_mul(2)?], x)?]);
        let [e, f] = self.basis;
        let vector = |x| Some([dot(x, [e[0], f[0]])?, dot(x, [e[1], f[1]])?]);
        let (of_x, of_y) = (gradient(x)?, gradient(y)?);
        let form = [dot(of_x, x)? / 2, dot(of_x, y)?, dot(of_y, y)? / 2];
        Some(Self { form, basis: [vector(x)?, vector(y)?] })
    }

    fn reduced(mut self) -> Option<Self> {
        loop {
            let [a, b, c] = self.form;
            if b.unsigned_abs() <= a.unsigned_abs() && a <= c {
                return Some(self);
            }
            let quotient = b.checked_add(a)?.div_euclid(a.checked_mul(2)?);
            self = self.on_basis([[-quotient, 1], [1, 0]])?;
        }
    }
}
