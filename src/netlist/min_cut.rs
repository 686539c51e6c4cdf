//! The cheapest way to put things before or after a cut, found by a maximum flow.

use super::max_flow::FlowNetwork;

/// More than all charges together.
const FORBIDDEN: u64 = 1 << 40;

/// Something that lies either before the cut or after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Side(u32);

impl Side {
    pub(crate) const BEFORE: Self = Self(0);
    pub(crate) const AFTER: Self = Self(1);
}

/// Which of several equally cheap cuts to take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tie {
    Earliest,
    Latest,
}

/// Choices of side, with rules and charges. An edge is paid for if it leads from before to after.
pub(crate) struct MinCut {
    choices: u32,
    edges: Vec<(Side, Side, u64)>,
}

impl MinCut {
    pub(crate) fn new() -> Self {
        Self {
            choices: Side::AFTER.0 + 1,
            edges: Vec::new(),
        }
    }

    pub(crate) fn choice(&mut self) -> Side {
        self.choices += 1;
        Side(self.choices - 1)
    }

    fn edge(&mut self, from: Side, to: Side, cost: u64) {
        if from != to && from != Side::AFTER && to != Side::BEFORE {
            self.edges.push((from, to, cost));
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
        // What could still pass flow on to the sink lies on its side of every cheapest cut. For the
        // earliest cut, the flow runs backwards.
        let is_forwards = tie == Tie::Latest;
        let directed = |(from, to)| if is_forwards { (from, to) } else { (to, from) };
        let edges = self.edges.iter().map(|&(from, to, cost)| {
            let (from, to) = directed((from.0, to.0));
            (from, to, cost)
        });
        let (source, sink) = directed((Side::BEFORE.0, Side::AFTER.0));
        let reaches_sink = FlowNetwork::new(self.choices, edges).sink_side(source, sink);
        move |side| reaches_sink[side.0 as usize] != is_forwards
    }
}
