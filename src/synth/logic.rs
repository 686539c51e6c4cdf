//! Lets one piece of construction code make either gates or LUTs.

use crate::netlist::hints::Hints;
use crate::netlist::{Builder, Formula, Netlist, Signal};
use crate::options::Target;

/// A builder whose values are formulas. For gates each operation is built at once, so a formula
/// is one signal. For LUTs, operations pile up in a formula until it would outgrow one.
pub(super) struct Logic {
    pub(super) builder: Builder,
    pub(super) target: Target,
    pub(super) lut_inputs: Option<usize>,
}

pub(super) fn input(index: usize) -> Formula {
    Signal::input(index).into()
}

impl Logic {
    pub(super) fn new(inputs: usize, target: Target) -> Self {
        Self {
            builder: Builder::new(inputs),
            target,
            lut_inputs: target.lut_inputs(),
        }
    }

    /// The netlist whose output is `output`.
    pub(super) fn finish(mut self, output: Signal) -> Netlist {
        let hints = std::mem::take(&mut self.builder.hints);
        self.finish_several(vec![(output, hints)])
    }

    /// For several outputs, each with its own hints. LUTs are paired if the target allows.
    pub(super) fn finish_several(self, outputs: Vec<(Signal, Hints)>) -> Netlist {
        let mut netlist = self.builder.finish_several(outputs);
        if let Some(most_inputs) = self.target.paired_lut_inputs() {
            netlist.pair_luts(most_inputs);
        }
        netlist
    }

    /// A signal that carries `formula`.
    pub(super) fn signal(&mut self, formula: Formula) -> Signal {
        self.builder.lut(formula)
    }

    /// `formula` on a net of its own.
    pub(super) fn settle(&mut self, formula: Formula) -> Formula {
        self.signal(formula).into()
    }

    pub(super) fn and(&mut self, a: Formula, b: Formula) -> Formula {
        self.apply([a, b], |[a, b]| a & b, |to, [a, b]| to.and(a, b))
    }

    pub(super) fn xor(&mut self, a: Formula, b: Formula) -> Formula {
        self.apply([a, b], |[a, b]| a ^ b, |to, [a, b]| to.xor(a, b))
    }

    /// `a + bc`.
    pub(super) fn add_product(&mut self, a: Formula, b: Formula, c: Formula) -> Formula {
        let gates = |to: &mut Builder, [a, b, c]: [Signal; 3]| {
            let product = to.and(b, c);
            to.xor(a, product)
        };
        self.apply([a, b, c], |[a, b, c]| a ^ (b & c), gates)
    }

    /// `high` if `select`, and otherwise `low`.
    pub(super) fn choose(&mut self, select: Formula, high: Formula, low: Formula) -> Formula {
        let gates = |to: &mut Builder, [select, high, low]: [Signal; 3]| match (high, low) {
            _ if high == !low => to.xor(select, low),
            (Signal::TRUE, _) => to.or(select, low),
            (_, Signal::TRUE) => to.or(!select, high),
            _ => {
                let (high, low) = (to.and(select, high), to.and(!select, low));
                to.or(high, low)
            }
        };
        self.apply([select, high, low], |[s, h, l]| (s & h) | (!s & l), gates)
    }

    fn apply<const N: usize>(
        &mut self,
        mut operands: [Formula; N],
        on_tables: fn([u64; N]) -> u64,
        on_gates: impl FnOnce(&mut Builder, [Signal; N]) -> Signal,
    ) -> Formula {
        let Some(lut_inputs) = self.lut_inputs else {
            let signals = operands.map(|operand| self.signal(operand));
            return on_gates(&mut self.builder, signals).into();
        };
        loop {
            match Formula::combine(operands, on_tables) {
                Some(result) if result.width() <= lut_inputs => return result,
                _ => {}
            }
            // Settling the earliest operand delays the result least; the widest frees most pins.
            let unsettled = operands.iter_mut().filter(|operand| operand.width() > 1);
            let urgency = |it: &&mut Formula| (self.builder.latest(it.nets()), !it.width());
            let operand = unsettled
                .min_by_key(urgency)
                .expect("three nets fit any LUT");
            *operand = self.settle(*operand);
        }
    }
}
