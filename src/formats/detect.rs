//! Tells the formats apart, and finds where one function ends and the next begins.

use super::TableFormat;
use super::error::{Problem, ReadError};
use super::polynomial::{ends_with_operator, starts_with_operator};
use super::tables::{binary_literal, is_bit_separator};
use super::text::{Span, is_blank};
use crate::boolean::is_hex;

/// The text of one function, taken apart.
#[derive(Clone, Copy)]
pub(super) struct Definition<'a> {
    /// What a leading `f(...) =` has in its brackets, or nothing.
    pub(super) arguments: Span<'a>,
    pub(super) body: Span<'a>,
    has_label: bool,
}

impl<'a> Definition<'a> {
    pub(super) fn of(text: Span<'a>) -> Self {
        let is_wrapping = |c: char| is_blank(c) || "\"'`“”‘’$;,".contains(c);
        let text = text.trim(is_wrapping);
        let unlabelled = Self {
            arguments: text.take(0),
            body: text,
            has_label: false,
        };
        if !text.first().is_some_and(char::is_alphabetic) {
            return unlabelled;
        }
        let Some(equals) = text.head().find('=') else {
            return unlabelled;
        };
        let in_name = |c: char| c.is_alphanumeric() || "_{}[]' \t".contains(c);
        let label = text.take(equals).trim(|c| is_blank(c) || c == ':');
        let brackets = label.skip_while(in_name);
        if brackets.first().is_some()
            && !(brackets.text().starts_with('(') && brackets.text().ends_with(')'))
        {
            return unlabelled;
        }
        Self {
            arguments: brackets.trim(|c| "()".contains(c)),
            body: text.skip(equals + 1).trim(is_wrapping),
            has_label: true,
        }
    }

    pub(super) fn format(self) -> TableFormat {
        let body = self.body;
        let head = body.head();
        let leading_digits = head.bytes().take_while(u8::is_ascii_hexdigit).count();
        let has_operator =
            head.contains(['+', '*', '^', '⊕', '\\']) || head.to_lowercase().contains("xor");
        if body.after("0x").is_some() {
            TableFormat::Hex
        } else if ["0.0", "1.0"]
            .iter()
            .any(|float| head.trim_start_matches(['[', '(', ' ']).starts_with(float))
        {
            TableFormat::Bits
        } else if body.after("x").is_some()
            || matches!(head, "0" | "1")
            || (has_operator && leading_digits < 2)
        {
            TableFormat::Anf
        } else if head.contains([',', '[', '(', '{'])
            || ["true", "false"]
                .iter()
                .any(|word| body.after(word).is_some())
            || binary_literal(body).is_some()
            || resembles_bits(body.text().chars().filter(|&c| !is_bit_separator(c)))
        {
            TableFormat::Bits
        } else {
            TableFormat::Hex
        }
    }
}

/// Whether unprefixed digits count as bits. One stray among many bits is a slip, not a hex table.
pub(super) fn resembles_bits(digits: impl Iterator<Item = char>) -> bool {
    let (mut length, mut ones, mut strays) = (0u64, 0, 0);
    for digit in digits {
        length += 1;
        ones += u64::from(digit == '1');
        strays += u64::from(!matches!(digit, '0' | '1'));
        if strays > 1 {
            return false;
        }
    }
    strays == 0 || (length >= 8 && ones >= length / 4)
}

/// Whether the lines of `text` show that each is a function of its own.
pub(super) fn has_one_function_a_line(
    text: Span,
    format: Option<TableFormat>,
) -> Result<bool, ReadError> {
    if text.lines().nth(1).is_none() {
        return Ok(false);
    }
    let mut definitions = text.lines().map(Definition::of);
    if definitions
        .all(|line| line.has_label || line.body.after("0x").is_some() && line.body.head().len() > 2)
    {
        return Ok(true);
    }
    let whole = Definition::of(text);
    let is_anf = |definition: Definition| match format {
        Some(format) => format == TableFormat::Anf,
        None => definition.format() == TableFormat::Anf,
    };
    // A list of ANFs may open with constants, which look like a column of bits.
    let mut opening = text.lines().take(4).map(Definition::of);
    let first_telling = opening.find(|line| !matches!(line.body.text(), "0" | "1"));
    if !is_anf(whole) && !first_telling.is_some_and(is_anf) {
        return Ok(false);
    }

    let lines: Vec<Span> = whole.body.lines().collect();
    let is_bare = |pair: &&[Span]| !ends_with_operator(pair[0]) && !starts_with_operator(pair[1]);
    let Some(first_bare) = lines.windows(2).find(is_bare) else {
        return Ok(false);
    };
    if lines.windows(2).all(|pair| is_bare(&pair))
        && !lines.iter().skip(1).any(|line| starts_mid_term(*line))
    {
        return Ok(true);
    }
    if is_cut_at_fixed_width(text) {
        return Ok(false);
    }
    Err(first_bare[1].error(Problem::UnclearBreak))
}

/// The functions of a file that has one a line, unless it was wrapped.
///
/// A first line whose length is no power of two gives the wrapping away. Then a function ends with
/// each shorter line.
pub(super) fn unwrapped_lines(text: Span<'_>) -> Vec<Span<'_>> {
    let lines: Vec<Span> = text.lines().collect();
    let bits = |line: &Span| line.text().len();
    let width = lines.first().map_or(0, bits);
    let is_wrapped = !width.is_power_of_two()
        && lines
            .iter()
            .all(|line| bits(line) <= width && is_hex(line.text()));
    if !is_wrapped {
        return lines;
    }
    let functions = lines.split_inclusive(|line| bits(line) < width);
    functions
        .map(|lines| lines[0].through(lines[lines.len() - 1]))
        .collect()
}

/// Whether a line opens with the tail of a variable, as `2x3` does and `1 + x3` need not.
fn starts_mid_term(line: Span) -> bool {
    let rest = line.after("0").or(line.after("1"));
    match rest {
        Some(rest) => rest.first().is_some_and(char::is_alphanumeric),
        None => line
            .first()
            .is_some_and(|c| c.is_ascii_digit() || "_{}".contains(c)),
    }
}

/// Trimming may have taken a space from either end of a line.
fn is_cut_at_fixed_width(text: Span) -> bool {
    let widths: Vec<usize> = text
        .lines()
        .map(|line| line.text().chars().count())
        .collect();
    let widest = widths.iter().copied().max().unwrap_or(0);
    widths.iter().rev().skip(1).all(|width| width + 2 >= widest)
}
