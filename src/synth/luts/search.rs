//! Chooses the counters of a majority by beam search, one level and one column at a time.
//!
//! Tall columns take the most efficient counter in bulk, so the search's cost grows only with the
//! number of columns and levels. It is a heuristic: nothing here proves a tree optimal.

use std::collections::BTreeMap;
use std::rc::Rc;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::gpc::{Gpc, GpcShape, GpcStyle};
use super::heap::{Arrivals, BitHeap};
use super::profile::HeapProfile;
use crate::options::{Goal, Target};

const FULL_BEAM: usize = 60;
const QUICK_BEAM: usize = 8;
/// Counters chosen one by one in a column and level, beyond those placed in bulk.
const SINGLE_COUNTERS: usize = 3;
/// How long the search goes on after its first tree, looking for a smaller one.
const SPARE_LEVELS: u32 = 4;

/// Counters, in order, that leave few enough nets for one LUT to read.
#[derive(Clone)]
pub(in crate::synth) struct CompressorTree {
    /// Each with the number of times it is used.
    pub(super) counters: Vec<(Gpc, u32)>,
    /// The threshold before any counter has added a constant.
    pub(super) threshold: u32,
    /// The lowest columns, whose bits cannot change the answer.
    pub(super) idle_columns: usize,
    pub(super) luts: u32,
    pub(super) levels: u32,
    /// The nets that are left.
    pub(super) width: u32,
}

/// How a heap is scored, in hundredths of a LUT.
#[derive(Clone, Copy)]
struct Taste {
    /// What a bit of the lowest column costs beyond the LUTs that will remove it.
    haste: u64,
    /// The percentage of that which the next column up costs.
    decay: u64,
    /// What is saved by closing a column later than this heap did.
    patience: u64,
}

const TASTES: [(u64, u64, u64); 6] = [
    (2, 90, 150),
    (10, 85, 120),
    (30, 85, 50),
    (60, 80, 0),
    (100, 90, 0),
    (200, 75, 0),
];

/// How long a search may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::synth) enum SearchEffort {
    /// A narrow beam, for when there are hundreds of heaps to search from.
    Quick,
    Full,
}

/// The compressor trees worth building for a majority of `inputs`, most promising first.
pub(in crate::synth) fn compressor_trees(
    inputs: usize,
    target: Target,
    goal: Goal,
) -> Vec<CompressorTree> {
    let profile = HeapProfile::majority(inputs);
    compressor_trees_from(&profile, target, goal, SearchEffort::Full)
}

/// The compressor trees worth building on `profile`: at least one, and the most promising first.
pub(in crate::synth) fn compressor_trees_from(
    profile: &HeapProfile,
    target: Target,
    goal: Goal,
    effort: SearchEffort,
) -> Vec<CompressorTree> {
    let lut_inputs = target.lut_inputs().expect("the target has LUTs");
    let search = |beam: usize| -> Vec<CompressorTree> {
        let with_taste = |&(haste, decay, patience): &(u64, u64, u64)| {
            let taste = Taste {
                haste,
                decay,
                patience,
            };
            BeamSearch::new(profile, lut_inputs as u32, taste, beam).run()
        };
        TASTES.par_iter().flat_map_iter(with_taste).collect()
    };
    let beam = match effort {
        SearchEffort::Quick => QUICK_BEAM,
        SearchEffort::Full => FULL_BEAM,
    };
    // A narrow beam can fill up with heaps that lead nowhere.
    let mut widening = (0..6).map(|doublings| search(beam << doublings));
    let mut found = (widening.find(|found| !found.is_empty())).expect("adders finish any heap");
    // A pin left free in the last LUT takes a term of the output's sum.
    let pins = |it: &CompressorTree| it.luts * (lut_inputs as u32 - 1) + it.width;
    found.sort_by_key(|it| (pins(it), it.levels, it.width));
    let least = found[0].luts;
    let mut front: Vec<CompressorTree> = Vec::new();
    for tree in found {
        let sooner = |it: &CompressorTree| (tree.levels, tree.width) < (it.levels, it.width);
        // Depth may cost an eighth more.
        if front.last().is_none_or(sooner) && tree.luts <= least + least / 8 + 3 {
            front.push(tree);
        }
    }
    if goal == Goal::Depth {
        front.reverse();
    }
    front.truncate(4);
    front
}

