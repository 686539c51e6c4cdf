//! What the circuits cost, and that every one of them is proved.

mod area;
mod costs;
mod heaps;
mod pipelines;
mod sweeps;

use super::synthesize;
use crate::construction::{Construction, Family, Parameters};
use crate::netlist::{Cost, Netlist};
use crate::options::{CircuitOptions, Goal, Target};
use crate::verify::proof::prove;

fn function(family: Family, n: usize, m: usize) -> Option<Construction> {
    Parameters::new(family).n(n).m(m).build().ok()
}

fn majority(n: usize) -> Construction {
    Parameters::new(Family::Maj).n(n).build().unwrap()
}

#[track_caller]
fn proved(function: &Construction, goal: Goal, target: Target, stages: usize) -> Netlist {
    let options = CircuitOptions::new(goal, target, stages).unwrap();
    let netlist = synthesize(function, options);
    let context = || [function.args(), options.args()].concat().join(" ");
    assert_eq!(prove(&netlist, function), Ok(()), "{}", context());
    let widest = netlist.nets().map(|net| netlist.fanins(net).len()).max();
    assert!(
        widest <= Some(target.lut_inputs().unwrap_or(2)),
        "{}",
        context()
    );
    netlist
}

#[track_caller]
fn cost(function: &Construction, goal: Goal, target: Target) -> Cost {
    proved(function, goal, target, 0).cost()
}
