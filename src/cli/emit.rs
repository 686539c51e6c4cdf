//! `emit`: the checked design, as text.

use anyhow::Result;
use clap::Args;

use super::Status;
use super::design_args::DesignArgs;
use super::format_choice::choose_format;
use super::output::{self, Output, OutputArgs};
use crate::construction::Construction;
use crate::design::{Design, DesignError};
use crate::emit::{Format, Name};
use crate::options::CircuitOptions;

/// Build a circuit, check it against the function's definition, and write it
///
/// Example:
///   bfhdl emit --family iter --n 30 -o filter.v
///   bfhdl emit --family direct --n 257 --target ice40 --pipeline 6 --name filter -o filter.vhd
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Emit {
    /// The language [default: from the extension of FILE, else verilog]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    design: DesignArgs,
}

impl Emit {
    pub(super) fn run(self) -> Result<Status> {
        let format = choose_format(self.format, &self.output);
        let (function, options, name) = self.design.resolve(format)?;
        write_design(function, options, &name, self.output.open()?)
    }
}

pub(super) fn write_design(
    function: Construction,
    options: CircuitOptions,
    name: &Name,
    output: Output,
) -> Result<Status> {
    match Design::new(function, options) {
        Ok(design) => {
            output.write(|out| design.write_named(name, out))?;
            Ok(Status::Success)
        }
        Err(mismatch @ DesignError::Mismatch(_)) => {
            output::note(format_args!("error: {mismatch}"));
            Ok(Status::Mismatch)
        }
        Err(error) => Err(error.into()),
    }
}
