//! The majority in two-input gates.
//!
//! Both builders add up one column at a time and keep only its carries. If the threshold is odd
//! they first add 1 to the column, so "at least T" becomes "at least ceil(T / 2) carries" and the
//! column's last sum bit is never needed. The last carry is the answer; there is no comparator.

mod adders;
mod fastest;
mod smallest;
mod wiring;

pub(super) use fastest::fastest_majority;
pub(super) use smallest::smallest_majority;
pub(super) use wiring::Wiring;
