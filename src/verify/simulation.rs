//! Comparing a netlist with the reference semantics, input by input.

use rayon::prelude::*;

use super::vectors::{Vectors, lane_of};
use super::{Outcome, Verdict};
use crate::construction::Construction;
use crate::lanes::Lanes;
use crate::netlist::{Netlist, Simulator};

/// The most variables whose inputs can all be tried.
pub(crate) const MAX_EXHAUSTIVE_VARIABLES: usize = 32;

/// Tries every input, with registers read as wires, and reports the least that is wrong.
///
/// `progress` is told how many more inputs are done, from any thread.
pub(crate) fn exhaustive(
    netlist: &Netlist,
    construction: &Construction,
    progress: impl Fn(u64) + Sync,
) -> Outcome {
    let n = construction.n();
    assert!(n <= MAX_EXHAUSTIVE_VARIABLES, "too many inputs to try");
    let (inputs, blocks) = (1u64 << n, Lanes::block_count(n));
    let progress = |done| progress(done * (inputs / blocks));
    match first_mismatch(netlist, construction, blocks, Lanes::fill_block, progress) {
        Some(x) => Outcome::refuted(MISMATCH, x),
        None => Outcome::new(Verdict::Proved, format!("simulated all {inputs} inputs")),
    }
}

/// Tries the seeded vectors, which can refute but not prove.
pub(super) fn sample(netlist: &Netlist, construction: &Construction) -> Outcome {
    let vectors = Vectors::for_checking(construction);
    let fill = |x: &mut [Lanes], block| vectors.fill_block(x, block);
    match first_mismatch(netlist, construction, vectors.blocks(), fill, |_| ()) {
        Some(x) => Outcome::refuted(MISMATCH, x),
        None => Outcome::new(Verdict::Sampled, format!("simulated {vectors}")),
    }
}

const MISMATCH: &str = "simulation shows that the circuit differs from the definition";

/// The first wrong vector in the order of blocks and lanes, however many threads run.
fn first_mismatch(
    netlist: &Netlist,
    construction: &Construction,
    blocks: u64,
    fill: impl Fn(&mut [Lanes], u64) + Sync,
    progress: impl Fn(u64) + Sync,
) -> Option<Vec<bool>> {
    const MAX_BATCHES: u64 = 1024;
    assert_eq!(netlist.inputs(), construction.n(), "one port a variable");
    let simulator = Simulator::new(netlist);
    let batch_len = blocks.div_ceil(MAX_BATCHES);
    let batches = (0..blocks.div_ceil(batch_len) as usize).into_par_iter();
    let results = batches.map_init(
        || simulator.memory(),
        |memory, batch| {
            let start = batch as u64 * batch_len;
            let end = blocks.min(start + batch_len);
            for block in start..end {
                fill(memory.inputs(), block);
                let expected = construction.evaluate_lanes(memory.inputs());
                if let Some(lane) = (simulator.run(memory) ^ expected).first_one() {
                    fill(memory.inputs(), block);
                    return Some(lane_of(memory.inputs(), lane));
                }
            }
            progress(end - start);
            None
        },
    );
    results.find_map_first(|mismatch| mismatch)
}
