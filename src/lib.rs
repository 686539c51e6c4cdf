//! Hardware for cryptographic Boolean functions.

mod boolean;
mod construction;
mod lanes;
mod netlist;
mod options;

pub use boolean::{TableError, TruthTable};
pub use construction::{Construction, Family, ParameterError, Parameters, Permutation};
pub use options::{CircuitOptions, Goal, OptionsError, Target};
