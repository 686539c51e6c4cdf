//! The `bfhdl` command.

fn main() {}
