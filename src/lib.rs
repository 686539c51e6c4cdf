//! Hardware for cryptographic Boolean functions.

mod boolean;
mod netlist;
mod options;

pub use boolean::{TableError, TruthTable};
pub use options::{CircuitOptions, Goal, OptionsError, Target};
