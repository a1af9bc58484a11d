//! The known classes of a genus, and the search for a lattice among them.

use std::sync::OnceLock;

use super::basis::WorkingBasis;
use super::chamber::Chamber;
use super::essential::EssentialSearch;
use super::form::{
    ENTRY_BITS, InWords, Overflow, SmallForm, WIDTH, require, to_gram, triangle_len,
};
use super::frame::{Frame, FrameSearch};
use super::symmetries::SymmetryList;
use super::ternary::ReducedTernary;
use crate::gram::GramMatrix;
use crate::lattice::{automorphisms, canonical_gram, mix};

/// Classes by their number, in a hash table by an invariant.
#[derive(Debug)]
pub(super) struct ClassTable {
    pub(super) rank: usize,
    triangles: Vec<i32>,
    invariants: Vec<u64>,
    /// Empty in rank 3, where the form is the key.
    identities: Vec<Identity>,
    /// A class number plus 1, or 0, under the high half of its invariant.
    slots: Vec<u64>,
}

/// What tells a class from others with its invariant.
#[derive(Debug, Default)]
pub(super) struct Identity {
    frame: Option<Frame>,
    /// Only for the few lattices on which frames fail.
    key: OnceLock<Box<InWords<GramMatrix>>>,
}

/// A lattice that is not in the table.
#[derive(Debug)]
pub(super) struct Newcomer {
    pub(super) invariant: u64,
    pub(super) order: u64,
    pub(super) symmetries: SymmetryList,
    identity: Identity,
}

fn key(rank: usize, triangle: &[i32]) -> InWords<GramMatrix> {
    canonical_gram(&to_gram(rank, triangle)).map(|key| key.form).map_err(|_| Overflow)
}

impl ClassTable {
    pub(super) fn new(rank: usize) -> Self {
        let (triangles, invariants, identities) = Default::default();
        Self { rank, triangles, invariants, identities, slots: vec![0; 64] }
    }

    pub(super) fn len(&self) -> usize {
        self.invariants.len()
    }

    #[inline(always)]
    pub(super) fn triangle(&self, class: usize) -> &[i32] {
        &self.triangles[class * triangle_len(self.rank)..][..triangle_len(self.rank)]
    }

    /// The classes with an invariant, and now and then another.
    #[inline(always)]
    pub(super) fn candidates(&self, invariant: u64) -> impl Iterator<Item = usize> {
        let mut at = invariant as usize;
        std::iter::from_fn(
            #[inline(always)]
            move || loop {
                let slot = self.slots[at & (self.slots.len() - 1)];
                at = at.wrapping_add(1);
                if slot == 0 || (slot ^ invariant) >> 32 == 0 {
                    return (slot as u32 as usize).checked_sub(1);
                }
            },
        )
    }

    /// Whether a class from some number on may be that of a newcomer. In rank 3 it is.
    pub(super) fn may_have(&self, from: usize, new: &Newcomer, triangle: &[i32]) -> bool {
        self.candidates(new.invariant).any(|class| match self.rank {
            3 => self.triangle(class) == triangle,
            _ => class >= from && self.invariants[class] == new.invariant,
        })
    }

    /// Returns what the table does not keep.
    pub(super) fn insert(&mut self, new: Newcomer, triangle: &[i32]) -> InWords<SymmetryList> {
        require(self.len() < 1 << 30)?;
        self.triangles.extend_from_slice(triangle);
        self.invariants.push(new.invariant);
        self.identities.extend((self.rank > 3).then_some(new.identity));
        let mut first = self.len() - 1;
        // A small table is kept sparse, so that the first probe nearly always decides.
        if self.len() * if self.len() < 1 << 13 { 8 } else { 2 } > self.slots.len() {
            (self.slots, first) = (vec![0; 2 * self.slots.len()], 0);
        }
        let mask = self.slots.len() - 1;
        for (class, &invariant) in self.invariants.iter().enumerate().skip(first) {
            let mut at = invariant as usize & mask;
            while self.slots[at] != 0 {
                at = (at + 1) & mask;
            }
            self.slots[at] = invariant >> 32 << 32 | (class as u64 + 1);
        }
        Ok(new.symmetries)
    }
}

/// The lattice at hand, with all the room that work on it needs.
#[derive(Debug, Default)]
pub(super) struct Specimen {
    /// On a short basis, in rank 4 or more or once its group has been found.
    pub(super) form: SmallForm,
    invariant: u64,
    ternary: Option<ReducedTernary>,
    basis: WorkingBasis,
    essential: EssentialSearch,
    chamber: Chamber,
    frames: FrameSearch,
}

