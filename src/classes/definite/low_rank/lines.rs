//! All isotropic lines mod a prime, as a stream that can be cut into pieces.
//!
//! At an odd prime the quadric is projected from one of its points e. The line from e in a
//! direction u meets it again at Q(u)·e − 2(u·e)·u, or lies in it. So no square root is taken.

use std::ops::Range;

use super::field::{PrimeField, ResidueVector};
use super::form::HIGHEST_RANK;
use crate::interrupt;

/// In higher ranks there are too many lines at all primes but those at which they can be marked.
pub(super) const STREAM_RANK: usize = 16;

/// The lines on which a form of rank 3 or more vanishes mod p, or mod 4 if p is 2.
pub(in crate::classes::definite) struct LineStream<'a> {
    pub(super) field: &'a PrimeField,
    gram: [[i32; STREAM_RANK]; STREAM_RANK],
    /// The point e, with 1 at `pivot`. The directions have 0 there.
    centre: ResidueVector,
    pivot: usize,
}

/// The number of directions, or of vectors at 2. It is close to the number of lines.
pub(in crate::classes::definite) fn directions(rank: usize, prime: u64) -> u64 {
    let count = if prime == 2 { rank } else { rank.saturating_sub(1) };
    (0..count).fold(0_u64, |sum, _| sum.saturating_mul(prime).saturating_add(1))
}

impl<'a> LineStream<'a> {
    /// For a form that is regular mod an odd p, and whose [`directions`] fit a word.
    #[inline(always)]
    pub(in crate::classes::definite) fn new(
        field: &'a PrimeField,
        rank: usize,
        entry: impl Fn(usize, usize) -> i64,
    ) -> Self {
        let residue = |x: i64| if field.prime == 2 { x & 3 } else { field.residue(x) } as i32;
        let gram = [[0; STREAM_RANK]; STREAM_RANK];
        let mut stream = Self { field, gram, centre: [0; HIGHEST_RANK], pivot: 0 };
        for i in 0..rank {
            (0..rank).for_each(|j| stream.gram[i][j] = residue(entry(i, j)));
        }
        if field.prime != 2 {
            stream.find_centre();
        }
        stream
    }

    /// The first three coordinates hold a point, which takes about p tries.
    fn find_centre(&mut self) {
        let (field, gram) = (self.field, &self.gram);
        let entry = |i: usize, j: usize| i64::from(gram[i][j]);
        let root = |linear: i64, constant: i64| {
            let add = |a: i64, b: i64| ((a + b) as u64).min((a + b - field.prime) as u64) as i64;
            let (mut value, twice) = (constant, add(entry(0, 0), entry(0, 0)));
            let mut step = add(entry(0, 0), add(linear, linear));
            (0..field.prime).find(|&t| {
                if t & 0xffff == 0xffff {
                    interrupt::checkpoint();
                }
                let is_root = value == 0;
                (value, step) = (add(value, step), add(step, twice));
                is_root
            })
        };
        let mut tails = (0..field.prime).map(|y| (y, 1)).chain([(1, 0)]);
        let point = tails.find_map(|(y, z)| {
            interrupt::tally(field.prime);
            let half = field.residue(entry(1, 1) * y + 2 * entry(1, 2) * z);
            let linear = field.residue(entry(0, 1) * y + entry(0, 2) * z);
            Some([root(linear, field.residue(half * y + entry(2, 2) * z))?, y, z])
        });
        // By Chevalley's theorem, the one point that was not tried is then isotropic.
        let point = point.unwrap_or([1, 0, 0]);
        self.pivot = point.iter().rposition(|&x| x != 0).unwrap_or(0);
        self.centre[..3].copy_from_slice(&point);
    }

    #[inline(always)]
    fn product(&self, rank: usize, i: usize, x: &ResidueVector) -> i64 {
        self.field.residue((0..rank).map(|j| i64::from(self.gram[i][j]) * x[j]).sum())
    }

    /// Visits the lines that belong to some of the [`directions`]. The rank is given again so that
    /// it can be a constant.
    #[inline(always)]
    pub(in crate::classes::definite) fn try_for_each<E>(
        &self,
        rank: usize,
        numbers: Range<u64>,
        mut visit: impl FnMut(&ResidueVector) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cursor = StreamPlace::at(self, numbers);
        let mut line = [0; HIGHEST_RANK];
        while self.advance(rank, &mut cursor, &mut line) {
            visit(&line)?;
        }
        Ok(())
    }

