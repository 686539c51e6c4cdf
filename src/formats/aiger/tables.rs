//! The truth tables of a combinational AIGER file.

use rayon::prelude::*;

use super::parse::{Counts, parse};
use super::{AigerError, Graph, Literal, Terminal, names};
use crate::boolean::TruthTable;
use crate::lanes::Lanes;
use crate::netlist::Simulator;

/// A circuit with no latches, with as many inputs and outputs as its file has.
#[derive(Debug)]
pub(crate) struct AigerFunctions {
    graph: Graph,
    x: Vec<Literal>,
    inputs: Vec<Terminal>,
    outputs: Vec<Terminal>,
    /// Whether the inputs are one numbered bus, and so in its order. If not, they are in the file's.
    pub(crate) by_number: bool,
}

impl AigerFunctions {
    /// Refuses, on the header alone, more inputs than `max_variables` or than a table can have.
    pub(crate) fn read(bytes: &[u8], max_variables: usize) -> Result<Self, AigerError> {
        let most = max_variables.min(TruthTable::MAX_VARIABLES);
        let file = parse(bytes, &|counts: Counts| match counts {
            Counts { latches: 1.., .. } => Err(AigerError::Latches(counts.latches)),
            Counts { outputs: 0, .. } => Err(AigerError::NoOutput),
            Counts { inputs, .. } if (1..=most).contains(&inputs) => Ok(()),
            Counts { inputs, .. } => Err(AigerError::TableInputs { inputs, most }),
        })?;
        // Any order of the inputs is a fair reading here, so several buses are no fault.
        let numbered = names::order_by_number(&file.inputs).ok().flatten();
        let in_file_order = || file.inputs.iter().map(|input| input.literal).collect();
        Ok(Self {
            by_number: numbered.is_some(),
            x: numbered.unwrap_or_else(in_file_order),
            graph: file.graph,
            inputs: file.inputs,
            outputs: file.outputs,
        })
    }

    pub(crate) fn variables(&self) -> usize {
        self.x.len()
    }

    /// The name of each variable, the first first, if all have one.
    pub(crate) fn input_names(&self) -> Option<Vec<&str>> {
        let name = |variable: &Literal| self.inputs[variable.node() - 1].name.as_deref();
        self.x.iter().map(name).collect()
    }

    /// The outputs in the file's order, each with its name if it has one.
    pub(crate) fn outputs(&self) -> &[Terminal] {
        &self.outputs
    }

    /// Simulates one of the outputs on every input.
    pub(crate) fn table(&self, output: &Terminal) -> TruthTable {
        let simulator = Simulator::new(&self.graph.to_netlist(&self.x, output.literal));
        let mut words = TruthTable::zero_words(self.variables());
        let blocks = words.par_chunks_mut(Lanes::WORDS).with_min_len(256);
        blocks.enumerate().for_each_init(
            || simulator.memory(),
            |memory, (block, words)| {
                Lanes::fill_block(memory.inputs(), block as u64);
                words.copy_from_slice(&simulator.run(memory).0[..words.len()]);
            },
        );
        TruthTable::from_words(self.variables(), words)
    }
}
