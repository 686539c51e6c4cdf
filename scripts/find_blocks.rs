//! Searches for the small circuits that `synth` keeps in a table, and prints that table:
//!
//!     cargo run --release --example find_blocks > found.rs
//!     mv found.rs src/synth/blocks/found.rs
//!
//! The search is a seeded random walk. It rewires one gate at a time in a way that no output can
//! see, and deletes what falls out of use. It finds small circuits; it proves none minimal.

use std::collections::HashMap;

use fastrand::Rng;

const STEPS: usize = 300_000;
const RESTARTS: u64 = 6;
/// Random gates offered to each rewiring, which is how the walk climbs out of a local minimum.
const SPARE_GATES: usize = 6;
/// No spare gates are offered to a circuit this far above the best.
const MAX_EXCESS: usize = 5;

/// A function of up to seven inputs.
type WideTable = u128;
/// Twice a node's number, plus one if it is inverted. Inputs are the first nodes.
type Operand = usize;

#[derive(Clone, Copy)]
struct TrialGate {
    xor: bool,
    operands: [Operand; 2],
}

#[derive(Clone)]
struct Circuit {
    inputs: usize,
    gates: Vec<TrialGate>,
    outputs: Vec<Operand>,
}

fn table(f: impl Fn(usize) -> bool) -> WideTable {
    (0..128).map(|row| WideTable::from(f(row)) << row).sum()
}

fn read(nodes: &[WideTable], operand: Operand) -> WideTable {
    nodes[operand / 2] ^ (operand as WideTable & 1).wrapping_neg()
}

impl TrialGate {
    fn value(self, nodes: &[WideTable]) -> WideTable {
        let [a, b] = self.operands.map(|operand| read(nodes, operand));
        if self.xor { a ^ b } else { a & b }
    }
}

impl Circuit {
    fn nodes(&self) -> usize {
        self.inputs + self.gates.len()
    }

    fn push(&mut self, xor: bool, operands: [Operand; 2]) -> Operand {
        self.gates.push(TrialGate { xor, operands });
        2 * (self.nodes() - 1)
    }

    /// A first circuit for `rows`, by Davio expansion.
    fn expand(&mut self, rows: &[bool], known: &mut HashMap<Vec<bool>, Operand>) -> Operand {
        if let Some(&operand) = known.get(rows) {
            return operand;
        }
        let operand = if rows.iter().all(|&row| row == rows[0]) {
            self.push(true, [0, rows[0].into()])
        } else {
            let (low, high) = rows.split_at(rows.len() / 2);
            let difference: Vec<bool> = low.iter().zip(high).map(|(a, b)| a ^ b).collect();
            let variable = 2 * low.len().ilog2() as usize;
            let (low, difference) = (self.expand(low, known), self.expand(&difference, known));
            let product = self.push(false, [difference, variable]);
            self.push(true, [low, product])
        };
        known.insert(rows.to_vec(), operand);
        operand
    }

    fn size_and_depth(&self) -> (usize, usize) {
        let mut levels = vec![0; self.inputs];
        for TrialGate { operands, .. } in &self.gates {
            levels.push(1 + levels[operands[0] / 2].max(levels[operands[1] / 2]));
        }
        (self.gates.len(), levels.into_iter().max().unwrap_or(0))
    }

    fn rename(&mut self, new: impl Fn(Operand) -> Operand) {
        let operands = self.gates.iter_mut().flat_map(|gate| &mut gate.operands);
        for operand in operands.chain(&mut self.outputs) {
            *operand = new(*operand);
        }
    }

    /// Keeps the gates at these nodes, in this order.
    fn arrange(&mut self, order: &[usize]) {
        let mut place: Vec<usize> = (0..self.nodes()).collect();
        for (position, &node) in order.iter().enumerate() {
            place[node] = self.inputs + position;
        }
        let gates = order.iter().map(|node| self.gates[node - self.inputs]);
        self.gates = gates.collect();
        self.rename(|operand| 2 * place[operand / 2] + operand % 2);
    }

