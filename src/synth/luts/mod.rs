//! What is particular to LUTs: counters sized to the LUT, and sums packed into every pin.

mod gpc;
mod heap;
mod majority;
mod packing;
mod profile;
mod search;
#[cfg(test)]
mod tests;

pub(super) use majority::{lut_majority, lut_threshold};
pub(super) use packing::pack_sum;
pub(super) use profile::HeapProfile;
pub(super) use search::{CompressorTree, SearchEffort, compressor_trees, compressor_trees_from};
