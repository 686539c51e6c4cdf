//! The order of the inputs. A poor one costs time and never changes a verdict.

use std::cmp::Reverse;

use crate::construction::Layout;
use crate::netlist::{Net, Netlist};

/// Every input once, in the order of `x`, except that U follows the circuit's counter and each
/// bit of V follows its partner in U.
pub(super) fn inputs(netlist: &Netlist, layout: &Layout) -> Vec<usize> {
    let core = &layout.core;
    let mut partner = vec![None; netlist.inputs()];
    for (u, v) in core.products() {
        partner[u] = Some(v);
    }
    let mut order: Vec<_> = (0..core.u.start).collect();
    for u in as_counted(netlist, layout) {
        order.push(u);
        order.extend(partner[u]);
    }
    order.extend(order.len()..netlist.inputs());
    order
}

/// U as a depth-first walk meets it in the logic that reads nothing else, deepest nets first.
/// That keeps together the bits that an adder tree sums together.
fn as_counted(netlist: &Netlist, layout: &Layout) -> Vec<usize> {
    let u = &layout.core.u;
    let mut depths: Vec<Option<u32>> = Vec::with_capacity(netlist.len());
    for net in netlist.nets() {
        depths.push(match net.index() < netlist.inputs() {
            true => u.contains(&net.index()).then_some(0),
            false => (netlist.fanins(net).iter()).try_fold(1, |depth, fanin| {
                Some(depth.max(depths[fanin.index()]? + 1))
            }),
        });
    }
    let shallowest_first = |net: &Net| (depths[net.index()], Reverse(*net));
    let of_u_alone = |net: &Net| depths[net.index()].is_some();
    let mut stack: Vec<_> = netlist.nets().filter(of_u_alone).collect();
    stack.sort_by_key(shallowest_first);

    let (mut order, mut seen) = (Vec::new(), vec![false; netlist.len()]);
    while let Some(net) = stack.pop() {
        if !std::mem::replace(&mut seen[net.index()], true) {
            order.extend(u.contains(&net.index()).then_some(net.index()));
            let mut fanins = netlist.fanins(net);
            fanins.sort_by_key(shallowest_first);
            stack.extend(fanins);
        }
    }
    order
}
