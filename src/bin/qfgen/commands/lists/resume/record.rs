//! One line of JSON: whether it is whole, torn or neither, and where its fields are.
//!
//! A line can hold millions of numbers, so this builds no tree of them.

/// The deepest nesting that is followed.
const DEEPEST: usize = 128;

/// The texts of the fields that say which class a line holds.
#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Record<'a> {
    pub(super) gram: Option<&'a [u8]>,
    pub(super) automorphisms: Option<&'a [u8]>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Flaw {
    /// More bytes would make it an object.
    Unfinished,
    Malformed,
}

impl<'a> Record<'a> {
    pub(super) fn of(line: &'a [u8]) -> Result<Self, Flaw> {
        let (mut rest, mut record) = (Rest(line), Self::default());
        rest.object(0, &mut |key, value| match key {
            b"gram" => record.gram = Some(value),
            b"automorphisms" => record.automorphisms = Some(value),
            _ => {}
        })?;
        if rest.0.trim_ascii().is_empty() { Ok(record) } else { Err(Flaw::Malformed) }
    }
}

/// Whether an unfinished line starts as `classes` starts its records, and has swallowed no other.
pub(super) fn is_start_of_one(unfinished: &[u8]) -> bool {
    let marks = unfinished.iter().filter(|byte| !byte.is_ascii_whitespace());
    marks.clone().zip(br#"{"gram":[["#).all(|(byte, expected)| byte == expected)
        && !marks.skip(1).any(|&byte| byte == b'{')
}

/// What is left of a line.
struct Rest<'a>(&'a [u8]);

impl<'a> Rest<'a> {
    fn peek(&mut self) -> Result<u8, Flaw> {
        self.0 = self.0.trim_ascii_start();
        self.0.first().copied().ok_or(Flaw::Unfinished)
    }

    fn takes(&mut self, mark: u8) -> Result<bool, Flaw> {
        let is_next = self.peek()? == mark;
        self.0 = &self.0[usize::from(is_next)..];
        Ok(is_next)
    }

    fn expect(&mut self, mark: u8) -> Result<(), Flaw> {
        if self.takes(mark)? { Ok(()) } else { Err(Flaw::Malformed) }
    }

    /// Items between two brackets, with commas between them.
    fn items(
        &mut self,
        [open, close]: [u8; 2],
        mut item: impl FnMut(&mut Self) -> Result<(), Flaw>,
    ) -> Result<(), Flaw> {
        self.expect(open)?;
        if self.takes(close)? {
            return Ok(());
        }
        loop {
            item(self)?;
            if !self.takes(b',')? {
                return self.expect(close);
            }
        }
    }

    fn object(&mut self, depth: usize, visit: &mut dyn FnMut(&[u8], &'a [u8])) -> Result<(), Flaw> {
        self.items(*b"{}", |rest| {
            let key = rest.string()?;
            rest.expect(b':')?;
            rest.value(depth + 1).map(|value| visit(key, value))
        })
    }

    /// The text of a value. That of a string lacks its quotes.
    fn value(&mut self, depth: usize) -> Result<&'a [u8], Flaw> {
        let (first, start) = (self.peek()?, self.0);
        match first {
            _ if depth > DEEPEST => return Err(Flaw::Malformed),
            b'"' => return self.string(),
            b'{' => self.object(depth, &mut |_, _| {})?,
            b'[' => self.items(*b"[]", |rest| rest.value(depth + 1).map(drop))?,
            _ => self.word()?,
        }
        Ok(&start[..start.len() - self.0.len()])
    }

    fn string(&mut self) -> Result<&'a [u8], Flaw> {
        self.expect(b'"')?;
        let (start, mut length) = (self.0, 0);
        loop {
            match *start.get(length).ok_or(Flaw::Unfinished)? {
                b'"' => break,
                b'\\' => length += 2,
                ..b' ' => return Err(Flaw::Malformed),
                _ => length += 1,
            }
        }
        self.0 = &start[length + 1..];
        Ok(&start[..length])
    }

    /// A number or a constant.
    fn word(&mut self) -> Result<(), Flaw> {
        let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let (word, rest) = self.0.split_at(self.0.iter().take_while(is_inside).count());
        self.0 = rest;
        let is_number = matches!(word, [b'-' | b'0'..=b'9', ..])
            && word.iter().all(|byte| b"0123456789+-.eE".contains(byte));
        let fits =
            |constant: &&[u8]| word == *constant || rest.is_empty() && constant.starts_with(word);
        let is_constant = [&b"null"[..], b"true", b"false"].iter().any(fits);
        if is_number || is_constant { Ok(()) } else { Err(Flaw::Malformed) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LINE: &str =
        r#"{"gram": [["2", -1], [-1, 2]], "automorphisms": "12", "a": [null, 1e-3, "\"é"]}"#;

    #[test]
    fn a_record_is_whole_and_each_of_its_starts_is_unfinished() {
        let (gram, order) = (&br#"[["2", -1], [-1, 2]]"#[..], &b"12"[..]);
        let expected = Record { gram: Some(gram), automorphisms: Some(order) };
        assert_eq!(Record::of(LINE.as_bytes()), Ok(expected));
        for start in (1..LINE.len()).map(|end| &LINE.as_bytes()[..end]) {
            assert!(Record::of(start) == Err(Flaw::Unfinished) && is_start_of_one(start));
        }
    }

    #[test]
    fn a_start_that_runs_into_a_whole_record_is_not_the_start_of_one() {
        for end in 1..LINE.len() {
            let line = [&LINE.as_bytes()[..end], LINE.as_bytes()].concat();
            let flaw = Record::of(&line).unwrap_err();
            assert!(flaw == Flaw::Malformed || !is_start_of_one(&line), "{end}");
        }
    }

    #[test]
    fn deep_nesting_is_refused() {
        let line = format!(r#"{{"gram": {}"#, "[".repeat(1_000_000));
        assert_eq!(Record::of(line.as_bytes()), Err(Flaw::Malformed));
    }
}
