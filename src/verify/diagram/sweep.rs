//! Comparing a circuit with its definition, from the last input to the first.
//!
//! A case is a pair of what is left of the circuit and of the definition once some inputs are
//! set. Equal cases merge. The circuit is right exactly if every case ends as equal constants.

use rustc_hash::FxHashSet;

use super::bdd::{Edge, Manager};
use super::budget::{ProofBudget, Spent};
use super::placement::Placement;
use crate::netlist::{Cell, Net};

/// Case `i` is the pair of `actual[i]`, in `circuit`, and `expected[i]`, in `definition`.
pub(super) struct Sweep<'a> {
    placement: &'a Placement<'a>,
    circuit: Manager,
    definition: &'a Manager,
    actual: Vec<Edge>,
    expected: Vec<Edge>,
    /// The trail for a counterexample. For each input set so far, it gives each new case the index
    /// of the case that it came from, doubled, plus the input's value.
    origins: Vec<(Net, Vec<u32>)>,
    origin_count: usize,
    budget: ProofBudget,
}

/// How the circuit's side becomes a function of the inputs.
#[derive(Clone, Copy, Debug)]
pub(super) enum Direction {
    /// Starts from the output as a variable, and replaces each cell in turn by its function.
    /// No inner net gets a diagram of its own, which in a wide adder tree would be huge.
    Backward,
    /// Builds every net's diagram first. This suffers less where logic has been duplicated.
    Forward,
}

impl<'a> Sweep<'a> {
    pub(super) fn new(
        placement: &'a Placement,
        definition: &'a Manager,
        expected: Edge,
        budget: ProofBudget,
    ) -> Self {
        Self {
            placement,
            circuit: Manager::new(budget),
            definition,
            actual: Vec::new(),
            expected: vec![expected],
            origins: Vec::new(),
            origin_count: 0,
            budget,
        }
    }

    /// An input on which the two sides differ, if there is one.
    pub(super) fn run(mut self, direction: Direction) -> Result<Option<Vec<bool>>, Spent> {
        let (placement, netlist) = (self.placement, self.placement.netlist);
        self.actual = vec![match direction {
            Direction::Backward => self.circuit.variable(placement.level(netlist.output()))?,
            Direction::Forward => self.build_output()?,
        }];
        for group in placement.groups.iter().rev() {
            match (netlist.cell(group[0]), direction) {
                (Cell::Input, _) => self.split(group[0])?,
                (_, Direction::Backward) => self.substitute(group)?,
                (_, Direction::Forward) => {}
            }
        }
        // Edges of two managers can be compared only if they are constants.
        let mut sides = self.actual.iter().chain(&self.expected);
        let is_constant = |side: &Edge| [Edge::ZERO, Edge::ONE].contains(side);
        assert!(sides.all(is_constant), "every variable has been set");
        Ok(self.witness())
    }

    /// The function of a cell whose fanins are `pins`, or the variable of an input.
    fn function(&mut self, net: Net, pins: &[Edge]) -> Result<Edge, Spent> {
        match self.placement.netlist.cell(net).table() {
            Some(table) => self.circuit.tabulate(pins, |row| table >> row & 1 == 1),
            None => self.circuit.variable(self.placement.level(net)),
        }
    }

    fn build_output(&mut self) -> Result<Edge, Spent> {
        let (placement, netlist) = (self.placement, self.placement.netlist);
        let last_reader = |net| netlist.fanouts(net).map(|next| placement.level(next)).max();
        let last_readers: Vec<_> = netlist.nets().map(last_reader).collect();
        let mut functions = vec![Edge::ZERO; netlist.len()];
        for &net in placement.groups.iter().flatten() {
            self.circuit.collect_garbage(&mut functions);
            let fanins = netlist.fanins(net);
            let pins: Vec<_> = fanins.iter().map(|pin| functions[pin.index()]).collect();
            functions[net.index()] = self.function(net, &pins)?;
            for fanin in fanins {
                if last_readers[fanin.index()] == Some(placement.level(net)) {
                    functions[fanin.index()] = Edge::ZERO;
                }
            }
        }
        Ok(functions[netlist.output().index()])
    }

    /// Replaces the variables of `cells`, the highest left, by what the cells compute.
    fn substitute(&mut self, cells: &[Net]) -> Result<(), Spent> {
        self.circuit.collect_garbage(&mut self.actual);
        let placement = self.placement;
        let first = placement.level(cells[0]);
        let mut functions = Vec::new();
        for &net in cells {
            let fanins = placement.netlist.fanins(net).into_iter();
            let pins = fanins.map(|fanin| match placement.level(fanin) {
                level if level < first => self.circuit.variable(level),
                level => Ok(functions[(level - first) as usize]),
            });
            let pins: Vec<_> = pins.collect::<Result<_, _>>()?;
            functions.push(self.function(net, &pins)?);
        }
        self.circuit.compose(&mut self.actual, first, &functions)
    }

    /// Makes two cases of each, for the two values of `input`, the highest variable left.
    fn split(&mut self, input: Net) -> Result<(), Spent> {
        let level = self.placement.level(input);
        let (mut cases, mut origins) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        for (case, (&actual, &expected)) in (0..).zip(self.actual.iter().zip(&self.expected)) {
            let actual = self.circuit.cofactors(actual, level);
            let expected = self.definition.cofactors(expected, level);
            for (value, (actual, expected)) in (0..).zip(actual.into_iter().zip(expected)) {
                // Complementing both sides changes no comparison.
                let flip = expected.is_complemented();
                let pair = (actual.complement_if(flip), expected.complement_if(flip));
                if seen.insert(pair) {
                    cases.push(pair);
                    origins.push(2 * case + value);
                }
            }
        }
        (self.actual, self.expected) = cases.into_iter().unzip();
        self.origin_count += origins.len();
        self.origins.push((input, origins));
        self.budget.check_nodes(self.origin_count)?;
        self.budget.check_time()
    }

    /// Once every input is set, the values that led to a case whose two sides differ.
    fn witness(&self) -> Option<Vec<bool>> {
        let mut case = (self.actual.iter().zip(&self.expected)).position(|(a, e)| a != e)?;
        let mut x = vec![false; self.origins.len()];
        for (input, origins) in self.origins.iter().rev() {
            x[input.index()] = origins[case] % 2 == 1;
            case = origins[case] as usize / 2;
        }
        Some(x)
    }
}
