//! The values that earlier lines gave, and their names.

use std::collections::HashMap;

use super::Value;
use crate::text::fault::{Budget, Fault, Read};

#[derive(Default)]
pub(in crate::text::matrix) struct Scope<'a> {
    slots: Vec<Definition>,
    names: HashMap<&'a str, usize>,
    pub(in crate::text::matrix) budget: Budget,
    /// How often a matrix has been looked up.
    pub(in crate::text::matrix) uses: usize,
}

struct Definition {
    /// A definition that was not understood is a fault only if it is used.
    value: Read<Value>,
    is_used: bool,
}

impl<'a> Scope<'a> {
    pub(in crate::text::matrix) fn store(&mut self, value: Read<Value>) -> Read<usize> {
        self.budget.allocate(32, 0)?;
        self.slots.push(Definition { value, is_used: false });
        Ok(self.slots.len() - 1)
    }

    pub(in crate::text::matrix) fn bind(&mut self, name: &'a str, slot: usize) {
        self.names.insert(name, slot);
    }

    pub(in crate::text::matrix) fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    pub(in crate::text::matrix) fn has_matrix(&self, name: &str) -> bool {
        self.names.get(name).and_then(|&slot| self.peek(slot)).is_some_and(Value::is_data)
    }

    pub(super) fn look_up(&mut self, name: &str) -> Option<Read<Value>> {
        let slot = &mut self.slots[*self.names.get(name)?];
        slot.is_used = true;
        Some(slot.value.as_ref().map_err(Fault::clone).and_then(|value| {
            self.uses += usize::from(value.is_data());
            value.book(&mut self.budget).map(|()| value.clone())
        }))
    }

    pub(in crate::text::matrix) fn peek(&self, slot: usize) -> Option<&Value> {
        self.slots[slot].value.as_ref().ok()
    }

    pub(in crate::text::matrix) fn is_used(&self, slot: usize) -> bool {
        self.slots[slot].is_used
    }

    /// Moves a value out, once the text has been read.
    pub(in crate::text::matrix) fn take(&mut self, slot: usize) -> Read<Value> {
        std::mem::replace(&mut self.slots[slot].value, Ok(Value::List(Vec::new())))
    }
}