impl Specimen {
    /// Takes the lower triangle of a positive definite form, whose entries are exact.
    #[inline(always)]
    pub(super) fn take(&mut self, rank: usize, entry: impl Fn(usize) -> f64) -> InWords<()> {
        if rank > 3 {
            self.basis.load(rank, entry);
            return self.analyse();
        }
        let word = |place| entry(place) as i64;
        let reduced = ReducedTernary::of([word(0), word(1), word(2), word(3), word(4), word(5)])?;
        let pair = |i: usize| {
            (reduced.triangle[i] as u64) << 32 | u64::from(reduced.triangle[i + 1] as u32)
        };
        self.invariant = mix(mix(pair(0)) ^ pair(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ pair(4));
        self.ternary = Some(reduced);
        Ok(())
    }

    pub(super) fn take_gram(&mut self, gram: &GramMatrix) -> InWords<()> {
        let mut triangle = [0; triangle_len(WIDTH)];
        triangle.iter_mut().zip(SmallForm::of(gram)?.triangle()).for_each(|(to, x)| *to = x);
        self.take(gram.rank(), |place| triangle[place].into())
    }

    fn analyse(&mut self) -> InWords<()> {
        self.essential.run(&mut self.basis)?;
        self.basis.write_to(&mut self.form);
        self.invariant = self.chamber.find(&self.form, &self.essential);
        Ok(())
    }

    /// The number of its class, if the table has it.
    #[inline(always)]
    pub(super) fn find_in(&mut self, table: &ClassTable) -> InWords<Option<usize>> {
        match &self.ternary {
            Some(own) => {
                let is_own = |&class: &usize| table.triangles[6 * class..][..6] == own.triangle;
                for class in table.candidates(self.invariant) {
                    if is_own(&class) {
                        return Ok(Some(class));
                    }
                }
                Ok(None)
            }
            None => self.find_by_frames(table),
        }
    }

    fn find_by_frames(&mut self, table: &ClassTable) -> InWords<Option<usize>> {
        let mut own_key = None;
        for class in table.candidates(self.invariant) {
            let Identity { frame, key: stored } = &table.identities[class];
            let frame = frame.as_ref().ok_or(Overflow);
            let is_same = match frame.and_then(|frame| self.frames.matches(&self.chamber, frame)) {
                Ok(is_same) => is_same,
                Err(Overflow) => {
                    let triangle = || self.form.triangle().collect::<Vec<_>>();
                    let own = own_key.get_or_insert_with(|| key(table.rank, &triangle()));
                    let other =
                        stored.get_or_init(|| key(table.rank, table.triangle(class)).into());
                    own.as_ref().map_err(|x| *x)? == (**other).as_ref().map_err(|x| *x)?
                }
            };
            if is_same {
                return Ok(Some(class));
            }
        }
        Ok(None)
    }

    /// The form that its symmetries are for.
    pub(super) fn append_triangle(&self, entries: &mut Vec<i32>) {
        match &self.ternary {
            Some(reduced) => entries.extend(reduced.triangle),
            None => {
                (0..self.form.rank).for_each(|i| entries.extend(&self.form.rows[i][..=i]));
            }
        }
    }

    /// With the order of its group. In rank 3 that needs no symmetries, and none are found.
    pub(super) fn as_newcomer(&mut self) -> InWords<Newcomer> {
        let Some(reduced) = self.ternary else { return self.with_group() };
        let (symmetries, identity) = (SymmetryList::empty(3), Identity::default());
        Ok(Newcomer {
            invariant: self.invariant,
            order: reduced.order.into(),
            symmetries,
            identity,
        })
    }

    fn with_group(&mut self) -> InWords<Newcomer> {
        let (rank, invariant) = (self.form.rank, self.invariant);
        let mut symmetries = SymmetryList::of_reflections(rank, &self.chamber);
        let frame = self.frames.frame(rank, &self.chamber).ok();
        let group = |frame| self.frames.group(&self.chamber, frame, &mut symmetries).ok();
        let order = match frame.as_ref().and_then(group) {
            Some(order) => order,
            None => self.group_by_general_path(&mut symmetries)?,
        };
        Ok(Newcomer {
            invariant,
            order,
            symmetries,
            identity: Identity { frame, key: OnceLock::new() },
        })
    }

    fn group_by_general_path(&self, symmetries: &mut SymmetryList) -> InWords<u64> {
        let (rank, triangle) = (self.form.rank, self.form.triangle().collect::<Vec<_>>());
        let group = automorphisms(&to_gram(rank, &triangle)).map_err(|_| Overflow)?;
        for map in &group.generators {
            // An entry that does not fit keeps the map out of the list.
            let entry = |i, j| if i < rank { map[(i, j)].to_i32().unwrap_or(i32::MAX) } else { 0 };
            symmetries.add_map(|j| std::array::from_fn(|i| entry(i, j)));
        }
        group.order.to_u64().ok_or(Overflow)
    }

    /// Puts a class on a short basis in [`form`](Self::form), and finds automorphisms on that.
    pub(super) fn symmetries_of(&mut self, rank: usize, triangle: &[i32]) -> InWords<SymmetryList> {
        self.basis.load(rank, |place| triangle[place].into());
        self.analyse()?;
        Ok(self.with_group()?.symmetries)
    }

    /// Appends an LLL-reduced form in the class of the last triangle of a list.
    pub(super) fn append_reduced(&mut self, rank: usize, entries: &mut Vec<i32>) -> InWords<()> {
        let triangle = &entries[entries.len() - triangle_len(rank)..];
        self.basis.load(rank, |place| triangle[place].into());
        self.basis.reduce()?;
        for (i, row) in self.basis.gram[..rank].iter().enumerate() {
            require(row[i] < f64::from(1 << ENTRY_BITS))?;
            entries.extend(row[..=i].iter().map(|&entry| entry as i32));
        }
        Ok(())
    }
}
