//! What a user should hear of input that was read, since it may have been meant otherwise.

use std::fmt;

/// A doubt about an input. Like an error, it names no flag and no file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Note {
    /// A permutation stood in round brackets.
    MayBeCycle,
}

impl fmt::Display for Note {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MayBeCycle => out.write_str(
                "the numbers in round brackets were read as the list p[0], p[1], ..., not as a \
                 cycle; if a cycle was meant, write out its list, and if not, use square brackets",
            ),
        }
    }
}
