//! Why an input could not be read, and where.

use std::fmt;

use super::decode::DecodeError;
use crate::construction::ParameterError;

/// The ways out that it names are changes to the input, since each command has its own flags.
#[derive(Debug, thiserror::Error)]
#[error("{}{problem}", position.map(|position| format!("{position}: ")).unwrap_or_default())]
pub(crate) struct ReadError {
    pub(super) position: Option<Position>,
    pub(crate) problem: Problem,
}

/// Both count from 1, the column in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Position {
    pub(super) line: usize,
    pub(super) column: usize,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Problem {
    #[error(transparent)]
    Decode(DecodeError),
    #[error(transparent)]
    NotPermutation(ParameterError),
    #[error("this is too long for a function of at most {0} variables; give a smaller one")]
    TooLong(usize),
    #[error("there is no function here; give a truth table in hex or bits, or an ANF")]
    Empty,
    #[error("the function has {found} variables, and the limit is {limit}; give a smaller one")]
    TooManyVariables { found: usize, limit: usize },
    #[error("the functions so far take over 1 GiB together; split the file")]
    TooLargeTogether,
    #[error("there are {0} functions here, one a line; keep only one")]
    SeveralFunctions(usize),
    #[error("{0:?} is not a hex digit; remove or correct it")]
    NotHex(char),
    #[error("{0:?} is not a bit; write 0, 1, True or False, or start a hex table with 0x")]
    NotBit(char),
    #[error(
        "the table ends after {found} {unit}, which is not a power of two; \
         {} would be {} variables and {} would be {}, so look for lost or extra {unit}",
        1u64 << found.ilog2(), found.ilog2() + unit.variables(),
        2u64 << found.ilog2(), found.ilog2() + unit.variables() + 1
    )]
    NotPowerOfTwo { found: u64, unit: Unit },
    #[error("the table has {found} {unit}, which does not fit n = {variables}; that takes {} bits", 1u64 << variables)]
    WrongSize {
        found: u64,
        unit: Unit,
        variables: usize,
    },
    #[error("expected {expected}, but found {}; an ANF looks like x0*x1 + x2 + 1", shown(*found))]
    NotAnf {
        expected: &'static str,
        found: Option<char>,
    },
    #[error("an ANF has no brackets; multiply them out")]
    Brackets,
    #[error("x{index} is past x{limit}, and a function here has at most {limit} variables")]
    VariablePastLimit { index: String, limit: usize },
    #[error(
        "the ANF has {found} variables, counting from x{first}, which does not fit n = {variables}"
    )]
    AnfTooWide {
        found: usize,
        first: usize,
        variables: usize,
    },
    #[error(
        "other lines continue one another, but this one starts with no operator; \
         add + or * to continue the ANF, or put each function on a line of its own"
    )]
    UnclearBreak,
}

/// What the length of a table was counted in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    Bits,
    HexDigits,
}

impl Unit {
    /// The number of variables of a table that is one unit long.
    pub(super) fn variables(self) -> u32 {
        match self {
            Self::Bits => 0,
            Self::HexDigits => 2,
        }
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Bits => "bits",
            Self::HexDigits => "hex digits",
        })
    }
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}, column {}", self.line, self.column)
    }
}

impl From<Problem> for ReadError {
    fn from(problem: Problem) -> Self {
        Self {
            position: None,
            problem,
        }
    }
}

impl From<DecodeError> for ReadError {
    fn from(error: DecodeError) -> Self {
        Problem::Decode(error).into()
    }
}

fn shown(found: Option<char>) -> String {
    found.map_or("the end".to_owned(), |found| format!("{found:?}"))
}
