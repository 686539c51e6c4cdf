//! The feedback bits of several steps at once.
//!
//! Number the register's bit sequence from the present state on. Each later bit is the XOR of its
//! taps, and some of those may be later bits too, which would chain the steps. Replacing such a tap
//! by its own taps undoes the chain, and in the end leaves bits of the state alone. So the depth
//! need never pass that of one XOR of the whole state, however many steps there are.

use num_bigint::BigUint;

use crate::cipher::Cipher;
use crate::netlist::hints::Hints;
use crate::netlist::{Builder, Formula, Netlist, Section, Signal};
use crate::options::Target;
use crate::synth::digit::ByArrival;
use crate::synth::logic::Logic;

/// Output `i` is the bit that step `i + 1` shifts in.
pub(super) fn lookahead(cipher: &Cipher, steps: usize, target: Target) -> Netlist {
    let fanin = target.lut_inputs().unwrap_or(2) as u64;
    let recurrence = Recurrence::of(cipher);
    // The leaves of a tree just deep enough for each bit to read the state alone.
    let flat = (0..steps).filter_map(|step| recurrence.sums_for(step).last());
    let widest = flat.map(|sum| sum.count_ones()).max().unwrap_or(1);
    let mut room = 1;
    while room < widest {
        room *= fanin;
    }

    let mut logic = Logic::new(cipher.length, target);
    let builder = &mut logic.builder;
    builder.section = Section::Feedback;
    let mut sequence: Vec<Signal> = (0..cipher.length).map(Signal::input).collect();
    for step in 0..steps {
        let terms_of = |sum: &BigUint| -> Vec<Signal> {
            let present = (0..sum.bits()).filter(|&bit| sum.bit(bit));
            present.map(|bit| sequence[bit as usize]).collect()
        };
        // Kraft's inequality says whether terms of these levels fit in such a tree.
        let fits = |terms: &Vec<Signal>| {
            let leaves = terms.iter().map(|&term| fanin.pow(builder.level(term)));
            leaves.sum::<u64>() <= room
        };
        let mut sums: Vec<BigUint> = recurrence.sums_for(step).collect();
        sums.sort_by_cached_key(BigUint::count_ones);
        let terms = sums.iter().map(terms_of).find(fits);
        sequence.push(xor_tree(
            builder,
            &terms.expect("the last sum fits"),
            target,
        ));
    }
    let outputs = sequence[cipher.length..].iter();
    logic.finish_several(outputs.map(|&bit| (bit, Hints::default())).collect())
}

/// Sums of the sequence's bits are numbers here, with a 1 for each bit that is present.
struct Recurrence {
    length: u64,
    taps: BigUint,
}

impl Recurrence {
    fn of(cipher: &Cipher) -> Self {
        let taps = cipher.feedback.iter().map(|&tap| BigUint::from(1u8) << tap);
        Self {
            length: cipher.length as u64,
            taps: taps.sum(),
        }
    }

    /// Sums that all equal the bit of step `step + 1`: its taps first, and the state's bits last.
    fn sums_for(&self, step: usize) -> impl Iterator<Item = BigUint> {
        std::iter::successors(Some(&self.taps << step), |sum| {
            let latest = sum.bits().checked_sub(1)?;
            let mut sum = sum ^ (&self.taps << latest.checked_sub(self.length)?);
            sum.set_bit(latest, false);
            Some(sum)
        })
    }
}

/// Huffman's rule, earliest terms first. Only the first LUT is left part empty.
fn xor_tree(builder: &mut Builder, terms: &[Signal], target: Target) -> Signal {
    let fanin = target.lut_inputs().unwrap_or(2);
    let mut waiting = ByArrival::default();
    for &term in terms {
        waiting.push(builder.level(term), term);
    }
    while waiting.len() > 1 {
        let count = (waiting.len() - 2) % (fanin - 1) + 2;
        let operands: Vec<Signal> = (0..count).filter_map(|_| waiting.pop()).collect();
        let sum = match target.lut_inputs() {
            None => builder.xor(operands[0], operands[1]),
            Some(_) => {
                let mut formulas = operands.into_iter().map(Formula::from);
                let sum = formulas.try_fold(Formula::constant(false), Formula::plus);
                builder.lut(sum.expect("the operands fit a LUT"))
            }
        };
        waiting.push(builder.level(sum), sum);
    }
    waiting.pop().unwrap_or(Signal::FALSE)
}