    fn sweep(&mut self) {
        let mut live = vec![false; self.nodes()];
        for output in &self.outputs {
            live[output / 2] = true;
        }
        for (index, gate) in self.gates.iter().enumerate().rev() {
            for operand in gate.operands {
                live[operand / 2] |= live[self.inputs + index];
            }
        }
        let order: Vec<usize> = (self.inputs..self.nodes()).filter(|&i| live[i]).collect();
        self.arrange(&order);
    }

    /// Moves `target` after every gate that does not depend on it, and returns its new node.
    fn postpone(&mut self, target: usize) -> usize {
        let mut dependent = vec![false; self.inputs];
        for gate in &self.gates {
            let reads = gate.operands.iter().any(|operand| dependent[operand / 2]);
            dependent.push(reads || dependent.len() == target);
        }
        let mut order: Vec<usize> = (self.inputs..self.nodes()).collect();
        order.sort_by_key(|&node| dependent[node]);
        self.arrange(&order);
        dependent.iter().filter(|&&reads| !reads).count()
    }

    /// One step of the walk.
    fn rewire(&mut self, inputs: &[WideTable], wanted: &[WideTable], spares: usize, rng: &mut Rng) {
        let mut pick = |count: usize| rng.u32(..count as u32) as usize;
        let usable = self.postpone(self.inputs + pick(self.gates.len()));
        self.rename(|operand| operand + if operand / 2 < usable { 0 } else { 2 * spares });
        for _ in 0..spares {
            let (xor, operands) = (pick(2) == 0, [pick(2 * usable), pick(2 * usable)]);
            let position = usable - self.inputs;
            self.gates.insert(position, TrialGate { xor, operands });
        }
        let target = usable + spares;

        // The rows that matter are those where inverting the target spoils an output.
        let mut nodes = inputs.to_vec();
        for gate in &self.gates {
            let value = gate.value(&nodes);
            nodes.push(if nodes.len() == target { !value } else { value });
        }
        let outputs = self.outputs.iter().zip(wanted);
        let care = outputs.fold(0, |care, (&y, want)| care | read(&nodes, y) ^ want);
        let value = !nodes[target];

        let fits = |table: WideTable| (table ^ value) & care == 0;
        let existing = (0..2 * usable).find(|&operand| fits(read(&nodes, operand)));
        let replacement = existing.unwrap_or_else(|| {
            let options = gates_for(&nodes[..target], value, care);
            let (gate, inverted) = options[pick(options.len())];
            self.gates[target - self.inputs] = gate;
            2 * target + usize::from(inverted)
        });
        self.rename(|l| {
            if l / 2 == target {
                replacement ^ l & 1
            } else {
                l
            }
        });
        self.sweep();
    }
}

/// Every gate on `nodes` that gives `value`, or its complement, on the rows in `care`.
fn gates_for(nodes: &[WideTable], value: WideTable, care: WideTable) -> Vec<(TrialGate, bool)> {
    let mut options = Vec::new();
    for (inverted, value) in [(false, value), (true, !value)] {
        let literals = 0..2 * nodes.len();
        let covers = |&operand: &Operand| value & care & !read(nodes, operand) == 0;
        let and_operands: Vec<Operand> = literals.clone().filter(covers).collect();
        for (xor, usable) in [(false, and_operands), (true, literals.step_by(2).collect())] {
            for (count, &a) in usable.iter().enumerate() {
                for &b in &usable[..count] {
                    let operands = [a, b];
                    let gate = TrialGate { xor, operands };
                    if (gate.value(nodes) ^ value) & care == 0 {
                        options.push((gate, inverted));
                    }
                }
            }
        }
    }
    options
}

