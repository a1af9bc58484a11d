//! Criterion benchmarks of the main calls on each family: `cargo bench --bench families`.

#[path = "support/families.rs"]
mod families;

use std::time::Duration;

use criterion::Criterion;
use qfgen::Genus;
use qfgen::rand::SeedableRng;
use qfgen::rand_chacha::ChaCha8Rng;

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
    criterion.final_summary();
}
