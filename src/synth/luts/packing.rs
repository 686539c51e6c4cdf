//! Packs the terms of a sum into LUTs.
//!
//! A full LUT of K inputs removes K - 1 signals, so the count is least when every LUT is full.
//! Waiting for a full one can cost a level, so a few rules for when to stop waiting are tried.

use std::collections::VecDeque;
use std::ops::Range;

use arrayvec::ArrayVec;

use crate::netlist::{Builder, Formula, MAX_FANIN, Signal};
use crate::options::Goal;
use crate::synth::sum::{Term, common_section};

/// The terms that one LUT adds up. Each LUT's output is numbered as a further term.
type Bin = ArrayVec<usize, MAX_FANIN>;

pub(in crate::synth) fn pack_sum(
    builder: &mut Builder,
    terms: &[Term],
    lut_inputs: usize,
    goal: Goal,
) -> Signal {
    let mut terms = regroup(terms, lut_inputs);
    terms.sort_by_key(|term| builder.latest(term.formula.nets()));
    let sizes: Vec<(u32, usize)> = (terms.iter())
        .map(|term| (builder.latest(term.formula.nets()), term.formula.width()))
        .collect();

    let patient = pack(&sizes, lut_inputs, 0..0);
    let late = patient.1.saturating_sub(4).max(12)..patient.1;
    let starts = (0..patient.1.min(12)).chain(late);
    let hurried = starts.flat_map(|level| [level..level + 1, level..u32::MAX]);
    let others = hurried.map(|levels| pack(&sizes, lut_inputs, levels));
    let rank = |(bins, depth): &(Vec<Bin>, u32)| goal.rank(bins.len(), *depth as usize);
    let best = [patient].into_iter().chain(others).min_by_key(rank);

    for bin in best.map(|(bins, _)| bins).unwrap_or_default() {
        let sum = bin.iter().map(|&index| terms[index]).reduce(|a, b| Term {
            formula: a.formula.plus(b.formula).expect("a bin fits a LUT"),
            section: common_section(a.section, b.section),
        });
        let Term { formula, section } = sum.expect("a bin is not empty");
        builder.section = section;
        let formula = builder.lut(formula).into();
        terms.push(Term { formula, section });
    }
    terms
        .last()
        .map_or(Signal::FALSE, |sum| builder.lut(sum.formula))
}

/// Merges neighbours that share a net, which saves a pin, then cuts each term into the smallest
/// pieces that share none, which pack best.
fn regroup(terms: &[Term], lut_inputs: usize) -> Vec<Term> {
    let mut merged: Vec<Term> = Vec::new();
    for &term in terms {
        if let Some(last) = merged.last_mut()
            && let Some(sum) = last.formula.plus(term.formula)
            && (1..=lut_inputs).contains(&sum.width())
            && sum.width() < last.formula.width() + term.formula.width()
        {
            last.formula = sum;
        } else {
            merged.push(term);
        }
    }
    let pieces = |Term { formula, section }| {
        let pieces = Formula::disjoint_summands(formula).into_iter();
        pieces.map(move |formula| Term { formula, section })
    };
    merged.into_iter().flat_map(pieces).collect()
}

/// Terms that are ready for a LUT, by how many pins each takes.
#[derive(Default)]
struct Waiting([VecDeque<usize>; MAX_FANIN + 1]);

impl Waiting {
    fn pins(&self) -> usize {
        let by_width = self.0.iter().enumerate();
        by_width.map(|(width, terms)| width * terms.len()).sum()
    }

    /// Takes terms no wider than `widest` that fill exactly `pins`, the widest that will do.
    fn take(&mut self, pins: usize, widest: usize) -> Option<Bin> {
        if pins == 0 {
            return Some(Bin::new());
        }
        (1..=widest.min(pins)).rev().find_map(|width| {
            let term = self.0[width].pop_front()?;
            let mut bin = self.take(pins - width, width);
            match &mut bin {
                Some(bin) => bin.push(term),
                None => self.0[width].push_front(term),
            }
            bin
        })
    }

    fn take_fullest(&mut self, pins: Range<usize>) -> Option<Bin> {
        pins.rev().find_map(|pins| self.take(pins, pins))
    }
}

/// The LUTs and their depth for terms of these levels and widths, earliest first. A LUT is left
/// part empty only at the `hurried` levels, or when nothing more is coming.
fn pack(sizes: &[(u32, usize)], lut_inputs: usize, hurried: Range<u32>) -> (Vec<Bin>, u32) {
    let mut bins = Vec::new();
    let mut waiting = Waiting::default();
    let mut arrived = 0;
    let mut level = 0;
    loop {
        while let Some(&(_, width)) = sizes.get(arrived).filter(|term| term.0 <= level) {
            waiting.0[width].push_back(arrived);
            arrived += 1;
        }
        let all_here = arrived == sizes.len();
        if all_here && waiting.pins() <= 1 {
            return (bins, level);
        }
        let before = bins.len();
        let least = if hurried.contains(&level) {
            2
        } else {
            lut_inputs
        };
        bins.extend(std::iter::from_fn(|| {
            waiting.take_fullest(least..lut_inputs + 1)
        }));
        if all_here && bins.len() == before {
            bins.extend(waiting.take_fullest(2..lut_inputs));
        }
        waiting.0[1].extend(sizes.len() + before..sizes.len() + bins.len());
        level += 1;
    }
}
