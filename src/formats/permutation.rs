//! A permutation in a file.

use std::path::Path;

use super::error::{Problem, ReadError};
use super::note::Note;
use super::text::blank_comments;
use crate::construction::Permutation;
use crate::formats::read_text_file;

/// The permutation in a file. The error does not name the file.
pub(crate) fn read_permutation(path: &Path) -> Result<(Permutation, Vec<Note>), ReadError> {
    const MAX_BYTES: u64 = 64 << 20;
    let text = blank_comments(read_text_file(path, MAX_BYTES)?)?;
    let permutation = text.parse().map_err(Problem::NotPermutation)?;
    let may_be_cycle = text.trim().starts_with('(');
    Ok((
        permutation,
        Vec::from_iter(may_be_cycle.then_some(Note::MayBeCycle)),
    ))
}
