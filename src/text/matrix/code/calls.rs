//! Names: variables, rings, and the calls of functions and methods.

use super::arguments::Arguments;
use super::functions::{self, Function};
use super::polynomial::is_letters;
use super::{Gap, Parser, Polynomial, Value, matrices};
use crate::text::fault::{Fault, Read};
use crate::text::matrix::grid::GridKind;
use crate::text::matrix::language::*;
use crate::text::typography::is_among;

const NUMPY: &str = "np numpy scipy linalg torch";

/// The modules and classes that a function may be written under.
const MODULES: [(&str, Languages); 4] = [
    (NUMPY, PYTHON_OR_SAGE),
    ("sp sympy sym Matrix IntegerMatrix", PYTHON_OR_SAGE),
    ("matrix", SAGE),
    ("Oscar Hecke Nemo LinearAlgebra", JULIA | MAPLE),
];

/// Each with whether it holds integers only.
const RINGS: [(&str, Languages, bool); 8] = [
    ("ZZ", SAGE | JULIA, true),
    ("QQ RR RDF", SAGE | JULIA, false),
    ("FlintZZ Int Int32 Int64 Int128 BigInt ZZRingElem", JULIA, true),
    ("FlintQQ Float64 QQFieldElem", JULIA, false),
    ("Integers", GAP, true),
    ("Rationals", GAP, false),
    ("Z", MAGMA, true),
    ("Q", MAGMA, false),
];

