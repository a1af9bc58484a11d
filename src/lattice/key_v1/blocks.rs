//! The key of a sum, from those of its summands.

use crate::lattice::words::basis::Basis;
use crate::lattice::words::form::Form;

/// The orthogonal sum of positive definite blocks in the order of their lower triangles, with its
/// basis in a lattice of this rank.
pub(crate) fn in_order(rank: usize, mut blocks: Vec<(Form, Basis)>) -> (Form, Basis) {
    blocks.sort_by(|a, b| a.0.entries().cmp(b.0.entries()));
    match blocks.len() {
        1 => blocks.remove(0),
        _ => (
            Form::orthogonal_sum(blocks.iter().map(|(form, _)| form)),
            Basis::join(rank, blocks.iter().map(|(_, basis)| basis)),
        ),
    }
}
