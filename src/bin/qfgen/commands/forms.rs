//! The commands that make forms of a genus.

mod dense;

use clap::{Args, Subcommand};
use qfgen::rand::distr::Distribution;
use qfgen::{DenseSampler, GenError, Genus, Sampler};

use self::dense::Density;
use crate::args::{MatrixStyle, Symbols};
use crate::batch::{self, Answer, Task};
use crate::failure::{Result, Status};
use crate::output::{Output, text};
use crate::seed::{Seed, Streams};
use crate::tasks::OneAnswerTask;
use crate::threads;

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Draw random forms from a genus, by mass
    Sample(Sample),
    /// Print a fixed form of a genus, with small entries
    Representative(Representative),
}

impl Command {
    pub(crate) fn run(self, output: &mut Output) -> Result<Status> {
        match self {
            Self::Sample(args) => sample(&args, output),
            Self::Representative(args) => representative(&args, output),
        }
    }
}

#[derive(Args)]
pub(crate) struct Sample {
    #[command(flatten)]
    symbols: Symbols,
    #[command(flatten)]
    seed: Seed,
    /// The number of forms for each symbol
    #[arg(long, value_name = "K", default_value_t = 1)]
    count: u64,
    /// The total size of the neighbour primes; 0 gives the bare construction [default: by genus]
    #[arg(long, value_name = "BITS")]
    mixing: Option<u64>,
    /// LLL-reduce the forms, even above rank 128
    #[arg(long, conflicts_with = "no_reduce")]
    reduce: bool,
    /// Leave the forms unreduced, with entries of twice the bits of the mixing
    #[arg(long)]
    no_reduce: bool,
    /// Put each form on another basis, whose entries have about this many bits
    #[arg(long, value_name = "B")]
    basis_bits: Option<u64>,
    #[command(flatten)]
    density: Density,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

#[derive(Args)]
pub(crate) struct Representative {
    #[command(flatten)]
    symbols: Symbols,
    /// How to write matrices
    #[arg(long, value_enum, default_value_t)]
    format: MatrixStyle,
}

fn sample(args: &Sample, output: &mut Output) -> Result<Status> {
    let reduces = (args.reduce || args.no_reduce).then_some(args.reduce);
    let draw = SampleTask {
        streams: args.seed.streams(),
        count: args.count,
        mixing_bits: args.mixing,
        reduces,
        basis_bits: args.basis_bits,
        density: args.density.clone(),
        style: args.format,
    };
    if args.density.is_asked() {
        threads::share(args.symbols.jobs)?;
    }
    batch::run(&args.symbols, draw, output)
}

fn representative(args: &Representative, output: &mut Output) -> Result<Status> {
    let format = args.format;
    let answer =
        move |genus: &Genus| Ok(text::of_fresh_form(&genus.representative()?, format)?.into());
    batch::run(&args.symbols, OneAnswerTask { answer, is_tall: args.format.is_tall() }, output)
}

struct SampleTask {
    streams: Streams,
    count: u64,
    mixing_bits: Option<u64>,
    reduces: Option<bool>,
    basis_bits: Option<u64>,
    density: Density,
    style: MatrixStyle,
}

impl Task for SampleTask {
    type Prepared = (Sampler, Option<DenseSampler>);

    fn prepare(&self, genus: Genus) -> Result<Self::Prepared, GenError> {
        let sampler = Sampler::new(&genus)?;
        let mixing_bits = self.mixing_bits.unwrap_or(sampler.mixing_bits());
        let sampler = sampler.with_mixing_bits(mixing_bits);
        let sampler = self.basis_bits.into_iter().fold(sampler, Sampler::with_basis_bits);
        let sampler = self.reduces.into_iter().fold(sampler, Sampler::with_reduction);
        self.density.sampler(&sampler).map(|dense| (sampler, dense))
    }

    fn answer(&self, (sampler, dense): &Self::Prepared, item: u64) -> Result<Answer, GenError> {
        let mut rng = self.streams.of_item(item);
        let form = match dense {
            Some(dense) => self.density.draw(dense, &mut rng)?,
            None => sampler.sample(&mut rng)?,
        };
        Ok(text::of_fresh_form(&form, self.style)?.into())
    }

    fn is_tall(&self) -> bool {
        self.style.is_tall()
    }

    fn items_per_symbol(&self) -> u64 {
        self.count
    }
}
