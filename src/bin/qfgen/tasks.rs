//! Answers that several commands share.

use qfgen::{GenError, Genus, GramMatrix, Matrix};

use crate::args::{MatrixStyle, SymbolStyle};
use crate::batch::{Answer, Task};
use crate::json::Json;
use crate::output::text;

/// A task with one answer for each genus.
pub(crate) struct OneAnswerTask<F> {
    pub(crate) answer: F,
    pub(crate) is_tall: bool,
}

impl<F: Fn(&Genus) -> Result<Answer, GenError> + Send + Sync + 'static> Task for OneAnswerTask<F> {
    type Prepared = Genus;

    fn prepare(&self, genus: Genus) -> Result<Genus, GenError> {
        Ok(genus)
    }

    fn answer(&self, genus: &Genus, _: u64) -> Result<Answer, GenError> {
        (self.answer)(genus)
    }

    fn is_tall(&self) -> bool {
        self.is_tall
    }
}

pub(crate) fn symbol(genus: &Genus, style: SymbolStyle) -> Result<String, GenError> {
    let text = genus.to_notation(style.notation())?;
    if style == SymbolStyle::Json { Json::Text(text).to_line() } else { Ok(text) }
}

/// A form, with the transformation that leads to it.
pub(crate) fn transformed(
    form: &GramMatrix,
    transform: &Matrix,
    style: MatrixStyle,
) -> Result<String, GenError> {
    if style == MatrixStyle::Json {
        let fields = vec![("form", Json::form(form)), ("transform", Json::matrix(transform))];
        return Json::Object(fields).to_line();
    }
    let form = titled(style, "form", &text::of_fresh_form(form, style)?);
    Ok(format!("{form}\n\n{}", titled(style, "transform", &written(transform, style))))
}

pub(crate) fn written(matrix: &Matrix, style: MatrixStyle) -> String {
    matrix.display(style.format()).to_string()
}

/// A text under a comment, in the formats that have them.
pub(crate) fn titled(style: MatrixStyle, title: &str, text: &str) -> String {
    style.comment().map_or_else(|| text.into(), |comment| format!("{comment} {title}\n{text}"))
}
