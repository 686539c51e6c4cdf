//! Builds the counters that a [`CompressorTree`] lists.

use super::gpc::{Gpc, GpcStyle};
use super::search::CompressorTree;
use crate::netlist::{Builder, Formula, Signal};
use crate::synth::digit::{Column, Digit, Pair, Placed, record_adding};

/// The last LUT is left as a formula, so that the output's sum can use its free pins.
pub(in crate::synth) fn lut_majority(
    builder: &mut Builder,
    tree: &CompressorTree,
    bits: &[Signal],
) -> Formula {
    let bits: Vec<_> = bits.iter().map(|&bit| (bit, 0)).collect();
    lut_threshold(builder, tree, &bits)
}

/// Whether `bits`, each with its column, add up to the threshold that `tree` was searched for.
/// Each column must have as many bits as in that search. The counters are recorded as hints, after
/// those already there.
pub(in crate::synth) fn lut_threshold(
    builder: &mut Builder,
    tree: &CompressorTree,
    bits: &[(Signal, usize)],
) -> Formula {
    let mut columns = Vec::new();
    for &(bit, column) in bits.iter().filter(|it| it.1 >= tree.idle_columns) {
        put(builder, &mut columns, (Digit::Bit(bit), column));
    }
    for idle in 0..tree.idle_columns {
        let lone = bits.iter().find(|it| it.1 == idle);
        let (bit, _) = lone.expect("an idle column has one bit");
        record_adding(builder, &[(Digit::Bit(*bit), idle)], 0, &[]);
    }
    let mut threshold = tree.threshold;
    for (counter, times) in &tree.counters {
        for _ in 0..*times {
            let taken = take_inputs(&mut columns, counter);
            let given = match counter.shape.style {
                GpcStyle::Series => series(builder, counter, &taken),
                _ => count(builder, counter, &taken),
            };
            let added = counter.added << counter.column;
            threshold = threshold.saturating_add_signed(added);
            record_adding(builder, &taken, added, &given);
            for placed in given {
                put(builder, &mut columns, placed);
            }
        }
    }
    let mut left = Vec::new();
    for (index, column) in columns.iter_mut().enumerate() {
        left.extend(std::iter::from_fn(|| {
            Some((Digit::Bit(column.bits.pop()?), index))
        }));
        left.extend(std::iter::from_fn(|| {
            Some((Digit::Pair(column.pairs.pop()?), index))
        }));
    }
    of_sum(&left, |sum| sum >= threshold)
}

fn put(builder: &Builder, columns: &mut Vec<Column>, (digit, column): Placed) {
    columns.resize_with(columns.len().max(column + 1), Column::default);
    columns[column].put(builder, digit);
}

/// Pairs first, then bits from the lowest column up.
fn take_inputs(columns: &mut [Column], counter: &Gpc) -> Vec<Placed> {
    let mut taken = Vec::new();
    for _ in 0..counter.shape.pairs {
        let pair = columns[counter.column].pairs.pop();
        taken.push((Digit::Pair(pair.expect("a scheduled pair")), counter.column));
    }
    for (column, bits) in (counter.column..).zip(counter.shape.bits) {
        taken.extend((0..bits).map(|_| (Digit::Bit(columns[column].bit()), column)));
    }
    taken
}

/// A function of what `digits` add up to.
fn of_sum(digits: &[Placed], f: impl Fn(u32) -> bool) -> Formula {
    let tallies: Vec<_> = digits
        .iter()
        .filter_map(|(digit, at)| digit.tally(*at))
        .collect();
    let read: Vec<Formula> = tallies
        .iter()
        .flat_map(|it| it.nets)
        .map(Formula::net)
        .collect();
    let nets = Formula::support(&read).expect("a counter fits a LUT");
    let mut sums = vec![0; 1 << nets.len()];
    for tally in &tallies {
        let pins = tally
            .nets
            .map(|net| nets.partition_point(|&other| other < net));
        for (row, sum) in sums.iter_mut().enumerate() {
            let bits = (0..).zip(pins).map(|(bit, pin)| (row >> pin & 1) << bit);
            *sum += tally.values[bits.sum::<usize>()];
        }
    }
    let table = sums
        .iter()
        .rev()
        .fold(0, |table, &sum| table << 1 | u64::from(f(sum)));
    Formula::new(&nets, table)
}

fn count(builder: &mut Builder, counter: &Gpc, taken: &[Placed]) -> Vec<Placed> {
    let output = |output: u32| {
        let formula = of_sum(taken, |sum| {
            let value = counter.value(sum >> counter.column);
            match counter.shape.style {
                GpcStyle::Unary => value > output,
                _ => value >> output & 1 == 1,
            }
        });
        (
            Digit::Bit(builder.lut(formula)),
            counter.output_column(output),
        )
    };
    (0..counter.outputs()).map(output).collect()
}

/// The running sum stays a formula, so each carry reads the nets behind it and no LUT is spent.
fn series(builder: &mut Builder, counter: &Gpc, taken: &[Placed]) -> Vec<Placed> {
    const FITS: &str = "each series shape fits a LUT4";
    let xor = |a, b| Formula::plus(a, b).expect(FITS);
    let (mut pairs, mut bits) = (Vec::new(), Vec::new());
    for (digit, _) in taken {
        match *digit {
            Digit::Pair(pair) => pairs.push([pair.either, pair.differ].map(Formula::from)),
            other => bits.extend(other.signals()),
        }
    }
    let mut sum = Formula::from(bits[0]);
    let couples = bits[1..].chunks_exact(2);
    let odd_one = couples.remainder().first().copied();
    pairs.extend(couples.map(|two| [two[0].into(), xor(two[0].into(), two[1].into())]));

    let mut given = Vec::new();
    for [either, differ] in pairs {
        let carry = Formula::combine([either, differ, sum], |[u, d, s]| (d & s) | (!d & u));
        given.push((
            Digit::Bit(builder.lut(carry.expect(FITS))),
            counter.column + 1,
        ));
        sum = xor(sum, differ);
    }
    if let Some(either) = odd_one {
        let differ = builder.lut(xor(sum, either.into()));
        given.push((Digit::Pair(Pair { differ, either }), counter.column));
    } else if counter.dropped == 0 {
        given.push((Digit::Bit(builder.lut(sum)), counter.column));
    }
    given
}
