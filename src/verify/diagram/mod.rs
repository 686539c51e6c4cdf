//! Proving any netlist, with no hints, by binary decision diagrams (BDDs).
//!
//! `docs/verification.md` gives the argument. The order and the placement are heuristics that
//! decide only what it costs.

mod bdd;
mod budget;
mod cut;
mod definition;
mod order;
mod placement;
mod satisfiable;
mod sweep;
#[cfg(test)]
mod tests;

use bdd::Manager;
pub(crate) use budget::ProofBudget;
pub(super) use budget::Spent;
use placement::Placement;
pub(super) use satisfiable::is_satisfiable;
use sweep::{Direction, Sweep};

use crate::construction::Construction;
use crate::netlist::Netlist;

/// An input on which the two differ, or `None` if there is none. Registers are read as wires.
pub(super) fn find_difference(
    netlist: &Netlist,
    construction: &Construction,
    budget: ProofBudget,
) -> Result<Option<Vec<bool>>, Spent> {
    if let Some(luts) = hidden_luts(netlist) {
        let budget = budget.capped(1 << 22);
        match find_in_turns(&luts, construction, &[Direction::Backward], budget) {
            Err(Spent::Nodes(_)) => {}
            finished => return finished,
        }
    }
    let directions = [Direction::Backward, Direction::Forward];
    find_in_turns(netlist, construction, &directions, budget)
}

/// The netlist as LUTs, if it looks like six-input LUTs lowered to gates. A cut through the middle
/// of such a LUT holds no count, and makes the diagrams far larger.
fn hidden_luts(netlist: &Netlist) -> Option<Netlist> {
    // Adders built of gates have about 7, four-input LUTs 10, and six-input LUTs 16 or more.
    const GATES_PER_LUT: usize = 13;
    const MOST_GATES: usize = 200_000;
    let cells = |netlist: &Netlist| netlist.len() - netlist.inputs();
    let luts = (cells(netlist) <= MOST_GATES).then(|| netlist.covered_by_luts())?;
    (cells(&luts) * GATES_PER_LUT <= cells(netlist)).then_some(luts)
}

/// The directions take turns under a rising node limit, so a hopeless one holds up no other.
fn find_in_turns(
    netlist: &Netlist,
    construction: &Construction,
    directions: &[Direction],
    budget: ProofBudget,
) -> Result<Option<Vec<bool>>, Spent> {
    let layout = construction.layout();
    let placement = Placement::new(netlist, &order::inputs(netlist, layout), budget)?;
    let mut definition = Manager::new(budget);
    let levels = &placement.levels[..netlist.inputs()];
    let expected = definition::build(&mut definition, layout, levels)?;
    let mut nodes = 1 << 20;
    loop {
        for &direction in directions {
            let sweep = Sweep::new(&placement, &definition, expected, budget.capped(nodes));
            match sweep.run(direction) {
                Err(Spent::Nodes(_)) => {}
                finished => return finished,
            }
        }
        if nodes >= budget.nodes() {
            return Err(Spent::Nodes(budget.nodes()));
        }
        nodes *= 4;
    }
}
