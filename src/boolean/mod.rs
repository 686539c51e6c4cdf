//! Boolean functions as packed truth tables and as polynomials.

mod anf;
mod combine;
mod hex;
mod table;

pub(crate) use anf::{Anf, positions_of_weight, set_bits};
pub(crate) use hex::is_hex;
pub use table::{TableError, TruthTable};
