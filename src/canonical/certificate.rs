//! Proofs of membership in a genus that can be checked without this crate.

use crate::arith::{Prime, bits};
use crate::error::Result;
use crate::gram::GramMatrix;
use crate::limits;
use crate::linalg::Matrix;
use crate::padic_local::{local_form, try_is_member};
use crate::symbol::{Genus, LocalSymbol};

/// A proof that a form G lies in a genus.
///
/// To check it, compare the determinant and signature of G with those of the genus, and multiply out
/// each [`LocalProof`].
///
/// ```
/// use qfgen::canonical::Certificate;
/// use qfgen::{Genus, GramMatrix};
///
/// let form = GramMatrix::from_rows([[2, -1], [-1, 2]])?;
/// let certificate = Certificate::new(&Genus::parse("II_2(3)")?, &form)?.expect("a member");
/// let at_three = &certificate.local_proofs()[1];
/// let product = form.transformed(&at_three.transform)?;
/// assert_eq!(product[(1, 1)].mod_u(9), at_three.form[(1, 1)]);
/// # Ok::<(), qfgen::GenError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Certificate {
    genus: Genus,
    form: GramMatrix,
    local_proofs: Vec<LocalProof>,
}

/// The part of a [`Certificate`] at one prime: UᵀGU ≡ `form` mod pᵏ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct LocalProof {
    /// The prime p.
    pub prime: Prime,
    /// An exponent k that [determines](LocalSymbol::determining_precision) the p-adic class.
    pub precision: u32,
    /// The [local form](crate::padic_local::local_form) of the genus.
    pub form: GramMatrix,
    /// The matrix U, whose determinant is prime to p.
    pub transform: Matrix,
}

impl Certificate {
    /// The certificate for a form, or `None` if the form is not in the genus.
    ///
    /// ```
    /// use qfgen::canonical::Certificate;
    /// use qfgen::Genus;
    ///
    /// let genus = Genus::parse("II_(2, 0) 3^-1")?;
    /// assert!(Certificate::new(&genus, &"[2 1; 1 2]".parse()?)?.is_some());
    /// assert!(Certificate::new(&genus, &"[1 0; 0 3]".parse()?)?.is_none());
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`GenError::Limit`](crate::GenError::Limit) if the certificate would be too large.
    pub fn new(genus: &Genus, form: &GramMatrix) -> Result<Option<Self>> {
        let locals = genus.local_symbols();
        let entry_bits = |local: &LocalSymbol| {
            256 + bits(local.prime().value()) * u64::from(local.determining_precision())
        };
        limits::check_result_size(genus.rank().pow(2), locals.iter().map(entry_bits).sum())?;
        if !try_is_member(genus, form, limits::check_memory)? {
            return Ok(None);
        }
        let prove = |local: &LocalSymbol| {
            let (prime, precision) = (local.prime().clone(), local.determining_precision());
            limits::check_memory(8 * genus.rank().pow(2) as u64)?;
            let transform = super::transform_to(form, local, precision)?;
            Ok(LocalProof { prime, precision, form: local_form(local), transform })
        };
        let local_proofs = locals.iter().map(prove).collect::<Result<_>>()?;
        Ok(Some(Self { genus: genus.clone(), form: form.clone(), local_proofs }))
    }

    /// The genus.
    ///
    /// ```
    /// use qfgen::canonical::Certificate;
    ///
    /// let (genus, e8) = ("II_(8, 0)".parse()?, "E8".parse()?);
    /// let certificate = Certificate::new(&genus, &e8)?.expect("a member");
    /// assert_eq!(certificate.genus().determinant(), 1);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn genus(&self) -> &Genus {
        &self.genus
    }

    /// The form G.
    ///
    /// ```
    /// use qfgen::canonical::Certificate;
    ///
    /// let (genus, plane) = ("II_(1, 1)".parse()?, "U".parse()?);
    /// let certificate = Certificate::new(&genus, &plane)?.expect("a member");
    /// assert_eq!(certificate.form().to_rows(), [[0, 1], [1, 0]]);
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn form(&self) -> &GramMatrix {
        &self.form
    }

    /// The proofs at 2 and at each odd prime that divides the determinant, in order.
    ///
    /// ```
    /// use qfgen::canonical::Certificate;
    ///
    /// let (genus, a2) = ("II_(2, 0) 3^-1".parse()?, "A2".parse()?);
    /// let certificate = Certificate::new(&genus, &a2)?.expect("a member");
    /// let primes = certificate.local_proofs().iter().map(|proof| proof.prime.value());
    /// assert!(primes.eq(&[2, 3]));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn local_proofs(&self) -> &[LocalProof] {
        &self.local_proofs
    }

    /// One line of JSON, with the keys `version` (1), `symbol`, `signature`, `determinant`, `gram`
    /// and `local`. The last lists objects with the keys `prime`, `precision`, `form` and
    /// `transform`. Numbers are bare integers of any size, and matrices are lists of rows.
    ///
    /// ```
    /// use qfgen::canonical::Certificate;
    ///
    /// let (genus, plane) = ("II_(1, 1)".parse()?, "U".parse()?);
    /// let certificate = Certificate::new(&genus, &plane)?.expect("a member");
    /// assert!(certificate.to_json().contains(r#""determinant": -1, "gram": [[0, 1], [1, 0]]"#));
    /// # Ok::<(), qfgen::GenError>(())
    /// ```
    pub fn to_json(&self) -> String {
        let Self { genus, form, local_proofs } = self;
        let (positive, negative) = genus.signature().into();
        let mut json = format!(
            r#"{{"version": 1, "symbol": "{genus}", "signature": [{positive}, {negative}], "determinant": {}, "gram": {form}, "local": ["#,
            genus.determinant()
        );
        for (index, LocalProof { prime, precision, form, transform }) in
            local_proofs.iter().enumerate()
        {
            let comma = if index > 0 { ", " } else { "" };
            json += &format!(
                r#"{comma}{{"prime": {prime}, "precision": {precision}, "form": {form}, "transform": {transform}}}"#
            );
        }
        json + "]}"
    }
}
