//! The genera of some signatures and determinants.

use std::ops::RangeInclusive;

use clap::Args;
use qfgen::rug::{Integer, Rational};
use qfgen::symbol::{GenusFilter, Parity};
use qfgen::{GenError, Genus, Prime, RandomGenus, Signature, limits};

use crate::args::{SymbolStyle, fraction, integer, prime, signature};
use crate::failure::{Result, Status};
use crate::output::Output;
use crate::seed::Seed;
use crate::tasks;

#[derive(Args)]
#[command(mut_arg("seed", |seed| seed.conflicts_with("det")))]
pub(crate) struct GeneraCommand {
    /// The numbers of positive and of negative eigenvalues
    #[arg(long, value_name = "P,N", value_parser = signature, required_unless_present_any = ["rank", "random"])]
    signature: Option<Signature>,
    /// Every signature of this rank, or of the ranks A..B, both included
    #[arg(long, value_name = "N", value_parser = ranks, conflicts_with = "signature")]
    rank: Option<RangeInclusive<usize>>,
    /// The determinant, with its sign or without, or those of A..B, both included
    #[arg(long, value_name = "D", allow_hyphen_values = true, value_parser = determinants)]
    #[arg(required_unless_present = "random", conflicts_with = "random")]
    det: Option<RangeInclusive<Integer>>,
    /// Draw this many random genera, with the shapes that break code, instead of listing all
    #[arg(long, value_name = "N")]
    random: Option<u64>,
    /// With --random, the bits of |det|, or those of A..B [default: 1..48, and the ranks 1..12]
    #[arg(long, value_name = "B", value_parser = bit_counts, conflicts_with = "det")]
    det_bits: Option<RangeInclusive<u64>>,
    #[command(flatten)]
    seed: Seed,
    /// Even genera only
    #[arg(long)]
    even: bool,
    /// Definite genera only, of either sign
    #[arg(long)]
    definite: bool,
    /// Positive definite genera only
    #[arg(long)]
    positive: bool,
    /// Definite genera of at most this mass only, such as 1000, 0.5 or 1/48
    #[arg(long, value_name = "M", value_parser = fraction)]
    max_mass: Option<Rational>,
    /// Genera of at most this level only
    #[arg(long, value_name = "N", value_parser = integer)]
    max_level: Option<Integer>,
    /// Known prime factors of the determinant; with --random, the only ones that it may have
    #[arg(long, value_name = "P,Q,...", value_delimiter = ',', value_parser = prime)]
    primes: Vec<Prime>,
    /// How to write the symbols
    #[arg(long, value_enum, default_value_t)]
    format: SymbolStyle,
}

impl GeneraCommand {
    pub(super) fn run(self, output: &mut Output) -> Result<Status> {
        match &self.det {
            Some(determinants) => self.list(determinants, output),
            None => self.draw(output),
        }
    }

    fn draw(&self, output: &mut Output) -> Result<Status> {
        let mut ranges = match (self.positive, self.definite) {
            (true, _) => RandomGenus::new().positive_definite(),
            (_, true) => RandomGenus::new().definite(),
            _ => RandomGenus::new(),
        };
        if let Some(signature) = self.signature {
            if !self.allows(&signature) {
                return Err(format!("the signature {signature} is not definite as asked").into());
            }
            ranges = ranges.signature(signature);
        }
        ranges = self.rank.clone().into_iter().fold(ranges, RandomGenus::ranks);
        ranges = self.det_bits.clone().into_iter().fold(ranges, RandomGenus::determinant_bits);
        ranges = self.even.then_some(Parity::Even).into_iter().fold(ranges, RandomGenus::parity);
        ranges = self.max_level.clone().into_iter().fold(ranges, RandomGenus::max_level);
        ranges = self.max_mass.clone().into_iter().fold(ranges, RandomGenus::max_mass);
        if !self.primes.is_empty() {
            ranges = ranges.primes(self.primes.clone());
        }
        let streams = self.seed.streams();
        for item in 0..self.random.unwrap_or(0) {
            let text = tasks::symbol(&ranges.draw(&mut streams.of_item(item))?, self.format)?;
            output.record(&text, item > 0 && self.format == SymbolStyle::Sage)?;
        }
        Ok(Status::Success)
    }

