//! The cheapest way to put things before or after a cut, found by a maximum flow.

use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::dinics;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::EdgeRef;

/// More than all charges together.
const FORBIDDEN: u64 = 1 << 40;

/// Something that lies either before the cut or after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Side(u32);

impl Side {
    pub(crate) const BEFORE: Self = Self(0);
    pub(crate) const AFTER: Self = Self(1);

    fn node(self) -> NodeIndex {
        NodeIndex::new(self.0 as usize)
    }
}

/// Which of several equally cheap cuts to take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    Earliest,
    Latest,
}

/// Choices of side, with rules and charges. An edge is paid for if it leads from before to after.
pub(crate) struct MinCut(DiGraph<(), u64>);

impl MinCut {
    pub(crate) fn new() -> Self {
        let mut cut = Self(DiGraph::new());
        assert!([cut.choice(), cut.choice()] == [Side::BEFORE, Side::AFTER]);
        cut
    }

    pub(crate) fn choice(&mut self) -> Side {
        Side(self.0.add_node(()).index() as u32)
    }

    fn edge(&mut self, from: Side, to: Side, cost: u64) {
        if from != to && from != Side::AFTER && to != Side::BEFORE {
            self.0.add_edge(from.node(), to.node(), cost);
        }
    }

    /// `later` may lie before the cut only if `earlier` does.
    pub(crate) fn order(&mut self, earlier: Side, later: Side) {
        self.edge(later, earlier, FORBIDDEN);
    }

    /// Charges `cost` once if any of `drivers` lies before the cut and any of `readers` after it.
    pub(crate) fn charge(&mut self, drivers: &[Side], readers: &[Side], cost: u64) {
        // One choice stands for a whole group, and lies where its worst member does.
        let mut group = |members: &[Side], worst: Side| {
            let is_open = |side: &&Side| side.0 > Side::AFTER.0;
            let open: Vec<Side> = members.iter().filter(is_open).copied().collect();
            match open[..] {
                _ if members.contains(&worst) => worst,
                [] => Side(1 - worst.0),
                [only] => only,
                _ => {
                    let whole = self.choice();
                    for member in open {
                        match worst == Side::BEFORE {
                            true => self.order(whole, member),
                            false => self.order(member, whole),
                        }
                    }
                    whole
                }
            }
        };
        let (from, to) = (group(drivers, Side::BEFORE), group(readers, Side::AFTER));
        if (from, to) != (Side::BEFORE, Side::AFTER) {
            self.edge(from, to, cost);
        }
    }

    /// Whether each choice lies before the cheapest cut.
    pub(crate) fn solve(self, tie: Tie) -> impl Fn(Side) -> bool {
        let graph = self.0;
        let (_, flows) = dinics(&graph, Side::BEFORE.node(), Side::AFTER.node());
        // What more flow could still reach from the start lies before every cheapest cut, and what
        // could still pass flow on to the end lies after every one.
        let (start, onwards) = match tie {
            Tie::Earliest => (Side::BEFORE, Outgoing),
            Tie::Latest => (Side::AFTER, Incoming),
        };
        let mut reached = vec![false; graph.node_count()];
        let mut unvisited = vec![start.node()];
        while let Some(node) = unvisited.pop() {
            if std::mem::replace(&mut reached[node.index()], true) {
                continue;
            }
            let edges = graph.edges_directed(node, onwards);
            let unfilled = edges.filter(|edge| flows[edge.id().index()] < *edge.weight());
            let edges = graph.edges_directed(node, onwards.opposite());
            let reversible = edges.filter(|edge| flows[edge.id().index()] > 0);
            let ends = (unfilled.chain(reversible)).flat_map(|it| [it.source(), it.target()]);
            unvisited.extend(ends.filter(|end| !reached[end.index()]));
        }
        move |side| reached[side.node().index()] == (tie == Tie::Earliest)
    }
}
