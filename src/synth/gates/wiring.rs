//! Chooses which wire goes to which pin of a tree of full adders.
//!
//! The adders of each column are fixed in number. They are first wired greedily, earliest three
//! wires first. Seeded swaps then shorten the critical path, and next, at that depth, bring
//! together carries whose adders can fuse and save a gate.

use fastrand::Rng;

use crate::synth::digit::ByArrival;

/// Adder evaluations that the swaps may spend, whatever the size.
const EFFORT: usize = 1_500_000;
/// A further cap on swaps, since a small tree soon stops improving.
const SWAPS_PER_ADDER: usize = 600;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Wire {
    Constant(bool),
    /// An input of the majority, or the carry of that adder of the column before.
    Incoming(usize),
    /// The sum of an earlier adder of this column.
    Sum(usize),
}

/// A full adder's inputs: the two that are XORed first, then the quick one, a gate nearer the outputs.
pub(super) type Adder = [Wire; 3];

/// The adders of each column. The last of a column has no sum.
#[derive(Clone)]
pub(in crate::synth) struct Wiring {
    pub(super) columns: Vec<Vec<Adder>>,
}

/// The level at which a wire settles, and how many paths are that long. Counting the paths lets the
/// search see progress before the last critical path is gone.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Arrival(u32, u32);

impl Arrival {
    fn after(self, gates: u32) -> Self {
        Self(self.0 + gates, self.1)
    }

