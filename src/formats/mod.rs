//! Users' files. `docs/input-formats.md` says what is accepted.

pub(crate) mod aiger;
mod decode;
mod detect;
mod error;
mod note;
mod parts;
mod permutation;
mod polynomial;
mod read;
mod reading;
mod tables;
#[cfg(test)]
mod tests;
mod text;
mod vector;
mod write;

pub(crate) use decode::{read_text, read_text_file};
pub(crate) use error::{Problem, ReadError, Unit};
pub(crate) use note::Note;
pub(crate) use parts::{align_pair, read_part};
pub(crate) use permutation::read_permutation;
pub(crate) use read::{Function, Lines, ReadOptions, is_iwls_file, read_file, read_stream};
pub(crate) use reading::{BitOrder, Reading, TableFormat};
pub(crate) use text::blank_comments;
pub(crate) use vector::{VectorError, parse_vector, split_vectors};
pub(crate) use write::{Polynomial, write_table};
