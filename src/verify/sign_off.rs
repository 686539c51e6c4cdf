//! Checking a netlist that somebody else built, and so comes with no hints.

use super::diagram::{self, Budget};
use super::{Outcome, Verdict, simulate};
use crate::construction::Construction;
use crate::netlist::{Netlist, Simulator};

/// Simulates a combinational netlist, then tries to prove it within `budget`.
pub(crate) fn sign_off(netlist: &Netlist, construction: &Construction, budget: Budget) -> Outcome {
    let sampled = simulate(netlist, construction);
    if sampled.verdict != Verdict::Sampled {
        return sampled;
    }
    match diagram::find_difference(netlist, construction, budget) {
        Ok(None) => Outcome::new(Verdict::Proved, "decision diagrams agree on every input"),
        Ok(Some(x)) if Simulator::new(netlist).evaluate(&x) != construction.evaluate(&x) => {
            let method = "decision diagrams show that the circuit differs from the definition";
            Outcome::refuted(method, x)
        }
        Ok(Some(_)) => sampled.unproved(
            "decision diagrams found a difference that simulation denies, which is a bug in bfhdl",
        ),
        Err(spent) => sampled.unproved(spent),
    }
}
