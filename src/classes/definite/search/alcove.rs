//! Vectors mod p up to the reflections in an irreducible root system.
//!
//! Every orbit meets the fundamental alcove, whose points are Kac's coordinates: numbers sᵢ ≥ 0 at
//! the nodes of the affine diagram with Σ mᵢsᵢ = p, where the mᵢ are the marks. Drawing those gives
//! a small orbit as often as a large one.

use rand::seq::IndexedRandom;
use rand::{Rng, RngExt};

use crate::lattice::{Symmetries, components};

/// The simple roots of one irreducible system, by index, each with its mark.
#[derive(Debug)]
pub(super) struct Alcove {
    nodes: Box<[(u16, u8)]>,
}

impl Alcove {
    pub(super) fn all_of(Symmetries { roots, coroots, .. }: &Symmetries) -> Vec<Self> {
        let cartan: Vec<Vec<i64>> = coroots.iter().map(|coroot| roots.products(coroot)).collect();
        let cartan = &cartan;
        let of_diagram = |nodes: Vec<usize>| {
            // Any root rises to the highest one, whose coefficients are the marks.
            let mut marks: Vec<i64> = (0..nodes.len()).map(|i| i64::from(i == 0)).collect();
            let label = |marks: &[i64], i: usize| -> i64 {
                nodes.iter().zip(marks).map(|(&node, mark)| cartan[nodes[i]][node] * mark).sum()
            };
            while let Some(i) = (0..nodes.len()).find(|&i| label(&marks, i) < 0) {
                marks[i] -= label(&marks, i);
            }
            Self {
                nodes: nodes
                    .iter()
                    .zip(marks)
                    .map(|(&node, mark)| (node as u16, mark as u8))
                    .collect(),
            }
        };
        components(roots.len(), |i| move |j| cartan[i][j] != 0)
            .into_iter()
            .map(of_diagram)
            .collect()
    }

    /// The products of a random point with the simple roots. It lies on every wall with the chance
    /// `on_walls`, and if that is 0 then on as few as can be.
    pub(super) fn random_labels(
        &self,
        prime: u16,
        on_walls: f64,
        rng: &mut impl Rng,
    ) -> impl Iterator<Item = (usize, u16)> {
        let mark = |i: usize| self.nodes.get(i).map_or(1, |&(_, mark)| u16::from(mark));
        // The last node is the affine one.
        let mut labels = vec![0; self.nodes.len() + 1];
        let mut left = if rng.random_bool(on_walls) { 0 } else { prime };
        while left > 0 {
            let mut fitting: Vec<usize> = (0..labels.len()).filter(|&i| mark(i) <= left).collect();
            if !rng.random_bool(on_walls / 2.0) && fitting.iter().any(|&i| labels[i] == 0) {
                fitting.retain(|&i| labels[i] == 0);
            }
            let node = fitting.choose(rng).copied().unwrap_or(self.nodes.len());
            (labels[node], left) = (labels[node] + 1, left - mark(node));
        }
        self.nodes.iter().zip(labels).map(move |(&(node, _), label)| (node.into(), label % prime))
    }
}
