//! Text without its comments, and pieces of it that remember where they came from.

use std::io::Read;

use memchr::{memchr, memchr_iter};

use super::decode::{DecodeError, read_sized};
use super::error::{Position, Problem, ReadError};

/// Reads all of `source`, expected to be `size_hint` bytes, as text with `\n` and no comments.
pub(super) fn load(
    source: impl Read,
    size_hint: u64,
    max_variables: usize,
) -> Result<String, ReadError> {
    // Enough for a table of 32 variables as wrapped bits, or a smaller function in any spelling.
    let max_bytes = ((1 << 20) + (256u64 << max_variables)).min(9 << 29);
    match read_sized(source, size_hint, max_bytes) {
        Err(DecodeError::TooLong(_)) => Err(Problem::TooLong(max_variables).into()),
        text => blank_comments(text?),
    }
}

/// Overwrites `#` comments with spaces, which leaves all else in its line and column.
pub(crate) fn blank_comments(mut text: String) -> Result<String, ReadError> {
    let mut at = 0;
    while let Some(ahead) = memchr(b'#', &text.as_bytes()[at..]) {
        at += ahead;
        let length = memchr(b'\n', &text.as_bytes()[at..]).unwrap_or(text.len() - at);
        text.replace_range(at..at + length, &" ".repeat(length));
    }
    Ok(text)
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
