//! The ways to spell a function, and the record of which one an input was taken to use.

use std::fmt;

/// How a function is written as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum TableFormat {
    /// One hex number whose bit i is f(i)
    Hex,
    /// The values as 0 and 1, f(0) first
    Bits,
    /// A polynomial such as x0*x1 + x2 + 1
    Anf,
}

/// Which end of a written table holds f(0).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub(crate) enum BitOrder {
    /// f(0) is the first bit written
    #[cfg_attr(feature = "cli", value(name = "f0-first", alias = "first"))]
    First,
    /// f(0) is the last bit written, as in a number
    #[cfg_attr(feature = "cli", value(name = "f0-last", alias = "last"))]
    Last,
}

/// How one function was read. It displays as a phrase such as `hex, f(0) last`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Reading {
    pub(super) spelling: Spelling,
    pub(super) lines: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Spelling {
    Hex { order: BitOrder, zeros_added: usize },
    Bits { order: BitOrder, could_be_hex: bool },
    Anf { first_variable: usize },
}

impl Reading {
    pub(crate) fn is_polynomial(&self) -> bool {
        matches!(self.spelling, Spelling::Anf { .. })
    }

    /// The input's own number for the lowest variable.
    pub(crate) fn first_variable(&self) -> usize {
        match self.spelling {
            Spelling::Anf { first_variable } => first_variable,
            _ => 0,
        }
    }
}

impl fmt::Display for BitOrder {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::First => "f(0) first",
            Self::Last => "f(0) last",
        })
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.spelling {
            Spelling::Hex {
                order,
                zeros_added: 0,
            } => write!(out, "hex, {order}")?,
            Spelling::Hex { order, zeros_added } => {
                write!(out, "hex, {order}, with {zeros_added} leading zeros added")?
            }
            Spelling::Bits {
                order,
                could_be_hex: false,
            } => write!(out, "bits, {order}")?,
            Spelling::Bits { order, .. } => write!(out, "bits, {order} (hex would need 0x)")?,
            Spelling::Anf { first_variable } => {
                write!(out, "ANF, variables from x{first_variable}")?
            }
        }
        if self.lines > 1 {
            write!(out, ", {} lines joined", self.lines)?;
        }
        Ok(())
    }
}
