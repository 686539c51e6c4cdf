//! From a cipher to a keystream core. `docs/cores.md` explains the design.

mod control;
mod filters;
mod lookahead;
mod merge;
mod shared_adders;
#[cfg(test)]
mod tests;
mod top;

use crate::cipher::Cipher;
use crate::options::CircuitOptions;
use crate::rtl::{CoreCircuit, CorePlan};

/// The core, with the hints for its proof. It is not yet checked.
pub(crate) fn synthesize_core(
    cipher: &Cipher,
    plan: CorePlan,
    options: CircuitOptions,
) -> CoreCircuit {
    let (module, ports, state) = top::top_module(cipher, plan);
    CoreCircuit {
        module,
        ports,
        state,
        filters: filters::filter_copies(cipher, plan, options),
        lookahead: lookahead::lookahead(cipher, plan.width, options.target()),
        plan,
    }
}
