//! Why parameters name no function, and what would.

use super::Family;
use super::shape::Shape;

/// Why [`Parameters`](super::Parameters) were refused. The message gives the way out.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ParameterError(pub(super) String);

/// Returns a [`ParameterError`] with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => {
        return Err($crate::construction::ParameterError(format!($($message)*)))
    };
}
pub(super) use refuse;

/// Says what `m` asks of n, and offers the nearest pairs that work.
pub(super) fn impossible_pair(family: Family, n: usize, m: usize) -> ParameterError {
    let needs = Shape::all(family, m).map(|shape| {
        let least = shape.least_n();
        let parity = if least % 2 == 0 { "even" } else { "odd" };
        format!("an {parity} n of at least {least}")
    });
    let cause = match needs.collect::<Vec<_>>().join(" or ") {
        needs if needs.is_empty() => {
            format!("m must be at least 2 (--family direct has m = {m})")
        }
        needs => format!("m = {m} needs {needs}"),
    };
    ParameterError(format!(
        "--family {family} has no function with n = {n} and m = {m}: {cause}; try {}",
        nearest_pairs(family, n, m).join(" or ")
    ))
}

/// The neighbours of (n, m) that keep m, then those that keep n.
fn nearest_pairs(family: Family, n: usize, m: usize) -> Vec<String> {
    let works = |&(n, m): &(usize, usize)| Shape::find(family, n, m).is_some();
    let above = Shape::all(family, m).flat_map(|shape| [n + 1, shape.least_n()]);
    let mut pairs = Vec::new();
    pairs.extend((1..n).rev().map(|n| (n, m)).find(works));
    pairs.extend(
        above
            .map(|n| (n, m))
            .filter(|pair| pair.0 > n && works(pair))
            .min(),
    );
    pairs.extend((0..m).rev().map(|m| (n, m)).find(works));
    pairs.extend((m..n).map(|m| (n, m)).find(works));
    if pairs.is_empty() {
        let smallest = (0..).find_map(|m| Shape::all(family, m).next());
        pairs.extend(smallest.map(|shape| (shape.least_n(), shape.m)));
    }
    let flags = pairs.iter().map(|(n, m)| format!("--n {n} --m {m}"));
    flags.collect()
}
