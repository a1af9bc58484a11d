//! The orbits of a group on the isotropic lines mod a prime.
//!
//! A line is numbered by its vector whose last non-zero coordinate is 1, read in base p.

use super::compact::{CompactForm, isotropy_modulus};
use crate::arith::{Ring, WordRing, root_mod_prime};
use crate::error::{GenError, Result};
use crate::linalg::{Dense, Matrix};
use crate::{interrupt, limits};

const FAILED: GenError = GenError::Failed { task: "finding the orbits of lines" };

pub(super) struct Orbit {
    pub(super) line: Vec<u64>,
    pub(super) size: u64,
}

/// About the number of isotropic lines, unless there are too many lines to mark.
pub(super) fn check_lines(rank: usize, prime: u64) -> Result<u64> {
    let all = prime.saturating_pow(rank.max(3) as u32 - 1);
    limits::check("the number of lines mod the prime", all, limits::NEIGHBOUR_LINES)?;
    Ok(all / prime)
}

pub(super) fn can_mark(rank: usize, prime: u64) -> bool {
    check_lines(rank, prime).is_ok()
}

/// Each orbit once, where the lines [can be marked](can_mark). Then p < 2¹⁵ and numbers fit 32 bits.
pub(super) fn try_for_each(
    form: &CompactForm,
    generators: &[Matrix],
    field: &WordRing,
    mut visit: impl FnMut(Orbit) -> Result<()>,
) -> Result<()> {
    let quadric = IsotropicLines::of(form, field);
    let (p, rank) = (field.modulus() as u32, quadric.gram.len());
    let actions: Vec<ActionOnLines> =
        generators.iter().map(|map| ActionOnLines::of(map, field)).collect();
    let inverse = |x: u32| Ok(field.inverse(&x.max(1).into()).ok_or(FAILED)? as u32);
    let inverses: Vec<u32> = (0..p).map(inverse).collect::<Result<_>>()?;
    // A bit marks each line, and about one in p is isotropic and may wait for its turn.
    limits::check_memory(u64::from(p.pow(rank as u32 - 1)) * (8 / u64::from(p) + 1))?;
    let mut seen = vec![0_u64; (2 * p.pow(rank as u32 - 1)).div_ceil(64) as usize];
    let mut is_new = |number: u32| {
        let (word, bit) = (&mut seen[number as usize / 64], 1 << (number % 64));
        std::mem::replace(word, *word | bit) & bit == 0
    };
    let (mut pending, mut scratch) = (Vec::new(), vec![0; rank]);
    quadric.each_line(&mut |first| {
        let mut size = 0;
        interrupt::tally(rank);
        pending.extend(is_new(first).then_some(first));
        while let Some(number) = pending.pop() {
            size += 1;
            interrupt::tally(actions.len() * rank);
            for action in &actions {
                let Some(image) = action.apply(number, &inverses, &mut scratch) else {
                    return Err(FAILED);
                };
                pending.extend(is_new(image).then_some(image));
            }
        }
        if size > 0 {
            visit(Orbit { line: digits(first, p).take(rank).map(u64::from).collect(), size })?;
        }
        Ok(())
    })
}

fn digits(number: u32, base: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(number), move |rest| Some(rest / base)).map(move |rest| rest % base)
}

/// An automorphism, acting on the numbers of lines. Through [`WordRing`], a neighbour matrix takes
/// 12 times as long in rank 16 at 2, and 1.6 times in rank 10 at 5.
enum ActionOnLines {
    /// Mod 2 a number is its vector, and this is the image of each byte in each place.
    Binary(Vec<[u32; 256]>),
    Columns(Dense<u32>),
}

impl ActionOnLines {
    fn of(map: &Matrix, field: &WordRing) -> Self {
        let columns = map.columns().map(|entry| field.reduce(entry) as u32);
        if field.modulus() != 2 {
            return Self::Columns(columns);
        }
        let numbers: Vec<u32> =
            columns.iter().map(|x| x.iter().rfold(0, |high, bit| 2 * high + bit)).collect();
        let table = |numbers: &[u32]| {
            std::array::from_fn(|byte| {
                let chosen = numbers.iter().enumerate().filter(|(i, _)| byte >> i & 1 == 1);
                chosen.fold(0, |sum, (_, number)| sum ^ number)
            })
        };
        Self::Binary(numbers.chunks(8).map(table).collect())
    }

