//! The solutions of Ax ≡ 0 modulo any number, which is not factored.
//!
//! They are read off Smith's form of A over Z/m. Entries never outgrow m, and only the columns of
//! the transformation that give solutions are ever formed.

use rug::Integer;

use super::Dense;
use super::hermite::Bezout;
use crate::arith::bits;
use crate::interrupt;
use crate::support::CompactInt;

/// The group of the x in (Q/Z)ⁿ with mx = 0 and Ax = 0, as a sum of cyclic groups.
pub(crate) struct SolutionGroup {
    /// Each is above 1 and divides the next.
    pub(crate) orders: Vec<Integer>,
    /// The generators times their orders, with the least entries.
    pub(crate) generators: Dense<Integer>,
    /// The product of row i with a solution x is its coordinate i over order i, mod 1.
    pub(crate) readers: Dense<Integer>,
}

enum ColumnStep {
    Swap(usize, usize),
    /// The second column loses a multiple of the first.
    Subtract(usize, usize, CompactInt),
    /// Two columns x and y become ax + by and cx + dy, where ad − bc = 1.
    Mix(usize, usize, Box<[CompactInt; 4]>),
}

struct ModularSmith {
    rows: Dense<CompactInt>,
    modulus: CompactInt,
    /// The last elementary divisor so far. It divides all that is left.
    content: CompactInt,
    steps: Vec<ColumnStep>,
}

impl SolutionGroup {
    pub(crate) fn of(rows: Dense<CompactInt>, modulus: &Integer) -> Self {
        let width = rows.width();
        let mut smith = ModularSmith {
            rows,
            modulus: modulus.into(),
            content: CompactInt::ONE,
            steps: Vec::new(),
        };
        let (generators, readers) = (Dense::new(width), Dense::new(width));
        let mut group = Self { orders: Vec::new(), generators, readers };
        let places = 0..if *modulus == 1 { 0 } else { width };
        let orders: Vec<_> = places.map(|place| smith.eliminate(place).to_integer()).collect();
        for (place, order) in orders.into_iter().enumerate().filter(|(_, order)| *order != 1) {
            let [generator, reader] = smith.column_and_inverse_row(place);
            let least = |x: &CompactInt| match x.to_integer().modulo(&order) {
                residue if residue.clone() * 2 > order => residue - &order,
                residue => residue,
            };
            group.generators.push(generator.iter().map(least));
            group.readers.push(reader.iter().map(CompactInt::to_integer));
            group.orders.push(order);
        }
        group
    }
}

impl ModularSmith {
    /// Clears the row and column of a place on the diagonal, and returns its elementary divisor.
    fn eliminate(&mut self, place: usize) -> CompactInt {
        if !self.move_pivot_to(place) {
            return self.modulus.clone();
        }
        let (height, width) = (self.rows.len(), self.rows.width());
        loop {
            interrupt::tally(height * width * (1 + bits(&self.modulus.to_integer()) as usize / 64));
            let divisor = self.rows[place][place].gcd(&self.modulus);
            let may_leave = divisor != self.content;
            let is_left = |x: &CompactInt| may_leave && !is_multiple(x, &divisor);
            if let Some(j) = (place + 1..width).find(|&j| is_left(&self.rows[place][j])) {
                self.mix_columns(place, j);
                continue;
            }
            if let Some(i) = (place + 1..height).find(|&i| is_left(&self.rows[i][place])) {
                let factors = bezout(&self.rows[place][place], &self.rows[i][place]);
                self.mix_rows(place, i, &factors);
                continue;
            }
            let quotient = self.division_by_pivot(place, &divisor);
            self.clear_below(place, &quotient);
            let has_leftover = |&i: &usize| self.rows[i][place..].iter().any(is_left);
            match (place + 1..height).filter(|_| may_leave).find(has_leftover) {
                Some(i) => self.mix_rows(place, i, &[1, 1, 0, 1].map(CompactInt::Word)),
                None => {
                    let row = self.rows[place].iter().enumerate().skip(place + 1);
                    let filled = row.filter(|(_, entry)| !is_zero(entry));
                    self.steps
                        .extend(filled.map(|(j, x)| ColumnStep::Subtract(place, j, quotient(x))));
                    self.content = divisor.clone();
                    return divisor;
                }
            }
        }
    }

    /// Takes ±1 where there is one, since it needs no division. It is `false` if all that is left
    /// is 0.
    fn move_pivot_to(&mut self, place: usize) -> bool {
        let find = |test: &dyn Fn(&CompactInt) -> bool| {
            let in_row = |i| Some((i, place + self.rows[i][place..].iter().position(test)?));
            (place..self.rows.len()).find_map(in_row)
        };
        let is_sign = |x: &CompactInt| matches!(x, CompactInt::Word(1 | -1));
        let unit = if self.content == CompactInt::ONE { find(&is_sign) } else { None };
        let Some((i, j)) = unit.or_else(|| find(&|x| !is_multiple(x, &self.modulus))) else {
            return false;
        };
        self.rows.swap(place, i);
        self.rows.iter_mut().for_each(|row| row.swap(place, j));
        self.steps.push(ColumnStep::Swap(place, j));
        true
    }

