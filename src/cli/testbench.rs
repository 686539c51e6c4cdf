//! `testbench`: a self-checking bench for what `emit` writes.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};

use super::Status;
use super::design_args::DesignArgs;
use super::format_choice::choose_format;
use super::output::{Output, OutputArgs};
use crate::construction::Construction;
use crate::emit::{self, Format, Name};
use crate::options::CircuitOptions;

/// Write a self-checking test bench, NAME_tb, for what emit writes with the same flags
///
/// Example:
///   bfhdl emit --family iter --n 30 -o filter.v
///   bfhdl testbench --family iter --n 30 -o filter_tb.v
///   iverilog -o bench filter.v filter_tb.v && vvp bench
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Testbench {
    #[command(flatten)]
    format: SimulatedFormat,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    design: DesignArgs,
}

// No doc comment, which clap would take for the help of any command that flattens this.
#[derive(Args)]
pub(super) struct SimulatedFormat {
    /// The language [default: from the extension of FILE, else verilog]
    #[arg(long, ignore_case = true, value_parser = verilog_or_vhdl())]
    pub(super) format: Option<Format>,
}

fn verilog_or_vhdl() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["verilog", "vhdl"]).try_map(|name| Format::from_str(&name, true))
}

impl Testbench {
    pub(super) fn run(self) -> Result<Status> {
        let format = choose_format(self.format.format, &self.output);
        let (function, options, name) = self.design.resolve(format)?;
        write_testbench(&function, options, &name, self.output.open()?)?;
        Ok(Status::Success)
    }
}

pub(super) fn write_testbench(
    function: &Construction,
    options: CircuitOptions,
    name: &Name,
    output: Output,
) -> Result<()> {
    let bench = emit::Testbench::new(function, options, name).with_context(|| {
        format!(
            "there is no test bench in {}; end the file's name in .v or .vhd, or give --format",
            name.format().language()
        )
    })?;
    output.write(|out| bench.write(out))
}
