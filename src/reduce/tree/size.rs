//! How large a tree is by the volume heuristic, and how to prune it to a given size.
//!
//! A tree is given by its radii: the square root of the ceiling over each Gram-Schmidt norm.

use crate::arith::{Float, WideFloat};

/// The radius of a level, given its square. Products of the results stay numbers.
pub(crate) fn radius(square: f64) -> f64 {
    square.clamp(1e-60, 1e60).sqrt()
}

/// The volume of each unit ball over that of the one before, from dimension 1.
fn ball_ratios() -> impl Iterator<Item = f64> {
    let mut pair = [2.0, std::f64::consts::FRAC_PI_2];
    (2_u32..).map(move |k| {
        let ratio = pair[0];
        pair = [pair[1], ratio * f64::from(k) / f64::from(k + 1)];
        ratio
    })
}

/// The expected number of points in each projection, from the top level down.
fn volumes(radii: &[f64]) -> impl Iterator<Item = f64> {
    radii.iter().rev().zip(ball_ratios()).scan(1.0, |volume, (radius, ratio)| {
        *volume *= radius * ratio;
        Some(*volume)
    })
}

/// The most points in a projection of the sublattice of any first vectors. Lopsided lattices have
/// their points there.
pub(crate) fn widest_level(radii: &[f64]) -> f64 {
    let ratios: Vec<f64> = ball_ratios().take(radii.len()).collect();
    let mut widest = 0.0;
    for low in 0..radii.len() {
        let mut volume = 1.0;
        for (radius, ratio) in radii[low..].iter().zip(&ratios) {
            volume *= radius * ratio;
            widest = if volume > widest { volume } else { widest };
        }
    }
    widest
}

/// The nodes of a whole tree, of which x and −x make one.
pub(crate) fn nodes(radii: &[f64]) -> f64 {
    volumes(radii).sum::<f64>() / 2.0
}

/// The nodes, or the widest level if that is more.
pub(crate) fn cost(radii: &[f64]) -> f64 {
    nodes(radii).max(widest_level(radii))
}

/// The leaves of a whole tree, of which x and −x make one.
pub(crate) fn leaves(radii: &[f64]) -> f64 {
    volumes(radii).last().unwrap_or(0.0) / 2.0
}

/// The highest level with so many nodes.
pub(crate) fn level_with(radii: &[f64], nodes: f64) -> Option<usize> {
    volumes(radii).position(|volume| volume >= 2.0 * nodes).map(|depth| radii.len() - 1 - depth)
}

/// A volume in some dimension, after the squared radius has shrunk to a share.
fn shrunk(volume: f64, share: f64, dimension: usize) -> f64 {
    volume * WideFloat::from_f64(share.sqrt()).pow(dimension as u32).to_f64()
}

/// The share of the ceiling under which there are about so many points, or 1 if there are fewer.
pub(crate) fn share_with(radii: &[f64], points: f64) -> f64 {
    let (all, mut share) = (2.0 * leaves(radii), 1.0);
    while share > 1.0 / 64.0 && shrunk(all, share, radii.len()) > points {
        share *= 0.99;
    }
    share
}

/// The [`Region::shares`](super::Region::shares) of a part of a tree that has about so many nodes,
/// and many of the shortest points for its size.
///
/// A random point has about the share t of its norm in the top share t of the levels. The bounds are
/// a parabola near that line. They end at a norm that holds some points, if the ceiling is higher.
pub(crate) fn pruning(radii: &[f64], most_nodes: f64) -> Vec<f32> {
    const ENOUGH_POINTS: f64 = 24.0;
    // Below the first, a walk finds too little for its cost. The second prunes next to nothing.
    const BULGES: (f64, f64) = (-0.7, 2.0);
    let (rank, top) = (radii.len(), share_with(radii, ENOUGH_POINTS));
    let share = |bulge: f64, depth: usize| {
        let t = ((depth + 2) as f64 / rank as f64).min(1.0);
        top * (t + bulge * t * (1.0 - t)).min(1.0)
    };
    // Of the points within one level's bound, about a third are within all those above it.
    let nodes = |bulge: f64| {
        let level = |(volume, depth)| shrunk(volume, share(bulge, depth), depth);
        volumes(radii).zip(1..).map(level).sum::<f64>() / 6.0
    };
    let (mut low, mut high) = BULGES;
    for _ in 0..6 {
        let middle = (low + high) / 2.0;
        *(if nodes(middle) > most_nodes { &mut high } else { &mut low }) = middle;
    }
    (1..=rank).rev().map(|depth| share(low, depth) as f32).collect()
}
