//! The copies of the constituent T of the largest scale 2ᵗ or pᵗ in A′ ⊥ T.
//!
//! They are the graphs of the maps h from T to A′ whose form is isometric to that of T. At an odd
//! prime all are. At 2 the form of a graph is fixed by its norms mod 4, and by the norm mod 8 of the
//! characteristic vector w of T. So it depends on three *marks* of h, taken mod 2:
//!
//! - α, the part of h(w) in the scale 2ᵗ⁻¹;
//! - β, the vector of T for which β·x is the norm of that part of h(x);
//! - γ, the norm of the part of h(w) in the scale 2ᵗ⁻².
//!
//! The marks fall into few orbits, and one map of each is tried. The maps without marks are a group,
//! which products of orbits of vectors span.

use rug::Integer;

use super::super::primary::{finite_isometry, paddings};
use super::standard::{StandardConstituent, VectorKind};
use crate::embed::values::Values;
use crate::error::{GenError, Result};
use crate::gram::GramMatrix;
use crate::linalg::{Dense, sub_multiple};

/// The map x ↦ (x·source)·image from T to a lower constituent.
#[derive(Clone)]
struct RankOneMap<'a> {
    source: Vec<Integer>,
    lower: &'a StandardConstituent,
    image: Vec<Integer>,
}

pub(super) struct TopGraphs<'a> {
    lower: &'a [StandardConstituent],
    top: &'a StandardConstituent,
    values: Values,
}

impl<'a> TopGraphs<'a> {
    /// T is the last of the constituents.
    pub(super) fn new(constituents: &'a [StandardConstituent], values: Values) -> Self {
        let last = constituents.len() - 1;
        Self { lower: &constituents[..last], top: &constituents[last], values }
    }

    pub(super) fn count(&self) -> Result<Integer> {
        let size: u32 = self.lower.iter().map(|c| c.exponent * c.rank() as u32).sum();
        let (mut all, mut copies) = (Integer::new(), Integer::new());
        for (map, weight) in self.marked_maps() {
            let graph = self.graph(&map).1;
            if map.is_empty()
                || paddings([&graph, &self.top.scaled()], &self.top.prime, self.values)?.is_some()
            {
                copies += &weight;
            }
            all += weight;
        }
        Ok(self.top.prime.power(size * self.top.rank() as u32) * copies / all)
    }

    /// With O(A′) and O(T), these generate all. They are given on the generators of A′ ⊥ T.
    pub(super) fn isometries(&self) -> Result<Vec<Dense<Integer>>> {
        let marked =
            self.marked_maps().into_iter().map(|(map, _)| map).filter(|map| !map.is_empty());
        let maps = marked.chain(
            self.lower.iter().flat_map(|lower| self.unmarked_maps(lower)).map(|map| vec![map]),
        );
        maps.filter_map(|map| self.isometry(&map).transpose()).collect()
    }