impl<'a> Parser<'a, '_> {
    /// A variable, a ring or a call. Any other name is a variable of a polynomial.
    pub(super) fn name(&mut self) -> Read<Value> {
        let mut name = self.take().text;
        if let Some(value) = self.scope.look_up(name) {
            return value.and_then(|value| self.typed_list(value));
        }
        let mut is_numpy = None;
        while let Some(&(_, own)) = MODULES.iter().find(|(names, _)| is_among(name, names))
            && self.lexer.eat('.')
        {
            self.narrow(own, name)?;
            (is_numpy, name) = (Some(is_among(name, NUMPY)), self.take().text);
        }
        if let Some(own) = self.skip_list_type(name) {
            return self.narrow(own, name).and_then(|()| self.list());
        }
        let next = self.token();
        let is_near = next.gap == Gap::None || (next.gap == Gap::Space && !self.is_in_list);
        if !(is_near && next.is_any("("))
            && let Some(ring) = self.ring(name)?
        {
            return self.typed_list(ring);
        }
        let is_call = is_near && next.is_any("([");
        match functions::function(name, is_numpy.is_some()).filter(|_| is_call) {
            Some(function) => self.function(name, function, is_numpy),
            // In `x(x + y)` the bracket is a factor.
            None if is_numpy.is_some() || (is_call && !self.is_factor_of_bracket(name)) => {
                Err(functions::unknown(name))
            }
            None if name.starts_with('%') => Err(Fault::naming(name, "is not defined")),
            None => {
                let ring = self.scope.variables.clone();
                self.scope.budget.compute(ring.as_ref().map_or(0, |ring| ring.len() as u64))?;
                Ok(Value::Polynomial(Box::new(Polynomial::variable(name, ring))))
            }
        }
    }

    fn is_factor_of_bracket(&self, name: &str) -> bool {
        let (inside, _) = self.lexer.rest.split_once(')').unwrap_or_default();
        let is_variable = is_letters(name) && name.starts_with(['x', 'y', 'z', 'w', 'X', 'Y', 'Z']);
        is_variable && self.token().is_any("(") && inside.contains(['+', '-', '−'])
    }

    pub(super) fn ring(&mut self, name: &str) -> Read<Option<Value>> {
        let is_argument = self.brackets > 0 && self.token().is_any(",|)");
        let listed = RINGS.into_iter().find(|(names, ..)| is_among(name, names));
        // Z and Q are variables too.
        let (own, is_integral) =
            match listed.filter(|_| name.len() > 1 || self.token().is_any(",|")) {
                Some((_, own, is_integral)) => (own, is_integral),
                None if !is_argument => return Ok(None),
                None if name == "object" => {
                    self.scope.evidence.machine.has_big_integers = true;
                    (PYTHON_OR_SAGE, false)
                }
                None => match self.scope.evidence.machine.use_type(name) {
                    Some(is_integral) => (PYTHON_OR_SAGE, is_integral),
                    None => return Ok(None),
                },
            };
        self.scope.evidence.machine.has_decimals |= is_among(name, "RR RDF Float64");
        self.narrow(own, name).map(|()| Some(Value::Ring { is_integral }))
    }

    /// Julia writes the type of the entries before them.
    fn typed_list(&mut self, value: Value) -> Read<Value> {
        let (Value::Ring { is_integral }, true) = (&value, self.token().is_any("[")) else {
            return Ok(value);
        };
        let at = self.token().text;
        self.narrow(JULIA, at)?;
        let grid = self.list()?.into_grid(at)?.of_kind(GridKind::Matrix);
        in_ring(Value::Matrix(grid), *is_integral, at)
    }

    /// Passes the rest of Rust's `vec!` or Julia's `Rational{Int}`, if a list follows.
    fn skip_list_type(&mut self, name: &str) -> Option<Languages> {
        let (own, ends): (_, &[&str]) = match name {
            "vec" | "array" => (RUST, &["!"]),
            "Rational" => (JULIA, &["{Int}", "{Int64}", "{BigInt}"]),
            _ => return None,
        };
        let list = ends.iter().find_map(|end| self.lexer.here.strip_prefix(end));
        self.lexer.resume_after_operand(list.filter(|list| list.starts_with('['))?);
        Some(own)
    }

    fn function(
        &mut self,
        name: &'a str,
        (own, function): (Languages, Function),
        is_numpy: Option<bool>,
    ) -> Read<Value> {
        let is_numpy =
            is_numpy.unwrap_or(self.scope.evidence.has_numpy_names && own & PYTHON_OR_SAGE != 0);
        let is_square = self.token().is_any("[");
        self.narrow(if is_numpy && name == "matrix" { PYTHON_OR_SAGE } else { own }, name)?;
        let is_mathematica = is_square && name.starts_with(char::is_uppercase);
        let mut arguments = if is_square && !is_mathematica {
            self.narrow(WRITTEN, name)?;
            Arguments::new(name, [self.list()?])
        } else {
            self.narrow(if is_square { MATHEMATICA } else { !MATHEMATICA }, name)?;
            self.scope.evidence.machine.has_big_integers |= is_among(name, "ZZ QQ big BigInt");
            self.arguments(name)?
        };
        arguments.is_numpy = is_numpy && !is_among(name, "Matrix Integer Rational Fraction");
        let is_array = is_mathematica || (arguments.is_numpy && name != "matrix");
        if arguments.is_numpy || is_among(name, "array asarray") {
            self.scope.evidence.machine.use_numpy();
            let is_float = is_among(name, "eye identity");
            self.scope.evidence.machine.use_type(if is_float { "float" } else { name });
        }
        let value = match self.call(function, arguments)? {
            Value::Matrix(grid) if is_array && !grid.kind.is_form() => {
                Value::Matrix(grid.of_kind(GridKind::Array))
            }
            value => value,
        };
        // Oscar returns the sum with its injections.
        if let Some(rest) = self.lexer.here.strip_prefix("[1]").filter(|_| name.ends_with("_sum")) {
            self.narrow(JULIA, self.token().text)?;
            self.lexer.resume_after_operand(rest);
        }
        Ok(value)
    }

    fn call(&mut self, function: Function, mut arguments: Arguments) -> Read<Value> {
        arguments.languages = self.lexer.languages;
        let value = function(&mut arguments, &mut self.scope.budget)?;
        self.scope.evidence.machine.watch(&value);
        let (name, is_integral) = (arguments.name, arguments.is_integral);
        arguments.finish().and_then(|()| in_ring(value, is_integral, name))
    }

    /// Applies the function whose name comes next, as Mathematica's `//` does.
    pub(crate) fn postfix_call(&mut self, value: Value) -> Read<Value> {
        let name = self.take().text;
        let (own, function) =
            functions::function(name, false).ok_or_else(|| functions::unknown(name))?;
        self.narrow(own & MATHEMATICA, name)?;
        self.call(function, Arguments::new(name, [value]))
    }

    pub(super) fn method(&mut self, receiver: Value) -> Read<Value> {
        let name = self.take().text;
        let (own, function) = functions::method(name)?;
        self.narrow(own, name)?;
        let is_called = self.token().is_any("(") && self.token().gap == Gap::None;
        let is_list = matches!(&receiver, Value::Matrix(grid) if grid.kind == GridKind::Bare);
        if is_called == (name == "T") || is_list {
            return Err(Fault::naming(name, "is not understood here"));
        }
        let mut arguments =
            if is_called { self.arguments(name)? } else { Arguments::new(name, []) };
        arguments.values.push_front(receiver);
        self.call(function, arguments)
    }

    /// The matrix with the entries that come next, in a space of matrices.
    pub(super) fn element(&mut self, space: Value) -> Read<Value> {
        let Value::Space { is_integral, height, width } = space else {
            return Err(self.unexpected());
        };
        let at = self.token().text;
        let own = if self.lexer.eat('!') { MAGMA } else { SAGE | JULIA };
        self.narrow(own, at)?;
        let entries = self.nested(false, Self::primary)?;
        let grid = matrices::sized(height, width, entries, at, &mut self.scope.budget)?;
        in_ring(Value::Matrix(grid), is_integral, at)
    }
}

/// Systems refuse or round a fraction where integers were asked for.
fn in_ring(value: Value, is_integral: bool, at: &str) -> Read<Value> {
    let is_whole = match &value {
        Value::Matrix(grid) => !is_integral || grid.rows.iter().flatten().all(|x| x.is_whole()),
        Value::Row(row) => !is_integral || row.numbers.iter().all(|x| x.is_whole()),
        _ => true,
    };
    if is_whole {
        Ok(value)
    } else {
        Err(Fault::naming(at, "is given integers, and an entry is not an integer"))
    }
}
