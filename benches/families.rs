//! Criterion benchmarks of the main calls on each family: `cargo bench --bench families`.

#[path = "support/families.rs"]
mod families;

use std::time::Duration;

use criterion::Criterion;
use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;
use qfgen::{Genus, RandomGenus};

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    for (index, families::Case { family, genus }) in families::cases().into_iter().enumerate() {
        let mut group = criterion.benchmark_group(format!("{family}-{}-{index}", genus.rank()));
        let symbol = genus.to_string();
        group.bench_function("parse", |bencher| bencher.iter(|| Genus::parse(&symbol).unwrap()));
        group.bench_function("representative", |bencher| {
            bencher.iter(|| genus.representative().unwrap())
        });
        if genus.rank() <= 32 {
            group.bench_function("sample_form", |bencher| {
                bencher.iter(|| genus.sample_form(&mut rng).unwrap())
            });
        }
        group.finish();
    }
    test_inputs(&mut criterion);
    criterion.final_summary();
}

/// No other system has these to compare with.
fn test_inputs(criterion: &mut Criterion) {
    let (mut group, rng) = (criterion.benchmark_group("inputs"), &mut qfgen::seeded(0));
    let genera = RandomGenus::new().ranks(12..=12);
    group.bench_function("genus-12", |bencher| bencher.iter(|| genera.draw(rng).unwrap()));
    let form = Genus::parse("II_(256, 0)").unwrap().sample_form(rng).unwrap();
    // No Gram-Schmidt length passes that of the longest vector, so this needs no reduction.
    let width = (0..256).map(|i| form[(i, i)].clone()).max().unwrap().sqrt() * 2_u8;
    group.bench_function("gaussian-256", |bencher| {
        bencher.iter(|| form.rebase_gaussian(&width, rng).unwrap())
    });
    group.bench_function("rebase-256", |bencher| bencher.iter(|| form.rebase(32, rng).unwrap()));
}