    fn below(&self, distance: u32) -> Option<&'a StandardConstituent> {
        self.lower.iter().find(|c| c.exponent + distance == self.top.exponent && c.prime.is_two())
    }

    /// A map for each orbit of marks, with the size of the orbit.
    fn marked_maps(&self) -> Vec<(Vec<RankOneMap<'a>>, Integer)> {
        let (odd, mut maps) = (self.top.odd_vector(), Vec::new());
        match self.below(1) {
            None => maps.push((Vec::new(), 1.into())),
            Some(lower) => {
                let kinds = |own: &StandardConstituent, other: &StandardConstituent| {
                    own.kinds()
                        .into_iter()
                        .take(if other.lines > 0 { usize::MAX } else { 1 })
                        .collect::<Vec<_>>()
                };
                let (alphas, betas) = (kinds(lower, self.top), kinds(self.top, lower));
                for alpha in &alphas {
                    for beta in betas.iter().filter(|beta| beta.is_odd() == alpha.is_odd()) {
                        maps.push((
                            self.with_marks(lower, alpha, beta),
                            alpha.size.clone() * &beta.size,
                        ));
                    }
                }
            }
        }
        if let (Some(source), Some(lower)) = (odd, self.below(2))
            && let Some(image) = lower.odd_vector()
        {
            let gamma = RankOneMap { source, lower, image };
            maps.extend(
                maps.clone()
                    .into_iter()
                    .map(|(map, size)| ([map, vec![gamma.clone()]].concat(), size)),
            );
        }
        maps
    }

    fn with_marks(
        &self,
        lower: &'a StandardConstituent,
        alpha: &VectorKind,
        beta: &VectorKind,
    ) -> Vec<RankOneMap<'a>> {
        let (alpha_is_odd, alpha, beta) =
            (alpha.is_odd(), Some(alpha.vector.clone()), Some(beta.vector.clone()));
        let terms = match alpha_is_odd {
            true => vec![beta.zip(alpha)],
            false => vec![self.top.odd_vector().zip(alpha), beta.zip(lower.odd_vector())],
        };
        let is_zero = |vector: &[Integer]| vector.iter().all(Integer::is_zero);
        let filled = terms
            .into_iter()
            .flatten()
            .filter(|(source, image)| !is_zero(source) && !is_zero(image));
        filled.map(|(source, image)| RankOneMap { source, lower, image }).collect()
    }

    /// Maps whose orbits span those without marks into one constituent.
    fn unmarked_maps(&self, lower: &'a StandardConstituent) -> Vec<RankOneMap<'a>> {
        let (is_two, distance) = (self.top.prime.is_two(), self.top.exponent - lower.exponent);
        let spanners = |own: &StandardConstituent| {
            let odd = own.odd_vector().filter(|_| is_two).map(|vector| (vector, 1));
            own.even_spanners().into_iter().map(|vector| (vector, 0)).chain(odd).collect::<Vec<_>>()
        };
        let (images, mut maps) = (spanners(lower), Vec::new());
        for (source, source_parity) in spanners(self.top) {
            for (image, image_parity) in &images {
                let mut with =
                    |image| maps.push(RankOneMap { source: source.clone(), lower, image });
                if source_parity + image_parity < distance {
                    with(image.clone());
                }
                // Elsewhere p times a map comes from the p-th power of its isometry. Here that may
                // be 1, as the p-adic fields of √−1 and √−3 show.
                let p = lower.prime.value();
                if matches!((p.to_u8(), distance), (Some(2), 1 | 2) | (Some(3), 1))
                    && lower.exponent > 1
                {
                    with(image.iter().map(|entry| entry.clone() * p).collect());
                }
            }
        }
        maps
    }

    /// A basis of the lattice that is one of the complement of a graph and then one of the graph,
    /// and the form on the graph.
    fn graph(&self, map: &[RankOneMap]) -> (Dense<Integer>, GramMatrix) {
        let (top, mut basis) = (self.top, Dense::identity(self.top.places().end));
        for RankOneMap { source, lower, image } in map {
            let ratio = top.prime.power(top.exponent - lower.exponent);
            for (a, product) in top.places().zip(top.unit.apply(source)) {
                sub_multiple(&mut basis[a][lower.places()], &(-product * &ratio), image);
            }
            for (a, product) in lower.places().zip(lower.unit.apply(image)) {
                sub_multiple(&mut basis[a][top.places()], &product, source);
            }
        }
        let form = self.sum().on_basis(&basis.clone().take(top.places(), 0..basis.width()));
        (basis, form)
    }

    fn sum(&self) -> GramMatrix {
        let blocks: Vec<_> =
            self.lower.iter().chain([self.top]).map(StandardConstituent::scaled).collect();
        GramMatrix::orthogonal_sum(blocks.iter())
    }

    /// One that takes T to the graph of a map, if that is a copy of T.
    fn isometry(&self, map: &[RankOneMap]) -> Result<Option<Dense<Integer>>> {
        let (top, prime, sum) = (self.top, &self.top.prime, self.sum());
        let (mut basis, graph) = self.graph(map);
        let Some(onto_graph) = finite_isometry([&graph, &top.scaled()], prime, self.values)? else {
            return Ok(None);
        };
        let complement = basis.take(0..top.start, 0..sum.rank());
        let lower = GramMatrix::from_fn(top.start, |i, j| sum[(i, j)].clone());
        let onto_complement =
            finite_isometry([&sum.on_basis(&complement), &lower], prime, self.values)?
                .ok_or(GenError::Failed { task: "cancelling a constituent" })?;
        let images = [
            complement.combinations(onto_complement.columns()),
            basis.take(top.places(), 0..sum.rank()).combinations(onto_graph.columns()),
        ];
        let images: Vec<_> = images.iter().flat_map(Dense::iter).collect();
        let scales: Vec<_> =
            self.lower.iter().chain([top]).flat_map(|c| vec![c.scale(); c.rank()]).collect();
        let on_generators = |a: usize, b: usize| {
            Integer::from(&images[a][b] * &scales[b]) / &scales[a] % &scales[b]
        };
        Ok(Some(Dense::from_fn(sum.rank(), sum.rank(), on_generators)))
    }
}