/// The counters chosen so far, last first.
struct Trail {
    step: (Gpc, u32),
    before: Option<Rc<Trail>>,
}

#[derive(Clone)]
struct PartialTree {
    heap: BitHeap,
    luts: u32,
    trail: Option<Rc<Trail>>,
}

impl PartialTree {
    fn then(&self, counter: Gpc, times: u32) -> Self {
        let mut heap = self.heap.clone();
        heap.apply(&counter, times);
        let (step, before) = ((counter, times), self.trail.clone());
        Self {
            heap,
            luts: self.luts + counter.luts() * times,
            trail: Some(Rc::new(Trail { step, before })),
        }
    }

    /// Places `shape` up to `most` times, leaving a few digits for the search to choose about.
    fn repeat(self, shape: GpcShape, column: usize, most: u32) -> Self {
        let ready = self.heap.ready[column];
        let by_bits = ready.bits.saturating_sub(6).checked_div(shape.bits[0]);
        let by_pairs = ready.pairs.saturating_sub(1).checked_div(shape.pairs);
        let times = [by_bits, by_pairs]
            .into_iter()
            .flatten()
            .fold(most, u32::min);
        match self.heap.fit(shape, column) {
            Some(counter) if times > 0 => self.then(counter.without_constant(), times),
            _ => self,
        }
    }
}

struct BeamSearch<'a> {
    profile: &'a HeapProfile,
    /// How many partial trees are kept at each step.
    beam: usize,
    lut_inputs: u32,
    shapes: Vec<GpcShape>,
    taste: Taste,
    level: u32,
    /// The fewest LUTs for each number of levels and of nets left.
    best: BTreeMap<(u32, u32), CompressorTree>,
}

impl<'a> BeamSearch<'a> {
    fn new(profile: &'a HeapProfile, lut_inputs: u32, taste: Taste, beam: usize) -> Self {
        Self {
            profile,
            beam,
            lut_inputs,
            shapes: GpcShape::all(lut_inputs as usize),
            taste,
            level: 0,
            best: BTreeMap::new(),
        }
    }

    fn run(mut self) -> Vec<CompressorTree> {
        let heap = BitHeap::new(self.profile);
        let columns = heap.columns;
        let (luts, trail) = (0, None);
        let mut beam = vec![PartialTree { heap, luts, trail }];
        beam.retain(|start| !self.finishes(start));
        while !beam.is_empty() && self.has_time() {
            self.level += 1;
            for column in 0..columns {
                beam = self.fill_column(beam, column);
            }
            let arrivals = Arrivals::at(self.profile, self.level);
            beam.retain_mut(|candidate| candidate.heap.advance(&arrivals));
        }
        self.best.into_values().collect()
    }

    fn has_time(&self) -> bool {
        let soonest = self.best.keys().next();
        soonest.is_none_or(|(levels, _)| self.level < levels + SPARE_LEVELS)
    }

    /// Whether `candidate` could still beat the trees of earlier levels on size, even if each
    /// further LUT removed two nets.
    fn may_improve(&self, candidate: &PartialTree) -> bool {
        let at_best = candidate.luts + (candidate.heap.nets - self.lut_inputs) / 2;
        let mut sooner = self.best.range(..(self.level, 0));
        sooner.all(|(_, tree)| at_best <= tree.luts)
    }

    /// The best ways to place counters at `column` in this level.
    fn fill_column(&mut self, beam: Vec<PartialTree>, column: usize) -> Vec<PartialTree> {
        let bulked = beam.into_iter().flat_map(|it| self.bulk(it, column));
        let mut growing = self.prune(bulked.collect(), column);
        let mut grown = Vec::new();
        for _ in 0..SINGLE_COUNTERS {
            let mut next = Vec::new();
            for candidate in &growing {
                let fitting = self
                    .shapes
                    .iter()
                    .filter_map(|&it| candidate.heap.fit(it, column));
                next.extend(fitting.map(|counter| candidate.then(counter, 1)));
            }
            next.retain(|it| !self.finishes(it) && self.may_improve(it));
            grown.append(&mut growing);
            growing = self.prune(next, column);
        }
        grown.append(&mut growing);
        self.prune(grown, column)
    }

