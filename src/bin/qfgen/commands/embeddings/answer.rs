//! An answer with named parts, as JSON or laid out for a person.

use qfgen::{GenError, Matrix, limits};

use crate::args::AnswerStyle;
use crate::json::{Field, Json};

pub(super) fn written(fields: Vec<Field>, style: AnswerStyle) -> Result<String, GenError> {
    if style == AnswerStyle::Json {
        return Json::Object(fields).to_line();
    }
    let mut lines = Vec::new();
    fields
        .iter()
        .try_for_each(|(key, value)| lay_out(&key.replace('_', " "), value, &mut lines))?;
    Ok(lines.join("\n"))
}

/// A number or a list of numbers follows its name, and a matrix stands below it.
fn lay_out(name: &str, value: &Json, lines: &mut Vec<String>) -> Result<(), GenError> {
    match value {
        Json::Form(form) => lay_out(name, &Json::matrix(&Matrix::from(&**form)), lines)?,
        Json::Object(fields) => {
            for (key, part) in fields {
                lay_out(&format!("{key} of the {name}"), part, lines)?;
            }
        }
        Json::List(0, _) => lines.push(format!("{name}: none")),
        Json::List(count, item) if depth(value) > 2 => {
            for i in 0..*count {
                lay_out(&format!("{name}, {} of {count}", i + 1), &item(i), lines)?;
            }
        }
        Json::List(count, row) if depth(value) == 2 => {
            lines.push(format!("{name}:"));
            lines.extend(aligned((0..*count).map(|i| cells(&row(i))).collect::<Result<_, _>>()?)?);
        }
        _ => lines.push(format!("{name}: {}", cells(value)?.join(", "))),
    }
    Ok(())
}

fn depth(value: &Json) -> usize {
    match value {
        Json::List(0, _) => 1,
        Json::List(_, item) => 1 + depth(&item(0)),
        _ => 0,
    }
}

fn cells(value: &Json) -> Result<Vec<String>, GenError> {
    let cell = |value: &Json| {
        let text = match value {
            Json::Integer(number) => number.to_string(),
            Json::Text(text) => text.clone(),
            other => other.to_line()?,
        };
        limits::check_memory(64 + 2 * text.len() as u64).map(|()| text)
    };
    match value {
        Json::List(count, item) => (0..*count).map(|i| cell(&item(i))).collect(),
        other => Ok(vec![cell(other)?]),
    }
}

fn aligned(rows: Vec<Vec<String>>) -> Result<Vec<String>, GenError> {
    let width = |j: usize| rows.iter().map(|row| row[j].len()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    limits::check_memory(3 * (rows.len() * (widths.iter().sum::<usize>() + widths.len())) as u64)?;
    let padded = |(cell, width): (&String, &usize)| " ".repeat(width - cell.len()) + cell;
    let line =
        |row: &Vec<String>| row.iter().zip(&widths).map(padded).collect::<Vec<_>>().join(" ");
    Ok(rows.iter().map(|row| format!("[{}]", line(row))).collect())
}
