//! Times qfgen beside Sage, PARI and fplll in one run, and prints Markdown. Run `benches/compare`.

mod coordinates;
mod dense;
mod embeddings;
#[path = "../support/families.rs"]
mod families;
mod hecke;
mod indefinite;
mod lattices;
mod listing;
mod measure;
mod normal_forms;
mod peer;
mod sampling;
mod theta;
mod witnesses;

use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::rug::Integer;
use qfgen::{Genus, GramMatrix, Prime, canonical, classes, padic_local};

use self::measure::*;
use self::peer::{Peer, about_form, about_genus};

const TIMEOUT: u64 = 60;

type Section = fn(&mut Peer);

fn main() {
    let Ok(python) = std::env::var("QFGEN_PYTHON") else {
        return println!("QFGEN_PYTHON must name a Python that has Sage: run benches/compare");
    };
    let sections: [(&str, Section); 5] = [
        ("rank-1024", rank_1024),
        ("representative", representative),
        ("genus", genus_of),
        ("canonical", canonical_form),
        ("classes", class_lists),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|name| !name.starts_with('-')).collect();
    let others = [
        sampling::SECTIONS,
        lattices::SECTIONS,
        dense::SECTIONS,
        theta::SECTIONS,
        listing::SECTIONS,
        indefinite::SECTIONS,
        embeddings::SECTIONS,
        coordinates::SECTIONS,
        hecke::SECTIONS,
        normal_forms::SECTIONS,
        witnesses::SECTIONS,
    ];
    let sections = [&sections[..], &others.concat()].concat();
    let names: Vec<&str> = sections.iter().map(|(name, _)| *name).collect();
    if wanted.iter().any(|name| !names.contains(&name.as_str())) {
        return println!("The sections are: {}", names.join(" "));
    }
    let mut peer = Peer::start(&python);
    // Waiting for one answer keeps Sage's start out of our timings.
    peer.ask("genus", about_form(&"[1]".parse().unwrap()), TIMEOUT).unwrap();
    for (name, section) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            section(&mut peer);
        }
    }
}

fn genus(symbol: &str) -> Genus {
    symbol.parse().unwrap()
}

fn rng() -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(0)
}

fn seconds(answer: Option<&peer::Answer>) -> f64 {
    answer.map_or(f64::INFINITY, |answer| answer.seconds)
}

fn rank_1024(_: &mut Peer) {
    const RANK: usize = 1024;
    let cases: Vec<_> =
        families::cases().into_iter().filter(|case| case.genus.rank() == RANK).collect();
    let before = memory("VmRSS:");
    cases.iter().for_each(|case| drop(case.genus.representative().unwrap()));
    let peak = memory("VmHWM:").zip(before).map_or(f64::NAN, |(peak, before)| peak - before);
    let entry =
        |i: usize, j: usize| if i.abs_diff(j) <= 2 { Integer::from(2) } else { Integer::new() };
    let fill =
        || (0..RANK).map(|i| (0..RANK).map(|j| entry(i, j)).collect()).collect::<Vec<Vec<_>>>();
    heading("Rank 1024", &["family", "`representative`", "filling a band matrix", "ratio"]);
    for case in &cases {
        let ours = least_seconds(|| case.genus.representative());
        println!("| {} | {} |", case.family, comparison(ours, least_seconds(fill)));
    }
    let result = (RANK * (RANK + 1) / 2 * size_of::<Integer>()) as f64;
    println!(
        "\nPeak memory is {:.2} times the {:.1} MB of the result.",
        peak / result,
        result / 1e6
    );
}

