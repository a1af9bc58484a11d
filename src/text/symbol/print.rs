//! Writing symbols.

use std::fmt::{self, Write};

use rug::Integer;

use crate::arith::Prime;
use crate::error::{GenError, Result};
use crate::gram::Signature;
use crate::symbol::{Constituent, Genus, LocalSymbol, Parity, dyadic};

/// A way to write the symbol of a genus. [`Genus::parse`] reads every one of them back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Oscar's one-line form, which `Display` uses: `II_(4, 0) 2^-2`.
    #[default]
    OneLine,
    /// Conway and Sloane's, in LaTeX: `\mathrm{II}_{4,0}(2^{-2}_{\mathrm{II}})`.
    Latex,
    /// Sage's printout, with a line for the signature and one for each prime.
    Sage,
    /// Oscar's canonical symbol: `{(4, 0)}{1}^{-2}_{II}{2}^{-2}_{II}`.
    OscarCanonical,
    /// The label of a primitive genus: `4.4.4.2.II{1}^{-2}_{II}{2}^{-2}_{II}`. For a positive
    /// definite genus it is DefLatDB's. For any other signature it is our own extension.
    Label,
    /// The genus label of the LMFDB: `4.4.4.2.c`. Reading it back factors the determinant.
    Lmfdb,
}