    /// `None` if the image is 0, which no automorphism allows.
    fn apply(&self, number: u32, inverses: &[u32], image: &mut [u32]) -> Option<u32> {
        let p = inverses.len() as u32;
        match self {
            Self::Binary(tables) => {
                let bytes = tables.iter().zip(number.to_le_bytes());
                Some(bytes.fold(0, |sum, (table, byte)| sum ^ table[usize::from(byte)]))
                    .filter(|&sum| sum != 0)
            }
            Self::Columns(columns) => {
                image.fill(0);
                for (column, digit) in columns.iter().zip(digits(number, p)) {
                    image.iter_mut().zip(column).for_each(|(sum, entry)| *sum += digit * entry);
                }
                image.iter_mut().for_each(|entry| *entry %= p);
                let scale = inverses[*image.iter().rfind(|&&entry| entry != 0)? as usize];
                Some(image.iter().rfold(0, |high, entry| p * high + entry * scale % p))
            }
        }
    }
}

/// The lines on which Q vanishes mod p, or mod 4 if p is 2.
struct IsotropicLines<'a> {
    field: &'a WordRing,
    modulus: u64,
    gram: Dense<u16>,
}

impl<'a> IsotropicLines<'a> {
    fn of(form: &CompactForm, field: &'a WordRing) -> Self {
        let modulus = isotropy_modulus(field.modulus() as u16);
        Self { field, modulus: modulus.into(), gram: form.residues(modulus) }
    }

    fn each_line(&self, visit: &mut impl FnMut(u32) -> Result<()>) -> Result<()> {
        let mut images = vec![0; self.gram.values().len()];
        for (last, row) in self.gram.iter().enumerate() {
            images.iter_mut().zip(row).for_each(|(product, &entry)| *product = entry.into());
            self.complete(1, row[last].into(), last, &mut images, visit)?;
        }
        Ok(())
    }

    /// Fills in the `open` first coordinates of a vector, given the number and the norm of the
    /// others. `images` starts with their products with the open basis vectors, and has room after.
    fn complete(
        &self,
        number: u32,
        norm: u64,
        open: usize,
        images: &mut [u64],
        visit: &mut impl FnMut(u32) -> Result<()>,
    ) -> Result<()> {
        let Some(k) = open.checked_sub(1) else {
            return if norm.is_multiple_of(self.modulus) { visit(number) } else { Ok(()) };
        };
        let (p, row) = (self.field.modulus(), &self.gram[k][..open]);
        let (image, room) = images.split_at_mut(open);
        let (a, b) = (u64::from(row[k]), image[k]);
        let mut with_value = |t: u64| {
            for ((next, product), &entry) in room.iter_mut().zip(&image[..k]).zip(row) {
                *next = product + t * u64::from(entry);
            }
            self.complete(number * p as u32 + t as u32, norm + (a * t + 2 * b) * t, k, room, visit)
        };
        if k > 0 || p == 2 {
            return (0..p).try_for_each(with_value);
        }
        let (field, b, c) = (self.field, b % p, norm % p);
        match (a, b, c) {
            (0, 0, 0) => (0..p).try_for_each(with_value),
            (0, 0, _) => Ok(()),
            (0, _, _) => with_value(field.div(&field.neg(&c), &field.add(&b, &b)).ok_or(FAILED)?),
            _ => {
                let discriminant = field.sub(&field.mul(&b, &b), &field.mul(&a, &c));
                let mut with_root =
                    |root| with_value(field.div(&field.sub(&root, &b), &a).ok_or(FAILED)?);
                match field.residue_symbol(&discriminant) {
                    0 => with_root(0),
                    1 => {
                        let root = root_mod_prime(field, &discriminant).ok_or(FAILED)?;
                        [root, field.neg(&root)].into_iter().try_for_each(with_root)
                    }
                    _ => Ok(()),
                }
            }
        }
    }
}
