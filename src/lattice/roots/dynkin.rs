//! The connected Dynkin diagrams of types A, D and E, and the arithmetic of their weights.
//!
//! A vector is known by its labels, which are its pairings with the simple roots. Its class is
//! that of its projection in R*/R. Each class has one shortest vector in the chamber, whose labels
//! are all 0 but for at most one 1.

use rug::Integer;

use super::component::RootComponent;
use crate::arith::word::gcd;

/// A path, and in types D and E one more node.
#[derive(Debug)]
pub(crate) struct Diagram {
    /// The simple roots along the path, and then the extra one.
    pub(crate) nodes: Vec<usize>,
    /// The place on the path at which the extra node hangs.
    branch: Option<usize>,
    /// The order of R*/R.
    pub(crate) determinant: i64,
    /// Whether that group is (Z/2)², and not cyclic.
    is_klein: bool,
    /// The class of the fundamental weight at each place.
    classes: Vec<i64>,
    /// For each class but 0, the place of the label 1 of its shortest vector.
    shortest: Vec<Option<usize>>,
}

impl Diagram {
    /// From the nodes of one component, given the neighbours of every node. A cycle gives `None`.
    pub(crate) fn new(component: &[usize], neighbours: &[Vec<usize>]) -> Option<Self> {
        let arm = |mut previous: Option<usize>, start: usize| {
            let mut arm = vec![start];
            while let Some(&next) =
                neighbours[arm[arm.len() - 1]].iter().find(|&&node| Some(node) != previous)
            {
                previous = arm.last().copied();
                arm.push(next);
            }
            arm
        };
        let (nodes, branch) = match component.iter().find(|&&node| neighbours[node].len() == 3) {
            Some(&centre) => {
                let mut arms = [0, 1, 2].map(|i| arm(Some(centre), neighbours[centre][i]));
                arms.sort_by_key(Vec::len);
                arms[1].reverse();
                ([&arms[1][..], &[centre], &arms[2], &arms[0]].concat(), Some(arms[1].len()))
            }
            None => {
                let end = component.iter().find(|&&node| neighbours[node].len() < 2);
                (arm(None, *end?), None)
            }
        };
        let (classes, shortest) = (Vec::new(), Vec::new());
        let mut diagram =
            Self { nodes, branch, determinant: 0, is_klein: false, classes, shortest };
        diagram.find_classes();
        Some(diagram)
    }

    fn find_classes(&mut self) {
        let (rank, path) = (self.nodes.len(), self.path().len() as i64);
        let order = self.branch.map_or(path + 1, |at| 2 * (path + 1) - self.on_path(at, at));
        self.determinant = order;
        let generator = (0..rank).find(|&i| gcd(self.inverse(i, i) as u64, order as u64) == 1);
        self.is_klein = generator.is_none();
        let class = |i| match generator {
            Some(generator) => self.inverse(i, generator) % order,
            // The two spinor weights pair with every weight to a multiple of ½.
            None => self.inverse(i, 0) % 4 / 2 + self.inverse(i, rank - 1) % 4,
        };
        self.classes = (0..rank).map(class).collect();
        let mut shortest = vec![None; order as usize];
        for (i, &class) in self.classes.iter().enumerate().filter(|&(_, &class)| class != 0) {
            let best: &mut Option<usize> = &mut shortest[class as usize];
            if best.is_none_or(|j| self.inverse(i, i) < self.inverse(j, j)) {
                *best = Some(i);
            }
        }
        self.shortest = shortest;
    }

    pub(crate) fn path(&self) -> &[usize] {
        &self.nodes[..self.nodes.len() - usize::from(self.branch.is_some())]
    }

    pub(crate) fn kind(&self) -> RootComponent {
        match self.branch {
            None => RootComponent::A(self.nodes.len()),
            Some(1) => RootComponent::D(self.nodes.len()),
            Some(_) => RootComponent::E(self.nodes.len()),
        }
    }

    pub(crate) fn weyl_order(&self) -> Integer {
        self.kind().weyl_order()
    }

    /// An entry of the adjugate of the path's Cartan matrix, or 0 at the extra node.
    fn on_path(&self, i: usize, j: usize) -> i64 {
        ((i.min(j) + 1) * (self.path().len() - i.max(j))) as i64
    }

    /// The product of two fundamental weights, times the determinant, when roots have norm 2.
    fn inverse(&self, i: usize, j: usize) -> i64 {
        let Some(at) = self.branch else { return self.on_path(i, j) };
        // Schur's complement of the path.
        let size = self.nodes.len() as i64;
        let link = |i| if i == self.path().len() { size } else { self.on_path(i, at) };
        (self.on_path(i, j) * self.determinant + link(i) * link(j)) / size
    }

    /// [`inverse`](Self::inverse) for the shortest vectors of two classes.
    pub(crate) fn product(&self, a: u16, b: u16) -> i64 {
        let places = self.shortest[usize::from(a)].zip(self.shortest[usize::from(b)]);
        places.map_or(0, |(i, j)| self.inverse(i, j))
    }

    #[inline]
    pub(crate) fn sum(&self, a: u16, b: u16) -> u16 {
        let order = self.determinant as u16;
        if self.is_klein { a ^ b } else { (a + b).min((a + b).wrapping_sub(order)) }
    }

    pub(crate) fn class_of(&self, labels: &[i64]) -> u16 {
        let terms =
            self.nodes.iter().zip(&self.classes).map(|(&node, &class)| (labels[node], class));
        if self.is_klein {
            terms.fold(0, |sum, (label, class)| sum ^ ((label & 1) * class)) as u16
        } else {
            terms.map(|(label, class)| label * class).sum::<i64>().rem_euclid(self.determinant)
                as u16
        }
    }

    /// Adds the multiples of the simple roots that make a vector the shortest of its class.
    pub(crate) fn settle(&self, labels: &[i64], multiples: &mut [i64]) {
        let target = self.shortest[usize::from(self.class_of(labels))];
        let mut is_settled = true;
        for (j, &node) in self.nodes.iter().enumerate() {
            let change = i64::from(target == Some(j)) - labels[node];
            if change != 0 {
                is_settled = false;
                for (i, &other) in self.nodes.iter().enumerate() {
                    multiples[other] += change * self.inverse(i, j);
                }
            }
        }
        if !is_settled {
            self.nodes.iter().for_each(|&node| multiples[node] /= self.determinant);
        }
    }
}
