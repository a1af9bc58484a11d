//! An invariant of a lattice, an exact test of isometry, and its group, by way of its *points*.
//!
//! The points are the simple roots of a group of reflections, and a few vectors that carry the rest
//! of the symmetry. They generate the lattice, and two lattices are isometric exactly when a map
//! that keeps inner products matches their points.
//!
//! | files | they give |
//! |---|---|
//! | `basis`, `tree`, `essential` | a short basis, and the vectors that are no sum of shorter ones |
//! | `dominant`, or `roots`, `diagram` and `cosets` | the points, in a `chamber` |
//! | `graph` | their products, and the invariant |
//! | `frame` | the maps between them |

mod basis;
mod chamber;
mod cosets;
mod diagram;
mod dominant;
mod essential;
mod frame;
mod graph;
mod roots;
mod tree;

use std::fmt::Debug;

#[cfg(test)]
pub(super) use self::basis::SEARCH_BITS;
use self::basis::WorkingBasis;
use self::chamber::Chamber;
use self::cosets::RootQuotient;
use self::diagram::RootForest;
use self::dominant::Reflections;
use self::essential::EssentialVector;
pub(super) use self::frame::Frame;
use self::frame::FrameSearch;
use self::graph::PointGraph;
use self::roots::RootSearch;
use self::tree::CoordinateTree;
use super::form::{ENTRY_BITS, InWords, Overflow, require};
use super::symmetries::SymmetryList;
use super::words::at_width;
use crate::support::on_this_cpu;

/// From this rank, orbits of the vectors of norm 1 and 2 are long enough to matter.
const LEAST_RANK_FOR_COSETS: usize = 7;

/// Work on one lattice at a time, of one rank.
pub(super) trait PointFinder: Debug + Send {
    /// Takes the lower triangle of a positive definite form, whose entries are exact.
    fn load(&mut self, triangle: &[f64]);

    /// Finds the vectors of norm 1 and 2 where they matter, and returns a hash of their system.
    fn find_roots(&mut self) -> InWords<u64>;

    /// Then finds the points, and a number that isometric lattices share and others seldom do. There
    /// is none if the points are too many.
    fn analyse(&mut self) -> InWords<Option<u64>>;

    /// About the microseconds that those took, and that recognising the lattice takes.
    fn work(&self) -> u64;

    /// The lattice at hand, on the short basis that its symmetries are for.
    fn append_triangle(&self, entries: &mut Vec<i32>);

    /// Whether it is the lattice of a frame of the same genus.
    fn matches(&mut self, frame: &Frame) -> InWords<bool>;

    /// What recognises it, unless it has too many points or no basis among them.
    fn frame(&mut self) -> InWords<Frame>;

    /// Straight after that, the order of its group, and some of the group.
    fn group(&mut self, frame: &Frame) -> InWords<(u128, SymmetryList)>;

    /// The lattice on an LLL-reduced basis. It need not have been analysed.
    fn append_reduced(&mut self, entries: &mut Vec<i32>) -> InWords<()>;
}

pub(super) fn finder(rank: usize) -> Box<dyn PointFinder> {
    at_width!(rank, |W| Box::new(PointsInWords::<W>::new(rank)))
}

#[derive(Debug)]
struct PointsInWords<const W: usize> {
    basis: WorkingBasis<W>,
    tree: CoordinateTree<W>,
    essential: Vec<EssentialVector<W>>,
    /// Whether the points came from `quotient`, and not from `reflections`.
    has_cosets: bool,
    reflections: Reflections<W>,
    roots: RootSearch<W>,
    forest: RootForest<W>,
    quotient: RootQuotient<W>,
    chamber: Chamber<W>,
    graph: PointGraph,
    frames: FrameSearch,
}

impl<const W: usize> PointsInWords<W> {
    fn new(rank: usize) -> Self {
        Self {
            basis: WorkingBasis::new(),
            tree: CoordinateTree::new(),
            essential: Vec::new(),
            has_cosets: false,
            reflections: Reflections::new(),
            roots: RootSearch::default(),
            forest: RootForest::new(),
            quotient: RootQuotient::new(),
            chamber: Chamber::new(rank),
            graph: PointGraph::default(),
            frames: FrameSearch::new(),
        }
    }
}

impl<const W: usize> PointFinder for PointsInWords<W> {
    fn load(&mut self, triangle: &[f64]) {
        self.basis.load(self.chamber.rank, triangle);
        self.has_cosets = false;
    }

    fn find_roots(&mut self) -> InWords<u64> {
        let Self { basis, tree, roots, forest, chamber, .. } = self;
        chamber.clear();
        self.has_cosets = basis.rank >= LEAST_RANK_FOR_COSETS && roots.search(basis, tree)?;
        if !self.has_cosets {
            return Ok(0);
        }
        on_this_cpu(
            #[inline(always)]
            || {
                basis.write_to(&mut chamber.gram);
                roots.find_simple(chamber).map(|()| forest.solve(chamber))
            },
        )?;
        Ok(forest.hash())
    }

    fn analyse(&mut self) -> InWords<Option<u64>> {
        let Self { basis, tree, essential, reflections, forest, quotient, chamber, .. } = self;
        if self.has_cosets {
            on_this_cpu(
                #[inline(always)]
                || quotient.find_points((forest, self.roots.floor), (tree, essential), chamber),
            )?;
        } else {
            essential::find(basis, tree, essential)?;
            on_this_cpu(
                #[inline(always)]
                || {
                    basis.write_to(&mut chamber.gram);
                    reflections.find_points(essential, chamber);
                },
            );
        }
        Ok(self.graph.take(chamber))
    }

    fn work(&self) -> u64 {
        let recognition = match self.graph.has_table() {
            true => self.graph.points.pow(2) / 256,
            false => 8 * self.graph.points.max(2 * self.essential.len()),
        };
        u64::from(self.tree.nodes / 64) + recognition as u64
    }

    fn append_triangle(&self, entries: &mut Vec<i32>) {
        self.chamber.append_triangle(entries);
    }

    fn matches(&mut self, frame: &Frame) -> InWords<bool> {
        self.frames.matches(&self.graph, frame)
    }

    fn frame(&mut self) -> InWords<Frame> {
        require(self.graph.has_table())?;
        match self.has_cosets {
            true => require(self.quotient.is_generated)?,
            false => self.reflections.mark_generators(&mut self.chamber)?,
        }
        self.frames.frame(&self.graph, &self.chamber.generators)
    }

    fn group(&mut self, frame: &Frame) -> InWords<(u128, SymmetryList)> {
        let chamber @ Chamber { rank, points, walls, .. } = &self.chamber;
        let mut symmetries = SymmetryList::of_reflections(*rank, points, walls);
        let rest = self.frames.group_order(&self.graph, frame, &mut |corners, images| {
            let map = on_this_cpu(
                #[inline(always)]
                || chamber.linear_map(corners, images),
            );
            map.inspect(|map| symmetries.add_map(map));
        })?;
        let weyl =
            if self.has_cosets { self.forest.weyl_order() } else { self.reflections.order() };
        Ok((weyl?.checked_mul(rest).ok_or(Overflow)?, symmetries))
    }

    fn append_reduced(&mut self, entries: &mut Vec<i32>) -> InWords<()> {
        if self.has_cosets {
            self.chamber.append_triangle(entries);
            return Ok(());
        }
        self.basis.reduce()?;
        for (i, row) in self.basis.gram[..self.chamber.rank].iter().enumerate() {
            require(row[i] < f64::from(1 << ENTRY_BITS))?;
            entries.extend(row[..=i].iter().map(|&entry| entry as i32));
        }
        Ok(())
    }
}
