//! bfhdl's output in the tools that users feed it to. `scripts/test.sh` installs them.

#[path = "../tests/common/mod.rs"]
pub mod common;
mod netlist_signoff;
pub mod tools;
