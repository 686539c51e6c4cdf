//! The flags that `emit` and `testbench` share.

use anyhow::Result;
use clap::Args;

use super::circuit_args::CircuitArgs;
use super::function_args::FunctionArgs;
use super::output::{self, OutputArgs};
use crate::construction::Construction;
use crate::emit::{Format, Name};
use crate::options::CircuitOptions;

// No doc comment, which clap would take for the help of any command that flattens this.
#[derive(Args)]
pub(super) struct DesignArgs {
    /// The name of the design's module or entity [default: like bf_iter_n30_m3]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    function: FunctionArgs,
    #[command(flatten)]
    circuit: CircuitArgs,
}

impl DesignArgs {
    pub(super) fn resolve(&self, format: Format) -> Result<(Construction, CircuitOptions, Name)> {
        let function = self.function.construction()?;
        let name = self.name.clone().unwrap_or_else(|| function.default_name());
        let options = self.circuit.options()?.for_variables(function.n())?;
        let name = Name::new(&name, format, options.target())?;
        Ok((function, options, name))
    }
}

/// The format that `--format` names, or else the one that the output's extension does.
pub(super) fn choose_format(flag: Option<Format>, output: &OutputArgs) -> Format {
    let by_extension = output.path().and_then(Format::of_path);
    let format = flag.or(by_extension).unwrap_or_default();
    if let Some(usual) = by_extension.filter(|&usual| usual != format) {
        output::note(format_args!(
            "note: --format asks for {}, though the file's extension suggests {}",
            format.language(),
            usual.language()
        ));
    }
    format
}
