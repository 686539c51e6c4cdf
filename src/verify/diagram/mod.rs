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
    let directions = [Direction::Backward, Direction::Forward];
    find_in_turns(netlist, construction, &directions, budget)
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