    /// The ways to use efficient counters on all but the last few digits of `column`.
    fn bulk(&self, start: PartialTree, column: usize) -> Vec<PartialTree> {
        let fill = |from: PartialTree, style, pairs, bits, most: u32| {
            from.repeat(GpcShape::plain(style, pairs, bits), column, most)
        };
        if self.lut_inputs == 6 {
            return vec![fill(start, GpcStyle::Binary, 0, 6, u32::MAX)];
        }
        let closed = fill(start, GpcStyle::Series, 1, 3, u32::MAX);
        // Pairs that no bits are coming for must be counted as they are.
        let coming = closed.heap.made[column].bits;
        let stranded = closed.heap.ready[column]
            .pairs
            .saturating_sub(coming / 3 + 4);
        let closed = fill(closed, GpcStyle::Binary, 2, 0, stranded / 2);
        // A series takes four bits now and three more a level later.
        let (ready, made) = (closed.heap.ready[column], closed.heap.made[column]);
        let spare_bits = (ready.bits + made.bits).saturating_sub(3 * ready.pairs);
        let opened = fill(closed.clone(), GpcStyle::Series, 0, 4, spare_bits / 7);
        let hurried = [closed, opened.clone()].map(|it| fill(it, GpcStyle::Binary, 0, 3, u32::MAX));
        [opened].into_iter().chain(hurried).collect()
    }

    /// Whether one LUT can read what is left; if so, the tree is noted.
    fn finishes(&mut self, candidate: &PartialTree) -> bool {
        let (width, luts) = (candidate.heap.nets, candidate.luts);
        if width > self.lut_inputs {
            return false;
        }
        let levels = self.level.max(self.profile.last_level());
        if self
            .best
            .get(&(levels, width))
            .is_none_or(|best| luts < best.luts)
        {
            let trail = std::iter::successors(candidate.trail.as_ref(), |it| it.before.as_ref());
            let mut counters: Vec<_> = trail.map(|it| it.step).collect();
            counters.reverse();
            let tree = CompressorTree {
                counters,
                threshold: self.profile.threshold,
                idle_columns: self.profile.idle_columns(),
                luts,
                levels,
                width,
            };
            self.best.insert((levels, width), tree);
        }
        true
    }

    fn prune(&self, candidates: Vec<PartialTree>, column: usize) -> Vec<PartialTree> {
        let score = |(index, candidate)| (self.score(candidate, column), index);
        let mut order: Vec<(u64, usize)> = candidates.iter().enumerate().map(score).collect();
        order.sort_unstable();
        let mut seen = FxHashSet::with_capacity_and_hasher(self.beam, FxBuildHasher);
        let in_order = order.iter().map(|&(_, index)| &candidates[index]);
        in_order
            .filter(|it| seen.insert(&it.heap))
            .take(self.beam)
            .cloned()
            .collect()
    }

    /// The LUTs spent, plus a guess at what the rest of the heap will cost in LUTs and in time.
    fn score(&self, candidate: &PartialTree, current: usize) -> u64 {
        let Taste {
            haste,
            decay,
            patience,
        } = self.taste;
        // Removing a bit takes one LUT6, or five thirds of a LUT4; a pair has part paid for.
        let (per_bit, per_pair) = if self.lut_inputs == 4 {
            (1667, 3000)
        } else {
            (1000, 2000)
        };
        let heap = &candidate.heap;
        let mut score = 1000 * u64::from(candidate.luts);
        let mut haste = 10 * haste;
        let mut closed = true;
        for column in 0..heap.columns {
            let (ready, made) = (heap.ready[column], heap.made[column]);
            closed &= heap.nets_in(column) == 0 && !heap.awaits(column);
            score += 10 * patience * u64::from(closed);
            // Later columns have yet to be halved in this level.
            let ready_haste = if column > current { haste / 2 } else { haste };
            for (digits, haste) in [(ready, ready_haste), (made, haste)] {
                score += u64::from(digits.bits) * (per_bit + haste);
                score += u64::from(digits.pairs) * (per_pair + haste * 3 / 2);
            }
            haste = haste * decay / 100;
        }
        score
    }
}