    fn list(&self, det: &RangeInclusive<Integer>, output: &mut Output) -> Result<Status> {
        let filter = GenusFilter::new().even_only(self.even).known_primes(self.primes.clone());
        let filter =
            self.max_level.iter().fold(filter, |filter, bound| filter.max_level(bound.clone()));
        let (mut status, mut has_written) = (Status::Success, false);
        for signature in self.signatures(det.end().is_negative()) {
            let following = |determinant: &Integer| Some(Integer::from(determinant + 1));
            let determinants = std::iter::successors(Some(det.start().clone()), following);
            for determinant in determinants.take_while(|determinant| determinant <= det.end()) {
                for genus in Genus::all_with(signature, determinant, &filter)? {
                    match self.text_if_wanted(&genus) {
                        Ok(None) => {}
                        Ok(Some(text)) => {
                            let is_later = std::mem::replace(&mut has_written, true);
                            output.record(&text, is_later && self.format == SymbolStyle::Sage)?;
                        }
                        Err(error) => {
                            output.complain(&format!("{genus}: {error}"))?;
                            status = Status::BadInput;
                        }
                    }
                }
            }
        }
        Ok(status)
    }

    fn signatures(&self, is_negative: bool) -> impl Iterator<Item = Signature> {
        let of_rank = |rank: usize| {
            (0..=rank).map(move |negative| Signature::from((rank - negative, negative)))
        };
        // A signature that was asked for by name and rules the sign out is an error instead.
        let allows_sign = move |signature: &Signature| !is_negative || signature.negative % 2 == 1;
        let by_rank = self.rank.clone().into_iter().flatten().flat_map(of_rank).filter(allows_sign);
        self.signature.into_iter().chain(by_rank).filter(|signature| self.allows(signature))
    }

    fn allows(&self, signature: &Signature) -> bool {
        match self.positive {
            true => signature.negative == 0,
            false => signature.is_definite() || !self.definite && self.max_mass.is_none(),
        }
    }

    fn text_if_wanted(&self, genus: &Genus) -> Result<Option<String>, GenError> {
        if let Some(bound) = &self.max_mass
            && genus.mass()? > *bound
        {
            return Ok(None);
        }
        tasks::symbol(genus, self.format).map(Some)
    }
}

fn range(text: &str) -> Result<RangeInclusive<Integer>, &'static str> {
    let (first, last) = text.split_once("..=").or(text.split_once("..")).unwrap_or((text, text));
    Some(integer(first)?..=integer(last)?)
        .filter(|range| !range.is_empty())
        .ok_or("the range is empty")
}

fn determinants(text: &str) -> Result<RangeInclusive<Integer>, &'static str> {
    // A positive number stands for either sign, so a mixed range would list some genera twice.
    let has_one_sign = |range: &RangeInclusive<Integer>| range.start().cmp0() == range.end().cmp0();
    Some(range(text)?).filter(has_one_sign).ok_or("a range must not contain 0")
}

fn ranks(text: &str) -> Result<RangeInclusive<usize>, String> {
    let (first, last) = range(text)?.into_inner();
    let rank = |number: Integer| number.to_usize().filter(|rank| (1..=limits::RANK).contains(rank));
    let ranks = rank(first).zip(rank(last)).map(|(first, last)| first..=last);
    ranks.ok_or(format!("a rank is from 1 to {}", limits::RANK))
}

fn bit_counts(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = range(text)?.into_inner();
    let counts = first.to_u64().zip(last.to_u64()).map(|(first, last)| first..=last);
    counts.ok_or("expected numbers of bits, as in 1..32")
}
