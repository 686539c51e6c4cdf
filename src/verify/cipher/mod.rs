//! Whether a keystream core gives its cipher's keystream. `docs/proof.md` gives the argument.

mod control;
mod copies;
mod lookahead;
mod scenarios;
mod symbols;
#[cfg(test)]
mod tests;
mod values;

use serde::Serialize;

use super::{Outcome, Verdict};
use crate::cipher::Cipher;
use crate::rtl::CoreCircuit;

/// The outcome of each check that a keystream core has. It serialises as the `parts` object of
/// `verify --json`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CoreChecks {
    /// Each copy of the filter, against the filter's definition on that copy's taps.
    pub filters: Outcome,
    /// The feedback of a whole word, against that many single steps.
    pub lookahead: Outcome,
    /// The shift register, control and handshake, taking the two netlists as right.
    pub control: Outcome,
    /// The whole core at gate level, against the bit-serial reference. At best it is sampled.
    pub simulation: Outcome,
}

impl CoreChecks {
    pub(crate) fn of(circuit: &CoreCircuit, cipher: &Cipher) -> Self {
        let proofs = || {
            let filters = copies::check(circuit, cipher);
            let lookahead = lookahead::check(circuit, cipher);
            (filters, lookahead, control::check(circuit, cipher))
        };
        let ((filters, lookahead, control), simulation) =
            rayon::join(proofs, || scenarios::simulate(circuit, cipher));
        Self {
            filters,
            lookahead,
            control,
            simulation,
        }
    }

    /// Each check under its name, the proofs first.
    pub(crate) fn rows(&self) -> [(&'static str, &Outcome); 4] {
        [
            ("filters", &self.filters),
            ("look-ahead", &self.lookahead),
            ("control", &self.control),
            ("whole core", &self.simulation),
        ]
    }

    /// The verdict on the core: proved if all three proofs hold and the simulation agrees.
    pub fn outcome(&self) -> Outcome {
        let rows = self.rows();
        let with = |verdict| move |row: &&(_, &Outcome)| row.1.verdict == verdict;
        let failure = rows.iter().find(with(Verdict::Failed));
        match failure.or(rows[..3].iter().find(with(Verdict::Sampled))) {
            Some(&(part, outcome)) => Outcome {
                method: format!("{part}: {}", outcome.method),
                ..outcome.clone()
            },
            None => Outcome::new(
                Verdict::Proved,
                "the filters, the look-ahead and the control each have a proof, and a simulation \
                 of the whole core agrees",
            ),
        }
    }
}
