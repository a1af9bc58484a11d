//! `Serialize` and `Deserialize`, which validate what they read.
//!
//! A genus is its one-line symbol. A matrix is a list of rows. In a text format an entry is a
//! number if it fits 64 bits and a decimal string if not; in a binary format it is always a string.

use std::fmt;

use rug::Integer;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use crate::gram::GramMatrix;
use crate::symbol::Genus;
use crate::text::Notation;

impl Serialize for Genus {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.to_notation(Notation::OneLine).map_err(ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Genus {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::parse(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

impl Serialize for GramMatrix {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        // What could not be read back is not written.
        self.check_regular().map_err(ser::Error::custom)?;
        serializer
            .collect_seq((0..self.rank()).map(|i| self.row(i).map(StoredEntry).collect::<Vec<_>>()))
    }
}

impl<'de> Deserialize<'de> for GramMatrix {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rows = Vec::<Vec<StoredEntry<Integer>>>::deserialize(deserializer)?;
        let rows = rows.into_iter().map(|row| row.into_iter().map(|entry| entry.0));
        let form = Self::from_rows(rows).and_then(|form| form.check_regular().map(|()| form));
        form.map_err(de::Error::custom)
    }
}

struct StoredEntry<T>(T);

impl Serialize for StoredEntry<&Integer> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_i64().filter(|_| serializer.is_human_readable()) {
            Some(word) => serializer.serialize_i64(word),
            None => serializer.serialize_str(&self.0.to_string()),
        }
    }
}

impl<'de> Deserialize<'de> for StoredEntry<Integer> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(EntryVisitor).map(StoredEntry)
        } else {
            deserializer.deserialize_str(EntryVisitor).map(StoredEntry)
        }
    }
}

struct EntryVisitor;

impl<'de> de::Visitor<'de> for EntryVisitor {
    type Value = Integer;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an integer, written as a decimal string if it does not fit 64 bits")
    }

    fn visit_i64<E>(self, word: i64) -> Result<Integer, E> {
        Ok(word.into())
    }

    fn visit_u64<E>(self, word: u64) -> Result<Integer, E> {
        Ok(word.into())
    }

    fn visit_i128<E>(self, wide: i128) -> Result<Integer, E> {
        Ok(wide.into())
    }

    fn visit_u128<E>(self, wide: u128) -> Result<Integer, E> {
        Ok(wide.into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Integer, E> {
        // rug would skip spaces and underscores, and so read "1 2" as 12.
        let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
        let number = text.parse().ok().filter(|_| is_plain);
        number.ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
    }

    /// With its feature `arbitrary_precision`, serde_json hands over a long number as such a map.
    fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Integer, A::Error> {
        match map.next_entry::<String, String>()? {
            Some((key, digits)) if key == "$serde_json::private::Number" => self.visit_str(&digits),
            _ => Err(de::Error::invalid_type(de::Unexpected::Map, &self)),
        }
    }
}
