//! Puts registers into a combinational netlist.
//!
//! No stage is deeper than the depth divided by the number of stages, rounded up, and the two LUTs
//! of a site stay together. Within that, the boundaries are minimum cuts. Stages that the depth
//! leaves no use for only delay the outputs.

mod jointly;
mod one_by_one;

use crate::netlist::{Cell, Fanins, Net, Netlist, Output};

/// What a pipeline should have few of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Economy {
    Registers,
    /// Pairs of a LUT and a flip-flop, as in an iCE40. A register that is a LUT's only reader
    /// shares its cell, and any other takes a cell of its own.
    LogicCells,
}

/// A netlist, and the stages that its logic is to fit.
struct Staging<'a> {
    netlist: &'a Netlist,
    /// Every net, after all that its site reads.
    order: Vec<Net>,
    is_output: Vec<bool>,
    stage_depth: usize,
}

impl Staging<'_> {
    fn levels(&self, net: Net) -> usize {
        self.netlist.cell(net).is_logic().into()
    }

    /// A constant needs no register, since every stage may read it.
    fn needs_registers(&self, net: Net) -> bool {
        !matches!(self.netlist.cell(net), Cell::Constant(_))
    }
}

/// Every path gets exactly `stages` registers, the last on the output.
pub(super) fn pipeline(netlist: &Netlist, stages: usize, economy: Economy) -> Netlist {
    let depth = netlist.cost().depth;
    let mut staging = Staging {
        netlist,
        order: netlist.nets_by_instance(),
        is_output: vec![false; netlist.len()],
        stage_depth: depth.div_ceil(stages).max(1),
    };
    for output in netlist.outputs() {
        staging.is_output[output.net.index()] = true;
    }
    let needed = depth.div_ceil(staging.stage_depth).max(1);
    // One spare stage lets the cuts move to narrower places.
    let stage_of = (jointly::assign_stages(&staging, stages.min(needed + 1), economy))
        .unwrap_or_else(|| one_by_one::assign_stages(&staging, needed));
    with_registers(netlist, &stage_of, stages)
}

fn with_registers(netlist: &Netlist, stage_of: &[usize], stages: usize) -> Netlist {
    let mut result = Netlist::new(netlist.inputs());
    // For each net, its copy in its own stage, then in each later one.
    let mut copies: Vec<Vec<Net>> = Vec::with_capacity(netlist.len());
    let delayed = |result: &mut Netlist, copies: &mut [Vec<Net>], net: Net, stage: usize| {
        let copies = &mut copies[net.index()];
        if let Cell::Constant(_) = netlist.cell(net) {
            return copies[0];
        }
        let delay = stage - stage_of[net.index()];
        while copies.len() <= delay {
            let latest = [copies[copies.len() - 1]];
            copies.push(result.push(Cell::Register, &latest, netlist.section(net)));
        }
        copies[delay]
    };
    for net in netlist.nets() {
        let copy = match netlist.cell(net) {
            Cell::Input => net,
            cell => {
                let in_stage =
                    |fanin| delayed(&mut result, &mut copies, fanin, stage_of[net.index()]);
                let fanins: Fanins = netlist.fanins(net).into_iter().map(in_stage).collect();
                result.push(cell, &fanins, netlist.section(net))
            }
        };
        copies.push(vec![copy]);
        if let Some(partner) = netlist.partner(net).filter(|&partner| partner < net) {
            result.pair(copies[partner.index()][0], copy);
        }
    }
    let outputs = netlist.outputs().iter().map(|output| {
        let mut hints = output.hints.clone();
        hints.follow(|net| Some((copies[net.index()][0], false)));
        let net = delayed(&mut result, &mut copies, output.net, stages);
        Output { net, hints }
    });
    let outputs = outputs.collect();
    result.set_outputs(outputs);
    result
}
