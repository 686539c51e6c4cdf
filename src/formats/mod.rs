//! Users' files. `docs/input-formats.md` says what is accepted.
//!
//! Text flows one way, and `read` calls the stages in turn:
//!
//! | Stage | Modules |
//! |---|---|
//! | Decode, and blank what is not data | `decode`, `markup` |
//! | Split into titles and functions | `foreign`, `title`, `split` |
//! | Recognise the form | `recognise`, `rows` |
//! | Parse | `number`, `values`, `rows`, `expression`, `circuit` |
//!
//! The stages share small lexers that know nothing of them: `text`, `entries`, `names`, `label`,
//! `literal`, `token` and `words`.

pub(crate) mod aiger;
mod circuit;
mod decode;
mod entries;
mod error;
mod expression;
mod foreign;
mod label;
mod literal;
mod markup;
mod names;
mod note;
mod number;
mod options;
mod parts;
mod permutation;
mod read;
mod reading;
mod recognise;
mod rows;
mod size;
mod split;
#[cfg(test)]
mod tests;
mod text;
mod title;
mod token;
mod values;
mod vector;
mod words;
mod write;

pub(crate) use decode::{read_text, read_text_file};
pub use error::ReadError;
pub(crate) use error::{Problem, Unit};
pub(crate) use markup::blank_comments;
pub(crate) use names::Variables;
pub(crate) use note::Note;
pub(crate) use options::{BitOrder, Lines, ReadOptions, TableFormat, is_iwls_file};
pub(crate) use parts::{align_pair, read_part};
pub(crate) use permutation::{parse_permutation, read_permutation};
pub(crate) use read::{read_file, read_stream};
pub(crate) use reading::Function;
pub(crate) use vector::{VectorError, parse_vector, split_vectors};
pub(crate) use write::{Polynomial, write_table};