    fn and(self, other: Self) -> Self {
        match self.0 == other.0 {
            true => Self(self.0, self.1.saturating_add(other.1)),
            false => self.max(other),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Timing {
    sum: Arrival,
    carry: Arrival,
}

#[derive(Clone, Copy)]
struct Estimate {
    arrival: Arrival,
    /// Good only for comparing two wirings of one tree.
    gates: i32,
}

fn is_constant(wire: &Wire) -> bool {
    matches!(wire, Wire::Constant(_))
}

/// The adders of `before` whose carries meet in the first two pins of `adder`, if the sum of one
/// feeds the other. Such adders fuse into one block that gives their carries as a pair.
pub(super) fn fused(before: &[Adder], adder: &Adder) -> Option<(usize, usize)> {
    let [Wire::Incoming(a), Wire::Incoming(b), _] = *adder else {
        return None;
    };
    let (first, second) = (a.min(b), a.max(b));
    let (feeder, fed) = (before.get(first)?, before.get(second)?);
    let constants = |adder: &Adder| adder.iter().filter(|wire| is_constant(wire)).count();
    let saves = fed.contains(&Wire::Sum(first)) && constants(fed) == 0 && constants(feeder) != 1;
    saves.then_some((first, second))
}

/// When an adder's outputs settle, and its gates. A constant pin has no arrival.
fn time_adder(pins: [Option<Arrival>; 3], has_sum: bool) -> (Timing, i32) {
    let both = |arrival| Timing {
        sum: arrival,
        carry: arrival,
    };
    match pins {
        [Some(a), Some(b), Some(quick)] => {
            let timing = Timing {
                sum: a.and(b).after(1).and(quick).after(1),
                carry: a.and(b).after(1).and(quick).after(2),
            };
            (timing, 4 + i32::from(has_sum))
        }
        [Some(a), Some(b), None] | [Some(a), None, Some(b)] | [None, Some(a), Some(b)] => {
            (both(a.and(b).after(1)), 1 + i32::from(has_sum))
        }
        [a, b, c] => (both(a.or(b).or(c).unwrap_or_default()), 0),
    }
}

fn arrival(wire: Wire, before: &[Timing], column: &[Timing]) -> Option<Arrival> {
    match wire {
        Wire::Constant(_) => None,
        Wire::Incoming(index) => Some(before.get(index).map_or(Arrival(0, 1), |it| it.carry)),
        Wire::Sum(index) => Some(column[index].sum),
    }
}

impl Wiring {
    /// The tree for a majority of `inputs` bits.
    pub(in crate::synth) fn new(inputs: usize) -> Self {
        let mut wiring = Self::greedy(inputs);
        let adders: usize = wiring.columns.iter().map(Vec::len).sum();
        if let Some(affordable) = EFFORT.checked_div(adders) {
            let swaps = affordable.min(SWAPS_PER_ADDER * adders);
            let mut rng = Rng::with_seed(1);
            wiring.improve(swaps / 3, &mut rng, |it| {
                (it.arrival.0, it.arrival.1.into())
            });
            wiring.improve(swaps - swaps / 3, &mut rng, |it| {
                (it.arrival.0, it.gates.into())
            });
        }
        wiring
    }

    fn greedy(inputs: usize) -> Self {
        let mut columns = Vec::new();
        let (mut height, mut before) = (inputs, Vec::new());
        while height > 1 {
            let mut wires = ByArrival::default();
            let odd_threshold = (height / 2).is_multiple_of(2);
            if odd_threshold {
                wires.push(0, Wire::Constant(true));
            }
            if (height + wires.len()).is_multiple_of(2) {
                wires.push(0, Wire::Constant(false));
            }
            for wire in (0..height).map(Wire::Incoming) {
                wires.push(arrival(wire, &before, &[]).map_or(0, |at| at.0), wire);
            }
            let (mut adders, mut timings) = (Vec::new(), Vec::new());
            while let [Some(a), Some(b), Some(c)] = [(); 3].map(|()| wires.pop()) {
                let pins = [a, b, c].map(|wire| arrival(wire, &before, &timings));
                let (timing, _) = time_adder(pins, true);
                wires.push(timing.sum.0, Wire::Sum(adders.len()));
                adders.push([a, b, c]);
                timings.push(timing);
            }
            (height, before) = (adders.len(), timings);
            columns.push(adders);
        }
        Self { columns }
    }

    fn estimate(&self, [before, timings]: &mut [Vec<Timing>; 2]) -> Estimate {
        let mut gates = 0;
        let mut adders_before: &[Adder] = &[];
        timings.clear();
        for adders in &self.columns {
            std::mem::swap(before, timings);
            timings.clear();
            for (index, adder) in adders.iter().enumerate() {
                let pins = adder.map(|wire| arrival(wire, before, timings));
                let (timing, cost) = time_adder(pins, index + 1 < adders.len());
                timings.push(timing);
                gates += cost;
                if let Some((first, _)) = fused(adders_before, adder) {
                    gates -= 1 + i32::from(adders_before[first].iter().any(is_constant));
                }
            }
            adders_before = adders;
        }
        let arrival = timings[0].carry;
        Estimate { arrival, gates }
    }

    /// Keeps each swap that leaves `badness` no higher.
    fn improve(&mut self, swaps: usize, rng: &mut Rng, badness: fn(Estimate) -> (u32, i64)) {
        let mut scratch = [Vec::new(), Vec::new()];
        let mut least = badness(self.estimate(&mut scratch));
        for _ in 0..swaps {
            let Some((column, a, b)) = self.propose(rng) else {
                continue;
            };
            self.columns[column].as_flattened_mut().swap(a, b);
            match badness(self.estimate(&mut scratch)) {
                now if now <= least => least = now,
                _ => self.columns[column].as_flattened_mut().swap(a, b),
            }
        }
    }

    /// A column and two of its pins whose wires can trade places.
    fn propose(&self, rng: &mut Rng) -> Option<(usize, usize, usize)> {
        let mut pick = |count: usize| rng.u32(..count as u32) as usize;
        // Half of all adders are in the first column, a quarter in the second, and so on.
        let column = pick(self.columns.len()).min(pick(self.columns.len() + 2));
        let pins = self.columns[column].as_flattened();
        let a = pick(pins.len());
        let b = match self.partner(column, a) {
            Some(partner) if pick(2) == 0 => partner,
            _ => (a + pick(25)).checked_sub(12).filter(|&b| b < pins.len())?,
        };
        let fits = |wire: Wire, pin: usize| !matches!(wire, Wire::Sum(from) if from >= pin / 3);
        (a != b && fits(pins[a], b) && fits(pins[b], a)).then_some((column, a, b))
    }

    /// The pin whose wire, if moved to `pin`, would fuse with the wire beside it.
    fn partner(&self, column: usize, pin: usize) -> Option<usize> {
        let before = &self.columns[column.checked_sub(1)?];
        let pins = self.columns[column].as_flattened();
        let beside = pins[pin - pin % 3 + usize::from(pin.is_multiple_of(3))];
        let fuses = |&wire: &Wire| fused(before, &[beside, wire, wire]).is_some();
        pins.iter().position(fuses)
    }
}
