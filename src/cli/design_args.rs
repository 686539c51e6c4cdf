//! The flags that `emit` and `testbench` share.

use anyhow::Result;
use clap::Args;

use super::circuit_args::CircuitArgs;
use super::function_args::FunctionArgs;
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
