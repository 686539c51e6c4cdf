//! Algebraic normal forms, as programs print them and as papers do.

use super::ReadOptions;
use super::detect::Definition;
use super::error::{Problem, ReadError};
use super::reading::Spelling;
use super::text::{Span, is_blank};
use crate::boolean::{Anf, TruthTable};

const SUMS: [&str; 5] = ["+", "⊕", "^", "\\oplus", "xor"];
const PRODUCTS: [&str; 8] = ["*", "·", "⋅", "×", "&", "∧", "\\cdot", "and"];

pub(super) fn read_anf(
    definition: Definition,
    options: &ReadOptions,
) -> Result<(TruthTable, Spelling), ReadError> {
    let mut parser = Parser {
        rest: definition.arguments,
        limit: options.max_variables,
        mentioned: 0,
    };
    parser.arguments()?;
    let body = definition.body;
    parser.rest = body.take(body.text().trim_end_matches('.').len());
    let monomials = parser.sum()?;

    let first = usize::from(parser.mentioned & 1 == 0 && parser.mentioned != 0);
    let found = (u64::BITS - (parser.mentioned >> first).leading_zeros()) as usize;
    let variables = options.variables.unwrap_or(found);
    if found > variables {
        return Err(body.error(Problem::AnfTooWide {
            found,
            first,
            variables,
        }));
    }
    options
        .allow(variables)
        .map_err(|problem| body.error(problem))?;
    let anf = Anf::from_monomials(variables, monomials.into_iter().map(|mask| mask >> first));
    Ok((
        anf.into_table(),
        Spelling::Anf {
            first_variable: first,
        },
    ))
}

pub(super) fn is_one_variable(text: Span) -> bool {
    let mut parser = Parser {
        rest: text,
        limit: 1,
        mentioned: 0,
    };
    parser.eat("x") && parser.index().is_ok() && parser.next().is_none()
}

pub(super) fn starts_with_operator(line: Span) -> bool {
    SUMS.iter()
        .chain(&PRODUCTS)
        .any(|operator| line.after(operator).is_some())
}

pub(super) fn ends_with_operator(line: Span) -> bool {
    let text = line.text().as_bytes();
    SUMS.iter().chain(&PRODUCTS).any(|operator| {
        let start = text.len().saturating_sub(operator.len());
        text[start..].eq_ignore_ascii_case(operator.as_bytes())
    })
}

/// Monomials are masks in which bit i is the variable written as xi.
struct Parser<'a> {
    rest: Span<'a>,
    limit: usize,
    mentioned: u64,
}

impl Parser<'_> {
    /// Notes the variables in a list like `x1, ..., x8`, and passes over all else.
    fn arguments(&mut self) -> Result<(), ReadError> {
        while let Some(character) = self.next() {
            if !self.eat("x") {
                self.rest = self.rest.skip(character.len_utf8());
            } else if let Err(
                error @ ReadError {
                    problem: Problem::VariablePastLimit { .. },
                    ..
                },
            ) = self.index()
            {
                return Err(error);
            }
        }
        Ok(())
    }

    fn sum(&mut self) -> Result<Vec<u64>, ReadError> {
        let mut monomials = Vec::new();
        loop {
            monomials.extend(self.product()?);
            if self.next().is_none() {
                return Ok(monomials);
            }
            if !SUMS.iter().any(|sum| self.eat(sum)) {
                return Err(self.unexpected("+, * or a variable"));
            }
        }
    }

    /// `None` for a product with a factor 0.
    fn product(&mut self) -> Result<Option<u64>, ReadError> {
        let (mut mask, mut is_zero) = (0, false);
        loop {
            if self.eat("x") {
                mask |= 1 << self.index()?;
            } else if self.eat("0") {
                is_zero = true;
            } else if !self.eat("1") {
                return Err(self.unexpected("a variable, 0 or 1"));
            }
            let variable_follows =
                matches!(self.next(), Some('x' | 'X')) && self.rest.after("xor").is_none();
            if !variable_follows && !PRODUCTS.iter().any(|product| self.eat(product)) {
                return Ok((!is_zero).then_some(mask));
            }
        }
    }

    /// The number after an x: `3`, `₃`, `_3`, `_{3}`, `[3]` or `(3)`.
    fn index(&mut self) -> Result<usize, ReadError> {
        self.eat("_");
        let brackets = [("{", "}"), ("[", "]"), ("(", ")")];
        let closing = brackets.iter().find(|(opening, _)| self.eat(opening));
        self.next();
        let start = self.rest;
        let mut digits = String::new();
        while let Some((digit, rest)) = next_digit(self.rest) {
            digits.push(digit);
            self.rest = rest;
        }
        if digits.is_empty() {
            return Err(self.unexpected("the number of a variable"));
        }
        let limit = self.limit;
        let Some(index) = digits.parse::<usize>().ok().filter(|&index| index <= limit) else {
            digits.truncate(20);
            return Err(start.error(Problem::VariablePastLimit {
                index: digits,
                limit,
            }));
        };
        if closing.is_some_and(|(_, closing)| !self.eat(closing)) {
            return Err(self.unexpected("a closing bracket"));
        }
        self.mentioned |= 1u64 << index;
        Ok(index)
    }

    /// Moves to the next visible character, and returns it.
    fn next(&mut self) -> Option<char> {
        self.rest = self.rest.skip_while(is_blank);
        self.rest.first()
    }

    fn eat(&mut self, token: &str) -> bool {
        self.next();
        self.rest
            .after(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn unexpected(&mut self, expected: &'static str) -> ReadError {
        let problem = match self.next() {
            Some('(' | ')') => Problem::Brackets,
            found => Problem::NotAnf { expected, found },
        };
        self.rest.error(problem)
    }
}

/// Text cut at a fixed width may break a number across lines, but a space ends it.
fn next_digit(text: Span) -> Option<(char, Span)> {
    let visible = text.skip_while(is_blank);
    let gap = &text.text()[..text.text().len() - visible.text().len()];
    let character = visible
        .first()
        .filter(|_| gap.is_empty() || gap.contains('\n'))?;
    let digit = match character {
        '0'..='9' => character,
        '₀'..='₉' => char::from_digit(u32::from(character) - u32::from('₀'), 10)?,
        _ => return None,
    };
    Some((digit, visible.skip(character.len_utf8())))
}
