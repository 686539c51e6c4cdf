//! Users' files. `docs/input-formats.md` says what is accepted.

mod aiger;
mod detect;
mod error;
mod polynomial;
mod read;
mod reading;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod write;

pub(crate) use aiger::read_aiger;
pub(crate) use error::{Problem, ReadError, Unit};
pub(crate) use read::{
    Function, Lines, ReadOptions, is_iwls_file, read_file, read_function, read_stream,
};
pub(crate) use reading::{BitOrder, Reading, TableFormat};
pub(crate) use write::{Polynomial, write_table};