    /// For multiples of `divisor`, the gcd of the pivot and the modulus.
    fn division_by_pivot(
        &self,
        place: usize,
        divisor: &CompactInt,
    ) -> impl Fn(&CompactInt) -> CompactInt + use<> {
        let (divisor, rest) = (divisor.clone(), self.modulus.over(divisor));
        let minus_inverse = CompactInt::ZERO.minus(&match self.rows[place][place].over(&divisor) {
            sign @ CompactInt::Word(1 | -1) => sign,
            unit => bezout(&unit, &rest)[0].clone(),
        });
        move |x| less_product(&CompactInt::ZERO, &x.over(&divisor), &minus_inverse, &rest)
    }

    fn clear_below(&mut self, place: usize, quotient: &impl Fn(&CompactInt) -> CompactInt) {
        for i in place + 1..self.rows.len() {
            if let Some([pivot, row]) = self.rows.pair_mut(place, i)
                && !is_zero(&row[place])
            {
                let factor = quotient(&std::mem::replace(&mut row[place], CompactInt::ZERO));
                for (x, y) in row.iter_mut().zip(&*pivot).skip(place + 1).filter(|x| !is_zero(x.1))
                {
                    *x = less_product(x, &factor, y, &self.modulus);
                }
            }
        }
    }

    fn mix_rows(&mut self, i: usize, j: usize, factors: &[CompactInt; 4]) {
        let Some([first, second]) = self.rows.pair_mut(i, j) else { return };
        for (x, y) in first.iter_mut().zip(second) {
            [*x, *y] = mixed([x, y], factors.each_ref(), &self.modulus);
        }
    }

    fn mix_columns(&mut self, place: usize, j: usize) {
        let factors = bezout(&self.rows[place][place], &self.rows[place][j]);
        for row in self.rows.iter_mut().skip(place) {
            [row[place], row[j]] = mixed([&row[place], &row[j]], factors.each_ref(), &self.modulus);
        }
        self.steps.push(ColumnStep::Mix(place, j, Box::new(factors)));
    }

    /// A column of the product of the steps, and that row of its inverse.
    fn column_and_inverse_row(&self, place: usize) -> [Vec<CompactInt>; 2] {
        let unit = || (0..self.rows.width()).map(|j| i64::from(j == place).into()).collect();
        let (mut column, mut row): (Vec<CompactInt>, Vec<CompactInt>) = (unit(), unit());
        let (modulus, negative) = (&self.modulus, |x| CompactInt::ZERO.minus(x));
        interrupt::tally(self.steps.len());
        for step in self.steps.iter().rev() {
            match *step {
                ColumnStep::Swap(i, j) => {
                    [&mut column, &mut row].into_iter().for_each(|x| x.swap(i, j))
                }
                ColumnStep::Subtract(i, j, ref factor) => {
                    column[i] = less_product(&column[i], factor, &column[j], modulus);
                    row[j] = less_product(&row[j], &negative(factor), &row[i], modulus);
                }
                ColumnStep::Mix(i, j, ref factors) => {
                    let [a, b, c, d] = factors.each_ref();
                    [column[i], column[j]] = mixed([&column[i], &column[j]], [a, c, b, d], modulus);
                    let inverse = [d, &negative(b), &negative(c), a];
                    [row[i], row[j]] = mixed([&row[i], &row[j]], inverse, modulus);
                }
            }
        }
        [column, row]
    }
}

fn is_zero(x: &CompactInt) -> bool {
    matches!(x, CompactInt::Word(0))
}

fn is_multiple(x: &CompactInt, divisor: &CompactInt) -> bool {
    is_zero(x) || is_zero(&x.combine(divisor, i64::checked_rem, |x, divisor| x % divisor))
}

/// A number that is x − ab modulo m. It is not reduced while it is small.
#[inline]
pub(crate) fn less_product(
    x: &CompactInt,
    a: &CompactInt,
    b: &CompactInt,
    m: &CompactInt,
) -> CompactInt {
    use CompactInt::Word;
    if let (&Word(x), &Word(a), &Word(b)) = (x, a, b) {
        let exact = i128::from(x) - i128::from(a) * i128::from(b);
        match (i64::try_from(exact), m) {
            (Ok(word), _) if word.unsigned_abs() < 1 << 31 => return Word(word),
            (Ok(word), Word(m)) => return Word(word % m),
            (_, &Word(m)) => return Word((exact % i128::from(m)) as i64),
            _ => {}
        }
    }
    ((x.to_integer() - a.to_integer() * b.to_integer()) % m.to_integer()).into()
}

/// ax + by and cx + dy, modulo m.
fn mixed(
    [x, y]: [&CompactInt; 2],
    [a, b, c, d]: [&CompactInt; 4],
    m: &CompactInt,
) -> [CompactInt; 2] {
    let minus_sum = |a, b| less_product(&less_product(&CompactInt::ZERO, a, x, m), b, y, m);
    [minus_sum(a, b), minus_sum(c, d)].map(|x| CompactInt::ZERO.minus(&x))
}

/// The factors of determinant 1 that mix x and y to their gcd and 0.
fn bezout(x: &CompactInt, y: &CompactInt) -> [CompactInt; 4] {
    let Bezout { a, b, s, t, .. } = Bezout::of(&x.to_integer(), &y.to_integer());
    [s, t, -b, a].map(CompactInt::from)
}
