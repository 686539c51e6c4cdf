//! Truth tables written as hex digits or as bits.

use std::borrow::Cow;

use super::detect::Definition;
use super::error::{Problem, ReadError, Unit};
use super::reading::{BitOrder, Spelling};
use super::text::{Span, is_blank};
use super::{ReadOptions, polynomial};
use crate::boolean::{TruthTable, is_hex};

pub(super) fn read_hex(
    definition: Definition,
    options: &ReadOptions,
) -> Result<(TruthTable, Spelling), ReadError> {
    let body = definition.body;
    let digits = hex_digits(body.after("0x").unwrap_or(body))?;
    let (found, unit) = (digits.len() as u64, Unit::HexDigits);
    // One digit is a table of two variables, unless `f(x0) =` says that it is of one.
    let declared = (found == 1 && polynomial::is_one_variable(definition.arguments)).then_some(1);
    let variables = match options.variables.or(declared) {
        Some(variables) if found > 0 => variables,
        _ => variables_of(found, unit, options).map_err(|problem| body.at_end().error(problem))?,
    };
    let order = options.order.unwrap_or(BitOrder::Last);
    let wrong_size = || {
        body.error(Problem::WrongSize {
            found,
            unit,
            variables,
        })
    };
    let zeros_added = (1u64 << variables).div_ceil(4).saturating_sub(found) as usize;
    let table = TruthTable::from_hex(variables, &digits).map_err(|_| wrong_size())?;
    let table = match order {
        BitOrder::Last => table,
        BitOrder::First => table.reversed(),
    };
    Ok((table, Spelling::Hex { order, zeros_added }))
}

fn hex_digits(text: Span<'_>) -> Result<Cow<'_, str>, ReadError> {
    if is_hex(text.text()) {
        return Ok(text.text().into());
    }
    let mut digits = String::with_capacity(text.text().len());
    for line in text.lines() {
        if is_hex(line.text()) {
            digits.push_str(line.text());
            continue;
        }
        for (at, character) in line.text().char_indices() {
            if character.is_ascii_hexdigit() {
                digits.push(character);
            } else if !is_blank(character) && character != '_' {
                return Err(line.skip(at).error(Problem::NotHex(character)));
            }
        }
    }
    Ok(digits.into())
}

pub(super) fn read_bits(
    body: Span,
    options: &ReadOptions,
) -> Result<(TruthTable, Spelling), ReadError> {
    let literal = binary_literal(body);
    let (words, found) = pack_bits(literal.unwrap_or(body))?;
    let unit = Unit::Bits;
    let variables =
        variables_of(found, unit, options).map_err(|problem| body.at_end().error(problem))?;
    if let Some(variables) = options.variables.filter(|&asked| asked != variables) {
        return Err(body.error(Problem::WrongSize {
            found,
            unit,
            variables,
        }));
    }
    let table = TruthTable::from_words(variables, words);
    let order = options
        .order
        .or(literal.map(|_| BitOrder::Last))
        .unwrap_or(BitOrder::First);
    let table = match order {
        BitOrder::First => table,
        BitOrder::Last => table.reversed(),
    };
    let could_be_hex = options.format.is_none()
        && options.order.is_none()
        && is_hex(body.head())
        && literal.is_none();
    Ok((
        table,
        Spelling::Bits {
            order,
            could_be_hex,
        },
    ))
}

/// The digits of a number like `0b0110`. Hex can start with 0b too, but then has a length 2^k.
pub(super) fn binary_literal(body: Span) -> Option<Span> {
    let digits = body.after("0b")?;
    let mut bits = digits.text().chars().filter(|&c| !is_blank(c) && c != '_');
    let count = bits.try_fold(0u64, |count, bit| {
        matches!(bit, '0' | '1').then_some(count + 1)
    })?;
    (!(count + 2).is_power_of_two()).then_some(digits)
}

pub(super) fn is_bit_separator(character: char) -> bool {
    matches!(
        character,
        ',' | ';' | '[' | ']' | '(' | ')' | '{' | '}' | '"' | '\'' | '_'
    ) || is_blank(character)
}

/// The bits, first lowest, and how many there are.
fn pack_bits(text: Span) -> Result<(Vec<u64>, u64), ReadError> {
    let bytes = text.text().as_bytes();
    let (mut words, mut word, mut count) = (Vec::new(), 0, 0u64);
    let mut at = 0;
    while let Some(&byte) = bytes.get(at) {
        let (bit, length) = match byte {
            b'0' | b'1' => (Some(byte == b'1'), 1),
            b' ' | b',' | b'\n' => (None, 1),
            b'.' if ends_with_lone_digit(&bytes[..at]) => (None, zero_fraction(text.skip(at))?),
            _ => rarer_token(text.skip(at))?,
        };
        at += length;
        if let Some(bit) = bit {
            word |= u64::from(bit) << (count % 64);
            count += 1;
            if count % 64 == 0 {
                words.push(std::mem::take(&mut word));
            }
        }
    }
    if count % 64 != 0 {
        words.push(word);
    }
    Ok((words, count))
}

fn ends_with_lone_digit(bytes: &[u8]) -> bool {
    bytes
        .iter()
        .rev()
        .take(2)
        .take_while(|byte| byte.is_ascii_digit())
        .count()
        == 1
}

/// The length of a `.0` or `.000e+00`, as NumPy and spreadsheets write after whole numbers.
fn zero_fraction(point: Span) -> Result<usize, ReadError> {
    let rest = point.skip(1).skip_while(|c| c == '0');
    let rest = rest
        .after("e+0")
        .map_or(rest, |exponent| exponent.skip_while(|c| c == '0'));
    if rest.first().is_some_and(|next| !is_bit_separator(next)) {
        return Err(point.error(Problem::NotBit('.')));
    }
    Ok(point.text().len() - rest.text().len())
}

/// The bit, if any, that `rest` starts with, and its length in bytes.
fn rarer_token(rest: Span) -> Result<(Option<bool>, usize), ReadError> {
    for (word, bit) in [("true", true), ("false", false)] {
        if rest.after(word).is_some() {
            return Ok((Some(bit), word.len()));
        }
    }
    let character = rest.first().unwrap_or(' ');
    if !is_bit_separator(character) {
        return Err(rest.error(Problem::NotBit(character)));
    }
    Ok((None, character.len_utf8()))
}

fn variables_of(found: u64, unit: Unit, options: &ReadOptions) -> Result<usize, Problem> {
    if found == 0 {
        return Err(Problem::Empty);
    }
    if !found.is_power_of_two() {
        return Err(Problem::NotPowerOfTwo { found, unit });
    }
    options.allow((found.ilog2() + unit.variables()) as usize)
}
