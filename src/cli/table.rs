//! `table`: the function itself.

use anyhow::{Result, ensure};
use clap::Args;

use super::function_args::FunctionArgs;
use super::output::OutputArgs;
use super::{Status, progress};
use crate::boolean::TruthTable;
use crate::formats::{TableFormat, is_iwls_file, write_table};

/// Print a function's truth table or polynomial, for up to 32 variables
///
/// Example:
///   bfhdl table --family direct --n 7 --as anf
#[derive(Args)]
#[command(verbatim_doc_comment)]
pub(super) struct Table {
    /// How to write the function
    #[arg(
        long = "as",
        value_name = "FORM",
        default_value = "hex",
        ignore_case = true
    )]
    form: TableFormat,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    function: FunctionArgs,
}

impl Table {
    pub(super) fn run(self) -> Result<Status> {
        let function = self.function.construction()?;
        let (n, most) = (function.n(), TruthTable::MAX_VARIABLES);
        ensure!(
            n <= most,
            "a whole table takes at most {most} variables, and this function has {n}; choose a \
             smaller one, or use eval for single values"
        );
        let output = self.output.open()?;
        let working = progress::spinner("Tabulating");
        let mut table = function.truth_table()?;
        // The extension promises f(0) last, and whoever reads the file will believe it.
        if self.form == TableFormat::Bits && self.output.path().is_some_and(is_iwls_file) {
            table = table.reversed();
        }
        drop(working);
        output.write(|out| match self.form {
            // Scripts expect a number, so the shortest table goes without its list of variables.
            TableFormat::Hex if n == 1 => writeln!(out, "{}", table.to_hex()),
            form => write_table(&table, form, out),
        })?;
        Ok(Status::Success)
    }
}
