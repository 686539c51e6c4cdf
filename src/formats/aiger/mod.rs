//! Reading an and-inverter graph in AIGER's binary or ASCII form.

mod error;
mod graph;
mod names;
mod parse;
mod tables;
#[cfg(test)]
mod tests;

pub(crate) use error::AigerError;
pub(crate) use graph::{Graph, Literal};
pub(crate) use parse::Terminal;
pub(crate) use tables::AigerFunctions;

use crate::netlist::Netlist;

/// A netlist from a file, with its inputs in the order of `x`.
#[derive(Debug)]
pub(crate) struct AigerNetlist {
    pub(crate) netlist: Netlist,
    /// Whether symbols said which input is which. If not, input `i` is `x[i]`.
    pub(crate) named: bool,
}

/// Reads a combinational circuit that must have `n` inputs and one output.
pub(crate) fn read_aiger(bytes: &[u8], n: usize) -> Result<AigerNetlist, AigerError> {
    let file = parse::parse(bytes, &|counts| {
        if counts.latches > 0 {
            Err(AigerError::Latches(counts.latches))
        } else if counts.outputs != 1 {
            Err(AigerError::Outputs(counts.outputs))
        } else if counts.inputs != n {
            let (found, expected) = (counts.inputs, n);
            Err(AigerError::Inputs { found, expected })
        } else {
            Ok(())
        }
    })?;
    let numbered = names::order_by_number(&file.inputs)?;
    let named = numbered.is_some();
    let x = numbered.unwrap_or_else(|| file.inputs.iter().map(|it| it.literal).collect());
    let netlist = file.graph.to_netlist(&x, file.outputs[0].literal);
    Ok(AigerNetlist { netlist, named })
}
