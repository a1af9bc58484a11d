//! Expressions of computer algebra systems and of LaTeX, evaluated exactly as they are read.
//!
//! One grammar serves all the systems. Where they give one spelling two meanings, it is refused.

mod arguments;
mod brackets;
mod calls;
mod comment;
mod expression;
mod latex;
mod lattices;
mod lexer;
mod matrices;
mod operators;
mod scope;
mod value;

pub(super) use comment::without_comment;
pub(super) use expression::{ExpressionContext, Parser};
pub(super) use lexer::{Gap, Lexer, Token, TokenKind};
pub(super) use scope::Scope;
pub(super) use value::Value;
