//! O(L*/L) and the image of O(L), against listing their elements.

use std::collections::HashSet;

use qfgen::embed::DiscriminantGroup;
use qfgen::rand::RngExt;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::{GramMatrix, Matrix, lattice};

use crate::common::*;

/// A discriminant group in words, with its elements.
struct FiniteForm {
    orders: Vec<i64>,
    products: Vec<Vec<i64>>,
    /// The moduli of a product and of a norm.
    moduli: [i64; 2],
    elements: Vec<Vec<i64>>,
}

impl FiniteForm {
    fn of(lattice: &GramMatrix, group: &DiscriminantGroup) -> Self {
        let orders: Vec<_> = group.invariants().iter().map(|x| x.to_i64().unwrap()).collect();
        let (form, elements) = (group.form(), elements(&orders));
        let denominator = form.denominator().to_i64().unwrap();
        let moduli = [denominator, denominator << u8::from(lattice.is_even())];
        Self { orders, products: form.numerators().try_into().unwrap(), moduli, elements }
    }

    /// Whether x may be the image of the next generator.
    fn may_follow(&self, images: &[Vec<i64>], x: &[i64]) -> bool {
        let (next, order) = (images.len(), self.orders[images.len()]);
        let keeps = |j: usize, y: &[i64]| {
            (product(&self.products, x, y) - self.products[next][j])
                % self.moduli[usize::from(j == next)]
                == 0
        };
        x.iter().zip(&self.orders).all(|(c, own)| c * order % own == 0)
            && keeps(next, x)
            && images.iter().enumerate().all(|(j, y)| keeps(j, y))
    }

    fn can_be_completed(&self, images: &mut Vec<Vec<i64>>, x: &[i64]) -> bool {
        self.may_follow(images, x) && {
            images.push(x.to_vec());
            let found = images.len() == self.orders.len()
                || self.elements.iter().any(|y| self.can_be_completed(images, y));
            images.pop().is_some() && found
        }
    }

    /// The product of the orbits of each generator under the stabiliser of those before it.
    fn order_by_search(&self) -> Integer {
        let unit = |i| (0..self.orders.len()).map(|j| i64::from(i == j)).collect::<Vec<_>>();
        let orbit = |i| {
            self.elements
                .iter()
                .filter(|x| self.can_be_completed(&mut (0..i).map(unit).collect(), x))
                .count()
        };
        (0..self.orders.len()).map(|i| Integer::from(orbit(i))).product()
    }

    /// The order of the group that some maps generate. Each must be an isometry.
    fn generated_order(&self, maps: &[Matrix]) -> Integer {
        for map in maps {
            let columns: Vec<Vec<i64>> = (&map.transposed()).try_into().unwrap();
            assert!(
                (0..columns.len()).all(|j| self.may_follow(&columns[..j], &columns[j])),
                "{map}"
            );
        }
        order_modulo(&self.orders, maps)
    }
}

fn elements(orders: &[i64]) -> Vec<Vec<i64>> {
    orders.iter().fold(vec![Vec::new()], |all, &order| {
        all.iter().flat_map(|x| (0..order).map(|c| [&x[..], &[c]].concat())).collect()
    })
}

/// The order of a group of matrices mod some orders, by Knuth's tables of coset representatives.
fn order_modulo(orders: &[i64], maps: &[Matrix]) -> Integer {
    let elements = elements(orders);
    let identity: Vec<_> = (0..u16::try_from(elements.len()).unwrap()).collect();
    let start = |i: usize| {
        let point = orders[i + 1..].iter().product::<i64>() as usize % identity.len();
        let mut inverses = vec![None; identity.len()];
        inverses[point] = Some(identity.clone());
        CosetTable { point, generators: Vec::new(), cosets: vec![identity.clone()], inverses }
    };
    let mut tables: Vec<_> = (0..orders.len()).map(start).collect();
    for map in maps {
        let rows: Vec<Vec<i64>> = map.try_into().unwrap();
        let image = |x: &Vec<i64>| {
            let digits = rows.iter().map(|row| row.iter().zip(x).map(|(a, b)| a * b).sum::<i64>());
            digits.zip(orders).fold(0, |index, (digit, order)| index * order + digit % order) as u16
        };
        insert(&mut tables, elements.iter().map(image).collect());
    }
    tables.iter().map(|table| Integer::from(table.cosets.len())).product()
}

