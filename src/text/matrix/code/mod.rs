//! Expressions of computer algebra systems and of LaTeX, evaluated exactly as they are read.
//!
//! One grammar serves all the systems. Each token narrows the languages that the text can be in,
//! and where those that are left give a spelling two meanings, it is refused.

mod arguments;
mod brackets;
mod calls;
mod comment;
mod expression;
mod functions;
mod latex;
mod lattices;
mod lexer;
mod machine;
mod matrices;
mod operators;
mod polynomial;
mod scope;
mod summands;
mod value;

pub(super) use comment::{Preceding, split_comment, without_comment};
pub(super) use expression::{Parser, Setting};
pub(super) use lexer::{Gap, Lexer, Token, TokenKind};
use polynomial::Polynomial;
pub(super) use polynomial::plain_name;
pub(super) use scope::Scope;
pub(super) use value::Value;
