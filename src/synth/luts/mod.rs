//! What is particular to LUTs: counters sized to the LUT, and sums packed into every pin.

mod counter;
mod heap;
mod majority;
mod packing;
mod search;

pub(super) use majority::lut_majority;
pub(super) use packing::pack_sum;
pub(super) use search::{CompressorTree, compressor_trees};
