//! Hardware for cryptographic Boolean functions.

mod analysis;
mod boolean;
mod cli;
mod construction;
mod design;
mod emit;
mod formats;
mod lanes;
mod netlist;
mod options;
mod synth;
mod verify;

pub use boolean::{TableError, TruthTable};
#[doc(hidden)]
pub use cli::run_command_line;
pub use construction::{Construction, Family, ParameterError, Parameters, Permutation};
pub use design::{Design, DesignError, WriteError};
pub use emit::{Format, NameError};
pub use options::{CircuitOptions, Goal, OptionsError, Target};