impl Genus {
    /// The symbol in a notation, without a final newline.
    ///
    /// ```
    /// use qfgen::{Genus, Notation};
    ///
    /// let d4 = Genus::parse("II_4(2^-2)")?;
    /// assert_eq!(d4.to_notation(Notation::Label)?, "4.4.4.2.II{1}^{-2}_{II}{2}^{-2}_{II}");
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::InvalidArgument`] for the label of a genus whose scale is not 1, or the LMFDB
    /// label of one with a rank above 61 at a scale above 1; [`GenError::Limit`] if the text is too
    /// long to be read back.
    pub fn to_notation(&self, notation: Notation) -> Result<String> {
        let mut text = String::new();
        let written = match notation {
            Notation::OneLine => write!(text, "{self}"),
            Notation::Latex => latex(&mut text, self),
            Notation::Sage => sage(&mut text, self),
            Notation::OscarCanonical => write!(text, "{{{}}}", self.signature())
                .and_then(|()| canonical(&mut text, self, true)),
            Notation::Label if self.scale() != 1 => {
                return Err(GenError::invalid("only a primitive genus (of scale 1) has a label"));
            }
            Notation::Label => {
                super::check_length(self.determinant_bits() as usize / 4)?;
                label(&mut text, self)
            }
            Notation::Lmfdb => {
                super::check_length(self.determinant_bits() as usize / 4)?;
                text.write_str(&super::lmfdb::write(self)?)
            }
        };
        written.map_err(|fmt::Error| GenError::Failed { task: "writing a symbol" })?;
        super::check_length(text.len()).map(|()| text)
    }
}

impl fmt::Display for Parity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(if *self == Self::Even { "II" } else { "I" })
    }
}

/// A constituent with its prime, in the plain form `4^-1_3`.
struct PlainConstituent<'a>(&'a Prime, Constituent);

impl PlainConstituent<'_> {
    fn scale(&self) -> Integer {
        self.0.power(self.1.exponent)
    }

    fn signed_rank(&self) -> i64 {
        self.1.rank as i64 * i64::from(i32::from(self.1.sign))
    }
}

impl fmt::Display for PlainConstituent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}^{}", self.scale(), self.signed_rank())?;
        self.1.oddity.map_or(Ok(()), |oddity| write!(f, "_{oddity}"))
    }
}

fn factors(local: &LocalSymbol) -> impl Iterator<Item = PlainConstituent<'_>> {
    local.constituents().iter().map(|&constituent| PlainConstituent(local.prime(), constituent))
}

fn scaled_factors(genus: &Genus) -> impl Iterator<Item = PlainConstituent<'_>> {
    genus.local_symbols().iter().flat_map(factors).filter(|factor| factor.1.exponent > 0)
}

/// All constituents, that of scale 1 included: `1^-2 2^1_7`.
impl fmt::Display for LocalSymbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&factors(self).map(|factor| factor.to_string()).collect::<Vec<_>>().join(" "))
    }
}

/// The one-line form: `II_(3, 19) 2^7_1 4^1_7 3^-2`.
impl fmt::Display for Genus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = format!("{}_{}", self.parity(), self.signature());
        scaled_factors(self).try_for_each(|factor| write!(text, " {factor}"))?;
        f.pad(&text)
    }
}

impl fmt::Debug for Genus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Genus({self})")
    }
}

fn latex(text: &mut String, genus: &Genus) -> fmt::Result {
    let Signature { positive, negative } = genus.signature();
    write!(text, "\\mathrm{{{}}}_{{{positive},{negative}}}", genus.parity())?;
    let mut separator = "(";
    for factor in scaled_factors(genus) {
        write!(text, "{separator}{}^{{{:+}}}", factor.scale(), factor.signed_rank())?;
        match factor.1.oddity {
            Some(oddity) => write!(text, "_{{{oddity}}}")?,
            None if factor.0.is_two() => text.push_str("_{\\mathrm{II}}"),
            None => {}
        }
        separator = "\\,";
    }
    text.write_str(if separator == "(" { "" } else { ")" })
}

/// Splits a 2-adic symbol into its compartments and its single type II constituents.
fn runs(constituents: &[Constituent]) -> impl Iterator<Item = &[Constituent]> {
    constituents.chunk_by(|a, b| a.is_odd() && b.is_odd() && a.exponent + 1 == b.exponent)
}

fn sage(text: &mut String, genus: &Genus) -> fmt::Result {
    write!(text, "Genus of\nNone\nSignature:  {}\nGenus symbol at 2:    ", genus.signature())?;
    let constituents = super::fused::from_local(genus.at_two());
    let mut previous: Option<&Constituent> = None;
    for run in runs(&constituents) {
        // A colon separates trains.
        text.extend(
            previous.map(|lower| if dyadic::are_linked(lower, &run[0]) { ' ' } else { ':' }),
        );
        previous = run.last();
        let bare = |c: &Constituent| {
            PlainConstituent(genus.at_two().prime(), Constituent { oddity: None, ..*c }).to_string()
        };
        let members = run.iter().map(bare).collect::<Vec<_>>().join(" ");
        match run[0].is_odd() {
            true => write!(text, "[{members}]_{}", dyadic::total_oddity(run))?,
            false => text.push_str(&members),
        }
    }
    let mut odd = genus.local_symbols()[1..].iter();
    odd.try_for_each(|local| write!(text, "\nGenus symbol at {}:     {local}", local.prime()))
}

fn canonical(text: &mut String, genus: &Genus, with_odd_units: bool) -> fmt::Result {
    let braced = |text: &mut String, factor: PlainConstituent| {
        write!(text, "{{{}}}^{{{}}}", factor.scale(), factor.signed_rank())
    };
    for run in runs(genus.at_two().constituents()) {
        let (open, close) = if run.len() > 1 { ("[", "]") } else { ("", "") };
        text.push_str(open);
        run.iter().try_for_each(|&c| braced(text, PlainConstituent(genus.at_two().prime(), c)))?;
        match run[0].is_odd() {
            true => write!(text, "{close}_{{{}}}", dyadic::total_oddity(run))?,
            false => text.push_str("_{II}"),
        }
    }
    let odd = genus.local_symbols()[1..].iter().flat_map(factors);
    odd.filter(|factor| with_odd_units || factor.1.exponent > 0)
        .try_for_each(|factor| braced(text, factor))
}

fn label(text: &mut String, genus: &Genus) -> fmt::Result {
    let (rank, positive) = (genus.rank(), genus.signature().positive);
    write!(text, "{rank}.{positive}.{}.{}.{}", genus.determinant(), genus.level(), genus.parity())?;
    canonical(text, genus, false)
}
