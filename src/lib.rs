//! Hardware for cryptographic Boolean functions.

mod boolean;

pub use boolean::{TableError, TruthTable};