struct CosetTable {
    point: usize,
    generators: Vec<Vec<u16>>,
    cosets: Vec<Vec<u16>>,
    inverses: Vec<Option<Vec<u16>>>,
}

fn then(first: &[u16], second: &[u16]) -> Vec<u16> {
    first.iter().map(|&x| second[usize::from(x)]).collect()
}

fn insert(tables: &mut [CosetTable], map: Vec<u16>) {
    let mut images: Vec<_> = tables.iter().map(|table| map[table.point]).collect();
    let sifts = |(i, table): (usize, &CosetTable)| {
        table.inverses[usize::from(images[i])]
            .as_ref()
            .map(|back| images = then(&images, back))
            .is_some()
    };
    if tables.iter().enumerate().all(sifts) {
        return;
    }
    let (table, rest) = tables.split_first_mut().unwrap();
    let mut pending: Vec<_> = table.cosets.iter().map(|coset| then(coset, &map)).collect();
    table.generators.push(map);
    while let Some(next) = pending.pop() {
        if let Some(back) = &table.inverses[usize::from(next[table.point])] {
            insert(rest, then(&next, back));
            continue;
        }
        let mut back = next.clone();
        (0..).zip(&next).for_each(|(x, &y)| back[usize::from(y)] = x);
        table.inverses[usize::from(next[table.point])] = Some(back);
        pending.extend(table.generators.iter().map(|generator| then(&next, generator)));
        table.cosets.push(next);
    }
}

/// Lines and planes at the scales up to p^`level`, with |det| at most `most`.
fn layered(p: u32, level: u32, most: u32, rng: &mut ChaCha8Rng) -> GramMatrix {
    let shapes = ["[1]", "[3]", "[5]", "[7]", "[0 1; 1 0]", "[2 1; 1 2]", "[2]", "[-1]"];
    let own = |form: &GramMatrix| form.determinant().abs().gcd(&power(p, 30));
    let first = form(["U", "[1]"][rng.random_range(0..2)]);
    let mut block =
        || scaled(&form(shapes[rng.random_range(0..8)]), power(p, rng.random_range(1..=level)));
    let fits = |form: &GramMatrix| own(form) <= most && form.determinant().abs() <= 8 * most;
    (0..8).fold(first, |sum, _| Some(orthogonal_sum(&sum, &block())).filter(fits).unwrap_or(sum))
}

fn assert_generates(lattice: &GramMatrix, searches: bool) {
    let group = DiscriminantGroup::of(lattice).unwrap();
    let (finite, order) = (FiniteForm::of(lattice, &group), group.orthogonal_order().unwrap());
    assert_eq!(finite.generated_order(&group.orthogonal_generators().unwrap()), order, "{lattice}");
    assert!(!searches || finite.order_by_search() == order, "{lattice}");
}

fn check_random_forms(count: u32, most: u32, searches: bool) {
    let mut rng = seeded(most.into());
    for case in 0..count {
        let lattice = layered([2, 2, 3, 2, 5][case as usize % 5], 1 + case % 4, most, &mut rng);
        assert_generates(&scrambled(&lattice, &mut rng), searches);
    }
}

#[test]
fn the_order_is_that_of_all_isometries_and_the_generators_reach_it() {
    check_random_forms(200, 128, true);
    check_random_forms(20, 1024, false);
    // An isometry between two scales at 3 may be a cube root of 1.
    for name in ["<9, 27>", "<9, -27>", "<3, 9, 27>", "A2(9)", "[55 -28 55; -28 19 -37; 55 -37 73]"]
    {
        assert_generates(&form(name), true);
    }
}

