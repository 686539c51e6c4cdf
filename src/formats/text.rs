//! Bytes to plain text, and pieces of that text that remember where they came from.

use std::io::Read;

use memchr::{memchr, memchr_iter, memchr2};

use super::error::{Position, Problem, ReadError};
use crate::boolean::prefer_huge_pages;

/// Reads all of `source`, expected to be `size_hint` bytes, as text with `\n` and no comments.
pub(super) fn load(
    mut source: impl Read,
    size_hint: u64,
    max_variables: usize,
) -> Result<String, Problem> {
    const HEAD_BYTES: u64 = 4096;
    // Enough for a table of 32 variables as wrapped bits, or a smaller function in any spelling.
    let max_bytes = ((1 << 20) + (256u64 << max_variables)).min(9 << 29);
    if size_hint > max_bytes {
        return Err(Problem::TooLong(max_variables));
    }
    let mut bytes = Vec::new();
    let mut head = source.by_ref().take(HEAD_BYTES);
    head.read_to_end(&mut bytes).map_err(Problem::Io)?;
    let encoding = Encoding::of(&bytes)?;
    let reserved = bytes.try_reserve_exact(size_hint as usize);
    reserved.map_err(|error| Problem::Io(error.into()))?;
    prefer_huge_pages(&mut bytes);
    source
        .take(max_bytes)
        .read_to_end(&mut bytes)
        .map_err(Problem::Io)?;
    if bytes.len() as u64 > max_bytes {
        return Err(Problem::TooLong(max_variables));
    }
    let mut bytes = encoding.to_utf8(bytes);
    normalise(&mut bytes);
    // Bytes of another code page were in comments, or will be reported as stray characters.
    Ok(String::from_utf8(bytes)
        .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned()))
}

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    fn of(head: &[u8]) -> Result<Self, Problem> {
        let encoding = match head {
            [0xff, 0xfe, 0, 0, ..] => Self::Utf32(u32::from_le_bytes),
            [0, 0, 0xfe, 0xff, ..] => Self::Utf32(u32::from_be_bytes),
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Self::Utf16(u16::from_le_bytes),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Self::Utf16(u16::from_be_bytes),
            _ => Self::Utf8,
        };
        if encoding.to_utf8(head.to_vec()).contains(&0) {
            return Err(Problem::Binary);
        }
        Ok(encoding)
    }

    fn to_utf8(self, bytes: Vec<u8>) -> Vec<u8> {
        let text: String = match self {
            Self::Utf8 => return bytes,
            Self::Utf16(unit) => char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit))
                .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
            Self::Utf32(unit) => (bytes.as_chunks().0.iter())
                .map(|&bytes| char::from_u32(unit(bytes)).unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect(),
        };
        text.into_bytes()
    }
}

/// Blanks comments and makes every line end in `\n`, leaving all else in its line and column.
fn normalise(bytes: &mut Vec<u8>) {
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    if bytes.starts_with(BYTE_ORDER_MARK) {
        bytes.drain(..BYTE_ORDER_MARK.len());
    }
    let mut at = 0;
    while let Some(ahead) = memchr2(b'#', b'\r', &bytes[at..]) {
        at += ahead;
        if bytes[at] == b'#' {
            let length = memchr2(b'\n', b'\r', &bytes[at..]).unwrap_or(bytes.len() - at);
            bytes[at..at + length].fill(b' ');
        } else {
            bytes[at] = if bytes.get(at + 1) == Some(&b'\n') {
                b' '
            } else {
                b'\n'
            };
        }
    }
}

/// White space, with the invisible marks that pasting and joining files leave behind.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
}

/// A piece of the input.
#[derive(Clone, Copy)]
pub(super) struct Span<'a> {
    whole: &'a str,
    start: usize,
    end: usize,
}

impl<'a> Span<'a> {
    pub(super) fn new(whole: &'a str) -> Self {
        Self {
            whole,
            start: 0,
            end: whole.len(),
        }
    }

    pub(super) fn text(self) -> &'a str {
        &self.whole[self.start..self.end]
    }

    /// Enough of the start to tell the format by.
    pub(super) fn head(self) -> &'a str {
        &self.text()[..self.text().floor_char_boundary(1024)]
    }

    pub(super) fn skip(self, bytes: usize) -> Self {
        Self {
            start: self.start + bytes,
            ..self
        }
    }

    pub(super) fn take(self, bytes: usize) -> Self {
        Self {
            end: self.start + bytes,
            ..self
        }
    }

    pub(super) fn through(self, last: Self) -> Self {
        Self {
            end: last.end,
            ..self
        }
    }

    pub(super) fn at_end(self) -> Self {
        self.skip(self.text().len())
    }

    pub(super) fn skip_while(self, skipped: impl Fn(char) -> bool) -> Self {
        self.skip(self.text().len() - self.text().trim_start_matches(skipped).len())
    }

    pub(super) fn trim(self, trimmed: impl Fn(char) -> bool + Copy) -> Self {
        let rest = self.skip_while(trimmed);
        rest.take(rest.text().trim_end_matches(trimmed).len())
    }

    /// The rest after `prefix`, which may be in either letter case.
    pub(super) fn after(self, prefix: &str) -> Option<Self> {
        let start = self.text().as_bytes().get(..prefix.len())?;
        start
            .eq_ignore_ascii_case(prefix.as_bytes())
            .then(|| self.skip(prefix.len()))
    }

    pub(super) fn first(self) -> Option<char> {
        self.text().chars().next()
    }

    /// The lines that are not blank, trimmed.
    pub(super) fn lines(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = self;
        std::iter::from_fn(move || {
            rest = rest.skip_while(is_blank);
            let text = rest.text().as_bytes();
            let length = memchr(b'\n', text).unwrap_or(text.len());
            let line = rest.take(length);
            rest = rest.skip(length);
            (length > 0).then(|| line.trim(is_blank))
        })
    }

    /// An error at the start of this piece.
    pub(super) fn error(self, problem: Problem) -> ReadError {
        let before = &self.whole[..self.start];
        let line_start = before.rfind('\n').map_or(0, |at| at + 1);
        let position = Position {
            line: memchr_iter(b'\n', before.as_bytes()).count() + 1,
            column: before[line_start..].chars().count() + 1,
        };
        ReadError {
            position: Some(position),
            problem,
        }
    }
}