fn representative(peer: &mut Peer) {
    struct Line {
        family: String,
        ours: f64,
        theirs: f64,
        extra_bits: Option<i64>,
    }
    let mut lines = Vec::new();
    for families::Case { family, genus } in families::cases() {
        let ours = least_seconds(|| genus.representative());
        let entries = genus.representative().unwrap().to_rows().concat();
        let bits = entries.iter().map(Integer::significant_bits).max().unwrap();
        let answer = peer.ask("representative", about_genus(&genus), TIMEOUT);
        let theirs = seconds(answer.as_ref());
        let extra_bits = answer.map(|answer| i64::from(bits) - answer.value.to_i64().unwrap());
        eprintln!(
            "{family}, rank {}: {}, bits {bits}, over Sage {extra_bits:?}",
            genus.rank(),
            comparison(ours, theirs)
        );
        lines.push(Line { family, ours, theirs, extra_bits });
    }
    heading(
        "`representative`",
        &[
            "family",
            "Sage finishes",
            "qfgen",
            "Sage",
            "ratio",
            "least ratio",
            "extra bits",
            "qfgen's slowest",
        ],
    );
    for group in lines.chunk_by(|a, b| a.family == b.family).chain([&lines[..]]) {
        let name = if group.len() == lines.len() { "**all**" } else { &group[0].family };
        let finished = group.iter().filter(|line| line.theirs.is_finite());
        let mut extra_bits: Vec<_> = finished.clone().filter_map(|line| line.extra_bits).collect();
        extra_bits.sort_unstable();
        let ours = geometric_mean(finished.clone().map(|line| line.ours));
        let theirs = geometric_mean(finished.clone().map(|line| line.theirs));
        println!(
            "| {name} | {} of {} | {} | {} | {} | {} |",
            extra_bits.len(),
            group.len(),
            comparison(ours, theirs),
            rounded(finished.map(|line| line.theirs / line.ours).fold(f64::INFINITY, f64::min)),
            extra_bits.get(extra_bits.len() / 2).map_or(String::new(), i64::to_string),
            duration(group.iter().map(|line| line.ours).fold(0.0, f64::max)),
        );
    }
}

/// A dense form whose determinant has the primes 2, 3 and 5.
fn dense_form(rank: usize) -> GramMatrix {
    let summand = |scale: i32| genus(&format!("I_{}", rank / 4)).rescale(scale).unwrap();
    let sum = [2, 6, 20]
        .into_iter()
        .fold(summand(1), |sum, scale| sum.direct_sum(&summand(scale)).unwrap());
    sum.sample_form(&mut rng()).unwrap()
}

fn genus_of(peer: &mut Peer) {
    heading("`Genus::of`", &["rank", "qfgen", "Sage", "ratio"]);
    for form in [8, 24, 64].map(dense_form) {
        let theirs = seconds(peer.ask("genus", about_form(&form), TIMEOUT).as_ref());
        println!(
            "| {} | {} |",
            form.rank(),
            comparison(least_seconds(|| Genus::of(&form)), theirs)
        );
    }
}

fn canonical_form(peer: &mut Peer) {
    heading("`canonical_form` at rank 64", &["modulus", "qfgen", "Sage", "ratio"]);
    let form = dense_form(64);
    for p in [2, 3] {
        let prime = Prime::new(p).unwrap();
        let precision =
            padic_local::local_symbol(&form, &prime).unwrap().determining_precision() + 10;
        let mut request = about_form(&form);
        (request["prime"], request["precision"]) = (p.into(), precision.into());
        let ours = least_seconds(|| canonical::canonical_form(&form, &prime, precision).unwrap());
        let theirs = seconds(peer.ask("canonical", request, TIMEOUT).as_ref());
        println!("| {p}^{precision} | {} |", comparison(ours, theirs));
    }
}

/// The first even genus of each of some ranks and determinants.
fn table_genera() -> impl Iterator<Item = Genus> {
    let sizes = [
        (3, 202),
        (3, 1000),
        (4, 389),
        (4, 1156),
        (5, 122),
        (6, 83),
        (6, 243),
        (7, 46),
        (8, 29),
        (10, 11),
    ];
    sizes
        .into_iter()
        .map(|(rank, size)| Genus::all((rank, 0), size).unwrap().find(Genus::is_even).unwrap())
}

fn list(genus: &Genus) -> Vec<classes::Class> {
    genus.classes().unwrap().map(Result::unwrap).collect()
}

fn class_lists(peer: &mut Peer) {
    heading("`classes`", &["genus", "classes", "qfgen", "Sage", "ratio"]);
    let mut ratios = Vec::new();
    for genus in table_genera() {
        let (count, answer) =
            (list(&genus).len(), peer.ask("classes", about_genus(&genus), TIMEOUT));
        assert!(answer.as_ref().is_none_or(|answer| answer.value == count), "{genus}");
        let (ours, theirs) = (least_seconds(|| list(&genus)), seconds(answer.as_ref()));
        println!("| {genus} | {count} | {} |", comparison(ours, theirs));
        ratios.extend(answer.map(|_| theirs / ours));
    }
    println!(
        "| **geometric mean of {}** | | | | {} |",
        ratios.len(),
        rounded(geometric_mean(ratios.iter().copied()))
    );
    let time = least_seconds(|| assert_eq!(list(&genus("II_24")).len(), 24));
    println!("\nThe 24 Niemeier lattices take {}.", duration(time));
}