#[test]
#[ignore = "takes a minute"]
fn the_generators_reach_the_order_in_many_more_groups() {
    check_random_forms(500, 256, true);
    check_random_forms(200, 4096, false);
}

#[test]
#[ignore = "takes a minute"]
fn every_homogeneous_form_without_a_hyperbolic_plane_is_generated_mod_8() {
    check_homogeneous_forms(4096);
}

#[test]
fn every_small_homogeneous_form_is_generated() {
    check_homogeneous_forms(256);
}

/// The forms at 2 without a hyperbolic plane have their own list of reflections.
fn check_homogeneous_forms(most: u32) {
    let lines = ["<1>", "<3>", "<5>", "<7>"];
    let pairs = (0..4).flat_map(|i| (i..4).map(move |j| format!("{} + {}", lines[i], lines[j])));
    for diagonal in lines.map(String::from).into_iter().chain(pairs) {
        for unit in [form(&diagonal), form(&format!("A2 + {diagonal}")), form("A2")] {
            for scale in
                [2, 4, 8, 16, 32].into_iter().filter(|&x| power(x, unit.rank() as u32) <= most)
            {
                let even = scaled(&unit, scale);
                for lattice in [orthogonal_sum(&even, &form("[1]")), even] {
                    // Each generator acts at one prime, so that the part at 2 and the rest can be taken apart.
                    let group = DiscriminantGroup::of(&lattice).unwrap();
                    let rest: Vec<_> = group
                        .invariants()
                        .iter()
                        .map(|x| x.to_i64().unwrap() / i64::from(scale))
                        .collect();
                    let maps = group.orthogonal_generators().unwrap();
                    let order = order_modulo(&vec![i64::from(scale); rest.len()], &maps)
                        * order_modulo(&rest, &maps);
                    assert_eq!(order, group.orthogonal_order().unwrap(), "{lattice}");
                }
            }
        }
    }
}

#[test]
fn the_image_is_what_the_automorphisms_generate() {
    let mut rng = seeded(2);
    let named = [
        "A1^5",
        "A2^3 + A1",
        "D4^2",
        "A3(2) + <1>",
        "D4(3)",
        "A2(2) + A1^2 + <4>",
        "A1^3 + A2",
        "A4 + <5>",
        "<30>",
    ]
    .map(form);
    let random: Vec<_> = (0..60).map(|case| definite_form(1 + case % 4, &mut rng)).collect();
    for lattice in named.into_iter().chain(random).filter(|x| x.determinant() < 2000) {
        let lattice = -scrambled(&lattice, &mut rng);
        let group = DiscriminantGroup::of(&lattice).unwrap();
        let isometries = lattice::automorphisms(&lattice).unwrap().generators;
        let actions: HashSet<_> = isometries.iter().map(|x| group.action(x).unwrap()).collect();
        let generated = FiniteForm::of(&lattice, &group).generated_order(&Vec::from_iter(actions));
        assert_eq!(group.image_order().unwrap(), generated, "{lattice}");
    }
}

#[test]
fn large_groups_have_their_known_orders() {
    let group = |text: &str| DiscriminantGroup::of(&form(text)).unwrap();
    let e8 = group("E8(2)");
    assert_eq!([e8.orthogonal_order().unwrap(), e8.image_order().unwrap()], [348_364_800; 2]);
    // O⁺(10, 2), of the Enriques lattice.
    assert_eq!(group("U(2) + E8(-2)").orthogonal_order().unwrap(), 46_998_591_897_600_u64);
    assert_eq!(group("A1^24").image_order().unwrap(), Integer::from(Integer::factorial(24)));
    assert_eq!(group("D40(2)").image_order().unwrap(), Integer::from(Integer::factorial(40)) << 40);
    assert_eq!(group("A2^12").image_order().unwrap(), Integer::from(Integer::factorial(12)) << 12);
    assert_eq!(group("E8(1000003)").image_order().unwrap(), 696_729_600);
    assert_eq!(group("U(1000003)").orthogonal_generators().unwrap().len(), 2);
    assert!(group("U").image_order().is_err());
}
