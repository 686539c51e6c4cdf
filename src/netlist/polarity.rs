//! Folds inverters into gates, by making each node either upright or inverted.
//!
//! XORs and LUTs absorb any choice. An AND becomes an OR when it and both its operands are
//! inverted, so it ties their polarities together, and an inverter is left only where those ties
//! contradict each other. The freedom that remains goes to avoiding XNORs, which some tools count
//! as an XOR and an inverter.

use petgraph::unionfind::UnionFind;

use super::builder::{Node, Operation};
use super::{Net, Signal};

/// Rounds of [`avoid_xnors`]. More gain almost nothing.
const PASSES: usize = 8;

/// Sets of signals that must all be on nets as they are, or all be on nets inverted.
struct Ties {
    sets: UnionFind<u32>,
    has_inverter: Vec<bool>,
}

impl Ties {
    /// A signal that is known to be on its net as it is, for others to be tied to.
    fn upright() -> Signal {
        Signal::input(0)
    }

    fn key(signal: Signal) -> Option<u32> {
        Some(2 * signal.net()?.index() as u32 + u32::from(signal.is_inverted()))
    }

    /// Ties `signal` to `anchor`, or else gives it an inverter, which serves all its readers.
    fn tie(&mut self, signal: Signal, anchor: Signal) {
        let (Some(a), Some(b)) = (Self::key(signal), Self::key(anchor)) else {
            return;
        };
        let has_inverter = &mut self.has_inverter[a as usize / 2];
        *has_inverter |= self.sets.find_mut(a) == self.sets.find_mut(b ^ 1);
        if !*has_inverter {
            self.sets.union(a, b);
            self.sets.union(a ^ 1, b ^ 1);
        }
    }
}

/// For each node, whether its net carries the complement.
pub(super) fn choose_polarities(nodes: &[Node], live: &[bool], outputs: &[Signal]) -> Vec<bool> {
    let mut ties = Ties {
        sets: UnionFind::new(2 * nodes.len()),
        has_inverter: vec![false; nodes.len()],
    };
    let signals = || (0..nodes.len()).map(|index| Signal::from(Net::new(index)));
    for (node, signal) in nodes.iter().zip(signals()) {
        if matches!(node.operation, Operation::Input | Operation::Verbatim(..)) {
            ties.tie(signal, Ties::upright());
        }
    }
    for &output in outputs {
        ties.tie(output, Ties::upright());
    }
    for ((node, signal), _) in nodes.iter().zip(signals()).zip(live).filter(|it| *it.1) {
        let (operands, anchor) = match node.operation {
            Operation::And(operands) => (operands, signal),
            Operation::Verbatim(_, operands) => (operands, Ties::upright()),
            _ => continue,
        };
        for operand in operands {
            ties.tie(operand, anchor);
        }
    }
    // A group is a set of nodes that can only be inverted all together.
    let place = |node: usize| {
        let [upright, inverted] = [0, 1].map(|bit| ties.sets.find_mut(2 * node as u32 + bit));
        (upright.min(inverted) as usize / 2, upright > inverted)
    };
    let (group_of, mut inverted): (Vec<usize>, Vec<bool>) = (0..nodes.len()).map(place).unzip();
    let mut flipped = vec![false; nodes.len()];
    flipped[group_of[0]] = inverted[0];

    // Each pin of each XOR, by its group; then whether each XOR is an XNOR as things stand.
    let (mut pins, mut is_xnor) = (Vec::new(), Vec::new());
    for (index, node) in nodes.iter().enumerate().filter(|it| live[it.0]) {
        if let Operation::Xor(_) = node.operation {
            let ends = || {
                node.operation
                    .reads()
                    .into_iter()
                    .map(Net::index)
                    .chain([index])
            };
            pins.extend(ends().map(|end| (group_of[end], is_xnor.len())));
            is_xnor.push(ends().fold(false, |odd, end| {
                odd ^ inverted[end] ^ flipped[group_of[end]]
            }));
        }
    }
    pins.retain(|&(group, _)| group != group_of[0]);
    pins.sort_unstable();
    avoid_xnors(&pins, &mut is_xnor, &mut flipped);
    for (inverted, group) in inverted.iter_mut().zip(group_of) {
        *inverted ^= flipped[group];
    }
    inverted
}

/// Flips each group whose flip makes no more XNORs than it removes. A flip that gains nothing
/// still moves an XNOR along its path, where it may meet another and cancel.
fn avoid_xnors(pins: &[(usize, usize)], is_xnor: &mut [bool], flipped: &mut [bool]) {
    for _ in 0..PASSES {
        for group in pins.chunk_by(|a, b| a.0 == b.0) {
            let mut toggle = || {
                let changes = group.iter().map(|&(_, gate)| {
                    is_xnor[gate] ^= true;
                    if is_xnor[gate] { 1 } else { -1 }
                });
                changes.sum::<i64>()
            };
            if toggle() > 0 {
                toggle();
            } else {
                flipped[group[0].0] ^= true;
            }
        }
    }
}
