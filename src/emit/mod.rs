//! Netlists and test benches as text. The decisions are here, and the syntax is in `templates/`.

mod circuit;
mod command;
mod format;
mod header;
mod keywords;
mod listing;
mod name;
mod signal;
mod testbench;

pub(crate) use circuit::write_circuit;
pub use format::Format;
pub(crate) use header::Header;
pub(crate) use name::Name;
pub use name::NameError;
pub(crate) use testbench::Testbench;
