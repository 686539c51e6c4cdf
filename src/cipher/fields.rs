//! Typed values out of a TOML file, with errors that give the line.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Why a cipher's description was refused. The message gives the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct DescriptionError {
    line: Option<usize>,
    message: String,
}

pub(super) type Checked<T> = Result<T, DescriptionError>;

impl DescriptionError {
    /// The line of the mistake, counted from 1, unless it concerns the whole file.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    pub(super) fn of_file(message: impl fmt::Display) -> Self {
        let message = message.to_string();
        Self {
            line: None,
            message,
        }
    }

    fn at(text: &str, span: &Range<usize>, message: impl fmt::Display) -> Self {
        let before = text.bytes().take(span.start);
        Self {
            line: Some(1 + before.filter(|&byte| byte == b'\n').count()),
            ..Self::of_file(message)
        }
    }
}

impl fmt::Display for DescriptionError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(line) = self.line {
            write!(out, "line {line}: ")?;
        }
        out.write_str(&self.message)
    }
}

/// The whole file, as one table.
pub(super) fn parse(text: &str) -> Checked<Spanned<DeValue<'_>>> {
    match DeTable::parse(text) {
        Ok(table) => Ok(Spanned::new(0..0, DeValue::Table(table.into_inner()))),
        Err(error) => Err(syntax_error(text, &error)),
    }
}

fn syntax_error(text: &str, error: &toml::de::Error) -> DescriptionError {
    let mut refusal = DescriptionError::of_file("");
    if let Some(span) = error.span() {
        refusal = DescriptionError::at(text, &span, "");
    }
    // Text pasted from a paper has curly quotes and no-break spaces, which look right.
    let line = refusal.line.and_then(|line| text.lines().nth(line - 1));
    let mut uncommented = line.unwrap_or("").chars().take_while(|&c| c != '#');
    let way_out = match uncommented.find(|c| !c.is_ascii()) {
        Some(c) => format!("the line holds U+{:04X}; retype it in ASCII", u32::from(c)),
        None => "write each setting once, as `key = value`, with words in quotes and lists in \
                 square brackets"
            .to_owned(),
    };
    refusal.message = format!(
        "this is not TOML: {}; {way_out}",
        error.message().trim_end()
    );
    refusal
}

/// A value in the file, and what messages call it.
#[derive(Clone)]
pub(super) struct Field<'a> {
    text: &'a str,
    /// Empty for the whole file.
    pub(super) name: String,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Field<'a> {
    pub(super) fn root(text: &'a str, value: &'a Spanned<DeValue<'a>>) -> Self {
        let name = String::new();
        Self { text, name, value }
    }

    pub(super) fn error(&self, message: impl fmt::Display) -> DescriptionError {
        match self.name.is_empty() {
            true => DescriptionError::of_file(message),
            false => DescriptionError::at(self.text, &self.value.span(), message),
        }
    }

    /// The value as it was typed, cut short if it is long.
    pub(super) fn written(&self) -> String {
        abridged(&self.text[self.value.span()])
    }

    pub(super) fn expected(&self, what: &str) -> DescriptionError {
        let (name, written) = (&self.name, self.written());
        self.error(format_args!("{name} is {written}; give {what}"))
    }

    fn table(&self) -> Checked<&'a DeTable<'a>> {
        let table = self.value.get_ref().as_table();
        table.ok_or_else(|| self.expected(&format!("one section, under [{}]", self.name)))
    }

    /// This table, if it has no other keys than `known`.
    pub(super) fn with_keys(self, known: &[&str]) -> Checked<Self> {
        let keys = self.table()?.keys();
        let unknown = keys.filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else {
            return Ok(self);
        };
        let place = match self.name.as_str() {
            "" => "at the top of the file".to_owned(),
            section => format!("in [{section}]"),
        };
        let message = format!(
            "unknown key `{}` {place}; the keys there are {}",
            abridged(key.get_ref()),
            known.join(", ")
        );
        Err(DescriptionError::at(self.text, &key.span(), message))
    }

    pub(super) fn optional(&self, key: &str) -> Option<Self> {
        Some(Self {
            text: self.text,
            name: key.to_owned(),
            value: self.value.get_ref().as_table()?.get(key)?,
        })
    }

    /// `what` says what the key holds.
    pub(super) fn required(&self, key: &str, what: &str) -> Checked<Self> {
        self.optional(key).ok_or_else(|| match self.name.as_str() {
            "" => self.error(format_args!("there is no [{key}]; add it, with {what}")),
            name => self.error(format_args!("[{name}] has no `{key}`; add it, with {what}")),
        })
    }

    pub(super) fn number(&self, range: RangeInclusive<usize>) -> Checked<usize> {
        let integer = self.value.get_ref().as_integer();
        let number = integer.and_then(|it| usize::from_str_radix(it.as_str(), it.radix()).ok());
        let (least, most) = (range.start(), range.end());
        (number.filter(|number| range.contains(number))).ok_or_else(|| match integer {
            Some(_) => self.error(format_args!(
                "{} is {}, which is out of range; give a number from {least} to {most}",
                self.name,
                self.written()
            )),
            None => self.expected("a whole number in plain digits, with no quotes"),
        })
    }

    pub(super) fn word(&self, what: &str) -> Checked<&'a str> {
        (self.value.get_ref().as_str()).ok_or_else(|| self.expected(&format!("{what}, in quotes")))
    }

    pub(super) fn truth(&self) -> Checked<bool> {
        (self.value.get_ref().as_bool()).ok_or_else(|| self.expected("true or false, unquoted"))
    }

    pub(super) fn list(&self) -> Checked<Vec<Self>> {
        let items = self.value.get_ref().as_array();
        let items = items.ok_or_else(|| self.expected("a list in square brackets"))?;
        let item = |(index, value)| Self {
            text: self.text,
            name: format!("{}[{index}]", self.name),
            value,
        };
        Ok(items.iter().enumerate().map(item).collect())
    }
}

fn abridged(text: &str) -> String {
    const SHOWN: usize = 40;
    let printable = text.chars().take_while(|c| !c.is_control());
    let start: String = printable.take(SHOWN).collect();
    match start.len() < text.len() {
        true => start + "...",
        false => start,
    }
}