fn search(inputs: usize, wanted: &[WideTable], seed: u64) -> Circuit {
    let mut circuit = Circuit {
        inputs,
        gates: Vec::new(),
        outputs: Vec::new(),
    };
    for table in wanted {
        let rows: Vec<bool> = (0..1 << inputs).map(|row| table >> row & 1 == 1).collect();
        let output = circuit.expand(&rows, &mut HashMap::new());
        circuit.outputs.push(output);
    }
    let variables: Vec<WideTable> = (0..inputs).map(|i| table(|row| bit(row, i))).collect();
    let mut rng = Rng::with_seed(seed);
    let mut best = circuit.clone();
    for _ in 0..STEPS {
        let may_grow = circuit.gates.len() < best.gates.len() + MAX_EXCESS;
        let spares = if may_grow { SPARE_GATES } else { 0 };
        circuit.rewire(&variables, wanted, spares, &mut rng);
        if circuit.size_and_depth() < best.size_and_depth() {
            best = circuit.clone();
        }
    }
    best
}

fn print_block(name: &str, about: &str, inputs: usize, wanted: &[WideTable]) {
    let found = (0..RESTARTS).map(|seed| search(inputs, wanted, seed));
    let best = found
        .min_by_key(Circuit::size_and_depth)
        .expect("a restart");
    let (size, depth) = best.size_and_depth();
    println!("\n/// {about}: {size} gates in {depth} levels.\n#[rustfmt::skip]");
    println!("pub(crate) const {name}: Block = Block {{\n    inputs: {inputs},\n    gates: &[");
    for line in best.gates.chunks(6) {
        let gates = line.iter().map(
            |&TrialGate {
                 xor,
                 operands: [a, b],
             }| { format!("{}({a}, {b}),", if xor { "Xor" } else { "And" }) },
        );
        println!("        {}", gates.collect::<Vec<_>>().join(" "));
    }
    println!("    ],\n    outputs: &{:?},\n}};", best.outputs);
}

fn bit(row: usize, input: usize) -> bool {
    row >> input & 1 == 1
}

/// The value of a digit for each setting of its nets, as `synth::Digit` defines them.
type DigitValues = &'static [usize];
const BIT: DigitValues = &[0, 1];
const PAIR: DigitValues = &[0, 2, 1, 1];
const TRIPLE: DigitValues = &[0, 3, 2, 1];

fn count(digits: &[DigitValues], mut row: usize) -> usize {
    let mut total = 0;
    for values in digits {
        total += values[row % values.len()];
        row /= values.len();
    }
    total
}

fn main() {
    println!("//! Written by `scripts/find_blocks.rs`; run that again to change it.\n");
    println!("use super::Block;\nuse super::Op::{{And, Xor}};");

    let majorities: [(&str, &str, &[DigitValues]); 4] = [
        ("MAJORITY_4", "two pairs", &[PAIR, PAIR]),
        ("MAJORITY_5", "a triple and a pair", &[TRIPLE, PAIR]),
        (
            "MAJORITY_6",
            "two bits and two pairs",
            &[BIT, BIT, PAIR, PAIR],
        ),
        (
            "MAJORITY_7",
            "a triple and two pairs",
            &[TRIPLE, PAIR, PAIR],
        ),
    ];
    for (name, about, digits) in majorities {
        let inputs = digits.iter().map(|d| d.len().ilog2() as usize).sum();
        let most: usize = digits.iter().flat_map(|values| values.iter().max()).sum();
        let majority = table(|row| count(digits, row) > most / 2);
        print_block(
            name,
            &format!("The majority of {about}"),
            inputs,
            &[majority],
        );
    }

    let halved = |row| count(&[TRIPLE, PAIR], row).div_ceil(2);
    let nets = [
        table(|row| halved(row) % 2 == 1),
        table(|row| halved(row) % 3 != 0),
    ];
    let about = "Half of a triple and a pair, rounded up, as a triple";
    print_block("HALVE_UP", about, 4, &nets);

    let [x1, z1, z2, z3] = [0, 1, 2, 3].map(|input| table(|row| bit(row, input)));
    let (g, h) = (z1 ^ z2 ^ (x1 & (z1 ^ z3)), z1 ^ z3 ^ (x1 & z2));
    let about = "From X1, Z1, Z2 and Z3, the half g of f5 and its difference g + h";
    print_block("F5_HALVES", about, 4, &[g, g ^ h]);
}
