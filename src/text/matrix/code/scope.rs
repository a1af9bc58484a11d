//! What earlier lines have settled: values and their names, and the languages still possible.

use std::collections::HashMap;
use std::rc::Rc;

use super::Value;
use super::machine::Machine;
use crate::text::fault::{Allowance, Fault, Read};
use crate::text::matrix::Sought;
use crate::text::matrix::language::*;

#[derive(Default)]
pub(crate) struct Scope<'a> {
    slots: Vec<Definition>,
    /// The slot of each name, unless its definition was not understood.
    names: HashMap<&'a str, Option<usize>>,
    pub(crate) budget: Allowance,
    /// How often a name has been looked up.
    pub(crate) uses: usize,
    pub(crate) evidence: Evidence<'a>,
    /// The variables that the text has declared last, in their order.
    pub(crate) variables: Option<Rc<[String]>>,
    /// The text gives fractions, so that `1//2` is Julia's.
    pub(crate) sought: Sought,
    /// Several rows stand with no bracket around them all.
    pub(super) has_loose_rows: bool,
}

struct Definition {
    value: Value,
    is_used: bool,
}

/// What the text has shown of its language.
#[derive(Clone, Default)]
pub(crate) struct Evidence<'a> {
    ruled_out: Languages,
    /// Python has taken names from a module, and so may have those of Sage.
    pub(crate) has_imported_names: bool,
    pub(crate) has_numpy_names: bool,
    pub(crate) has_assignments: bool,
    /// Tokens that some languages read otherwise than we did, with the two readings.
    doubts: Vec<(Languages, &'a str, [&'static str; 2])>,
    pub(super) machine: Machine,
}

impl<'a> Evidence<'a> {
    pub(crate) fn languages(&self) -> Languages {
        ANY & !self.ruled_out
    }

    /// Keeps only the languages that have this token.
    pub(crate) fn narrow(&mut self, own: Languages, token: &str) -> Read<()> {
        let own = if self.has_imported_names && own & SAGE != 0 { own | PYTHON } else { own };
        if self.languages() & own == 0 {
            return Err(foreign(token, self.languages()));
        }
        self.ruled_out |= !own;
        Ok(())
    }

    pub(super) fn doubt(&mut self, others: Languages, at: &'a str, readings: [&'static str; 2]) {
        if self.doubts.iter().all(|doubt| doubt.0 != others) {
            self.doubts.push((others, at, readings));
        }
    }

    /// Refuses a text for which the languages left give different matrices.
    pub(crate) fn check(&self, text: &str) -> Read<()> {
        let left = if self.languages() & WRITTEN == 0 { self.languages() } else { 0 };
        // A script may be plain Python, though it shows no system.
        let may_be_python = self.has_assignments && self.languages() & PYTHON != 0;
        let stands = |others| others & left != 0 || (others == PYTHON && may_be_python);
        if let Some((_, at, [ours, other])) = self.doubts.iter().find(|doubt| stands(doubt.0)) {
            return Err(Fault::two_readings(at, ours, other));
        }
        if self.machine.errs(left) || (self.has_assignments && self.machine.outgrows_decimals()) {
            let cause =
                "its own system may round or overflow in this text: paste the matrix itself";
            return Err(Fault::at(text, cause));
        }
        Ok(())
    }
}

impl<'a> Scope<'a> {
    pub(crate) fn store(&mut self, value: Value) -> Read<usize> {
        self.budget.allocate(32, 0)?;
        self.slots.push(Definition { value, is_used: false });
        Ok(self.slots.len() - 1)
    }

    pub(crate) fn bind(&mut self, name: &'a str, slot: Option<usize>) {
        match slot {
            Some(slot) => self.names.insert(name, Some(slot)),
            None => self.names.remove(name),
        };
    }

    pub(crate) fn bind_unread(&mut self, name: &'a str) -> Read<()> {
        self.names.insert(name, None);
        self.budget.allocate(4, 0)
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub(super) fn look_up(&mut self, name: &str) -> Option<Read<Value>> {
        let Some(slot) = self.names.get(name)?.map(|slot| &mut self.slots[slot]) else {
            return Some(Err(Fault::naming(name, "is defined in a line that is not understood")));
        };
        slot.is_used = true;
        self.uses += 1;
        Some(slot.value.book(&mut self.budget).map(|()| slot.value.clone()))
    }

    pub(crate) fn peek(&self, slot: usize) -> &Value {
        &self.slots[slot].value
    }

    pub(crate) fn is_used(&self, slot: usize) -> bool {
        self.slots[slot].is_used
    }

    /// Moves a value out, once the text has been read.
    pub(crate) fn take(&mut self, slot: usize) -> Value {
        std::mem::replace(&mut self.slots[slot].value, Value::List(Vec::new()))
    }
}