    /// Writes the next line, if there is one.
    #[inline(always)]
    fn advance(&self, rank: usize, cursor: &mut StreamPlace, line: &mut ResidueVector) -> bool {
        let field = self.field;
        if field.prime == 2 {
            return cursor.numbers.any(|number| self.is_isotropic_at_two(rank, number + 1, line));
        }
        loop {
            let (along, across) = if std::mem::take(&mut cursor.owes_centre) {
                (1, 0)
            } else if let Some(multiple) = cursor.pencil.next() {
                (multiple, 1)
            } else {
                let Some(number) = cursor.numbers.next() else { return false };
                self.turn(rank, cursor, number);
                match (cursor.norm, cursor.with_centre) {
                    (0, 0) => cursor.pencil = 0..field.prime,
                    (_, 0) => {}
                    (norm, product) => break self.write(rank, cursor, (norm, -2 * product), line),
                }
                continue;
            };
            break self.write(rank, cursor, (along, across), line);
        }
    }

    #[inline(always)]
    fn write(
        &self,
        rank: usize,
        at: &StreamPlace,
        (a, b): (i64, i64),
        line: &mut ResidueVector,
    ) -> bool {
        for (i, entry) in line[..rank].iter_mut().enumerate() {
            *entry = self.field.residue(a * self.centre[i] + b * at.direction[i]);
        }
        self.field.normalise(&mut line[..rank])
    }

    /// Moves to the direction with a number. Mostly one coordinate grows by 1.
    #[inline(always)]
    fn turn(&self, rank: usize, cursor: &mut StreamPlace, number: u64) {
        let (field, first) = (self.field, usize::from(self.pivot == 0));
        if number >= cursor.end_of_run {
            return self.jump(rank, cursor, number);
        }
        let square = i64::from(self.gram[first][first]);
        cursor.direction[first] += 1;
        cursor.norm = field.residue(cursor.norm + 2 * cursor.with_first + square);
        cursor.with_first += square;
        cursor.with_centre = field.residue(cursor.with_centre + cursor.first_with_centre);
    }

    /// Directions are numbered by the place of their last 1, and then in base p.
    #[inline(never)]
    fn jump(&self, rank: usize, cursor: &mut StreamPlace, number: u64) {
        let (p, first) = (self.field.prime as u64, usize::from(self.pivot == 0));
        let (mut rest, mut count) = (number, 1);
        while rest >= count {
            (rest, count) = (rest - count, count * p);
        }
        cursor.end_of_run = number + if count == 1 { 1 } else { p - rest % p };
        rest += count;
        for i in (0..rank).filter(|&i| i != self.pivot) {
            (cursor.direction[i], rest) = ((rest % p) as i64, rest / p);
        }
        let (mut norm, mut with_centre) = (0, 0);
        for i in 0..rank {
            let product = self.product(rank, i, &cursor.direction);
            norm += product * cursor.direction[i];
            with_centre += product * self.centre[i];
        }
        cursor.with_first = self.product(rank, first, &cursor.direction);
        cursor.norm = self.field.residue(norm);
        cursor.with_centre = self.field.residue(with_centre);
    }

    #[inline(always)]
    fn is_isotropic_at_two(&self, rank: usize, bits: u64, line: &mut ResidueVector) -> bool {
        (0..rank).for_each(|i| line[i] = (bits >> i & 1) as i64);
        let term = |i: usize| {
            let earlier: i64 = (0..i).map(|j| i64::from(self.gram[i][j]) * line[j]).sum();
            line[i] * (i64::from(self.gram[i][i]) + 2 * earlier)
        };
        (0..rank).map(term).sum::<i64>() % 4 == 0
    }
}

/// A place in the stream: a direction u, with its products mod p.
struct StreamPlace {
    numbers: Range<u64>,
    /// Up to this number, the directions differ in their first coordinate alone.
    end_of_run: u64,
    direction: ResidueVector,
    norm: i64,
    with_centre: i64,
    /// With the basis vector of that first coordinate. It is not reduced.
    with_first: i64,
    first_with_centre: i64,
    /// The multiples t for which u + t·e is still to come.
    pencil: Range<i64>,
    /// The centre itself goes with direction 0.
    owes_centre: bool,
}

impl StreamPlace {
    #[inline(always)]
    fn at(stream: &LineStream<'_>, numbers: Range<u64>) -> Self {
        let first = usize::from(stream.pivot == 0);
        Self {
            owes_centre: numbers.contains(&0),
            numbers,
            end_of_run: 0,
            direction: [0; HIGHEST_RANK],
            norm: 0,
            with_centre: 0,
            with_first: 0,
            first_with_centre: stream.product(3, first, &stream.centre),
            pencil: 0..0,
        }
    }
}
