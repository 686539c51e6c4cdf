//! A core's top module: its ports, the shift register, and the path of a word to `z`.
//!
//! The enables that reach many flip-flops are registers themselves, so `ready` drives nothing wide.
//! A stall therefore stops the core one edge late, and a skid buffer keeps the word not taken.

use super::control::Control;
use crate::cipher::{Cipher, Segment};
use crate::rtl::Driver::{Instance, Register, Wire};
use crate::rtl::{Bus, Cases, CorePlan, Expression, InnerNetlist, Module, Ports};

/// The module, its ports, and the shift register in it.
pub(super) fn top_module(cipher: &Cipher, plan: CorePlan) -> (Module, Ports, Bus) {
    let mut module = Module::default();
    let ports = Ports {
        rst: module.bit("rst"),
        load: module.bit("load"),
        key: module.vector("key", cipher.key_bits),
        iv: (cipher.iv_bits > 0).then(|| module.vector("iv", cipher.iv_bits)),
        ready: module.bit("ready"),
        valid: module.bit("valid"),
        z: module.vector("z", plan.width),
    };
    module.inputs = vec![ports.rst, ports.load, ports.key];
    module.inputs.extend(ports.iv.iter().chain([&ports.ready]));
    module.outputs = vec![ports.valid, ports.z];
    let mut top = Top {
        cipher,
        plan,
        ports,
        control: Control::add_to(&mut module, ports, plan),
        state: module.vector("state", cipher.length),
        filtered: module.vector("filtered", plan.width),
        module,
    };
    let sequence = top.look_ahead();
    top.filters(&sequence);
    match plan.is_buffered {
        true => top.buffered_register(&sequence),
        false => top.plain_register(&sequence),
    }
    top.output();
    (top.module, ports, top.state)
}

struct Top<'a> {
    cipher: &'a Cipher,
    plan: CorePlan,
    module: Module,
    ports: Ports,
    control: Control,
    state: Bus,
    filtered: Bus,
}

const STATE_PURPOSE: &str = "The cipher's shift register.";

impl Top<'_> {
    /// The state, and above it the bits that the next word's steps shift in.
    fn look_ahead(&mut self) -> Expression {
        let feedback = self.module.vector("feedback", self.plan.width);
        let lookahead = Instance {
            netlist: InnerNetlist::Lookahead,
            input: self.state,
            enable: None,
        };
        let purpose = "Bit i enters the top of the register i + 1 steps from now.";
        self.module.assign(feedback, lookahead, purpose);
        Expression::concatenate([self.state.into(), feedback.into()])
    }

    fn after_steps(&self, sequence: &Expression, steps: usize) -> Expression {
        sequence.slice(steps..steps + self.cipher.length)
    }

    /// The first cases of the register that `rst` clears and `load` fills.
    fn cleared_or_loaded(&self) -> Cases {
        let segments = self.cipher.initial_state.iter();
        let initial_state = segments.filter_map(|segment| match segment {
            Segment::Key => Some(self.ports.key.into()),
            Segment::Iv => self.ports.iv.map(Expression::from),
            Segment::Constant(bits) => Some(Expression::Constant(bits.clone())),
        });
        let cleared = Expression::number(0, self.cipher.length);
        (self.ports).restart(cleared, Expression::concatenate(initial_state))
    }

    /// The cipher's output bit for the present state, once the filter has it.
    fn output_bit(&self) -> Expression {
        (self.filtered.at(self.plan.width - 1)).inverted_if(self.cipher.invert)
    }

    /// `bits`, with `z` added at the mix positions.
    fn mixed(&self, bits: &Expression, z: &Expression) -> Expression {
        let mut positions = self.cipher.mix.clone();
        positions.sort_unstable();
        let (mut parts, mut next) = (Vec::new(), 0);
        for at in positions {
            parts.extend([bits.slice(next..at), bits.slice(at..at + 1) ^ z.clone()]);
            next = at + 1;
        }
        parts.push(bits.slice(next..self.cipher.length));
        Expression::concatenate(parts)
    }

    /// What the state takes when it shifts: a word's steps, or before that a `round`.
    fn next_state(&mut self, sequence: &Expression, round: Option<Expression>) -> Bus {
        let leap = self.after_steps(sequence, self.plan.width);
        let cases = match round {
            Some(round) => (Cases::default().when(self.control.running, leap)).otherwise(round),
            None => Cases::always(leap),
        };
        let next_state = self.module.vector("next_state", self.cipher.length);
        let purpose = "A word takes as many steps as it has bits. A round of initialisation takes \
                       one, and mixes the output bit in.";
        self.module.assign(next_state, Wire(cases), purpose);
        next_state
    }

    fn plain_register(&mut self, sequence: &Expression) {
        let round = self.mixed(&self.after_steps(sequence, 1), &self.output_bit());
        let next_state = self.next_state(sequence, (self.plan.rounds > 0).then_some(round));
        let cases = (self.cleared_or_loaded()).when(self.control.shift, next_state);
        (self.module).assign(self.state, Register(cases), STATE_PURPOSE);
    }

    /// A register after the first multiplexer leaves `shift` as the state's whole enable.
    fn buffered_register(&mut self, sequence: &Expression) {
        let upcoming = self.module.vector("upcoming", self.cipher.length);
        let cases = (self.cleared_or_loaded()).otherwise(self.after_steps(sequence, 1));
        let purpose = "What the state takes next, until initialisation is over. This register \
                       keeps rst and load out of the state's enable.";
        self.module.assign(upcoming, Register(cases), purpose);

        let mut round = upcoming.into();
        if self.plan.rounds > 0 && !self.cipher.mix.is_empty() {
            let restarted = self.module.bit("restarted");
            let cases = (Cases::default().when(self.ports.load, true)).otherwise(self.ports.rst);
            let purpose = "Nothing is mixed into a state that is being cleared or loaded.";
            self.module.assign(restarted, Register(cases), purpose);
            let mix_bit = self.module.bit("mix_bit");
            let value = Cases::always(!restarted & self.output_bit());
            self.module.assign(mix_bit, Wire(value), "");
            round = self.mixed(&round, &mix_bit.into());
        }
        let next_state = self.next_state(sequence, Some(round));
        let cases = Cases::default().when(self.control.shift, next_state);
        (self.module).assign(self.state, Register(cases), STATE_PURPOSE);
    }

    fn filters(&mut self, sequence: &Expression) {
        let (width, advance) = (self.plan.width, self.control.advance);
        let mut input = self.state;
        if self.plan.past_bits > 0 {
            let past = self.module.vector("past", self.plan.past_bits);
            let cases = Cases::default().when(advance, sequence.slice(width - past.width..width));
            let purpose = "The bits that left the register last. With them, every copy of the \
                           filter reads flip-flops only.";
            self.module.assign(past, Register(cases), purpose);
            input = self.module.vector("window", past.width + self.state.width);
            let both = Expression::concatenate([past.into(), self.state.into()]);
            self.module.assign(input, Wire(Cases::always(both)), "");
        }
        let filters = Instance {
            netlist: InnerNetlist::Filters,
            input,
            enable: Some(advance),
        };
        let purpose = "The last copy of the filter reads the state, and each copy before it the \
                       state of one step earlier.";
        self.module.assign(self.filtered, filters, purpose);
    }

    fn output(&mut self) {
        let (width, control) = (self.plan.width, self.control);
        let first = self.module.bit("first_bit");
        let cases = Cases::default().when(control.advance, self.filtered.at(width - 1));
        let purpose = "The last copy's value starts the next word.";
        self.module.assign(first, Register(cases), purpose);

        let word = self.module.vector("word", width);
        let bits = Expression::concatenate([first.into(), self.filtered.slice(0..width - 1)]);
        let bits = Cases::always(bits.inverted_if(self.cipher.invert));
        self.module.assign(word, Wire(bits), "");

        let skid = self.module.vector("skid", width);
        let cases = Cases::default().when(control.advance, word);
        let purpose = "Keeps a word that was not taken, since the filters stop one edge late.";
        self.module.assign(skid, Register(cases), purpose);

        let due = self.module.vector("due", width);
        let cases = Cases::default().when(control.stalled, skid).otherwise(word);
        self.module.assign(due, Wire(cases), "");
        // A multiplexer here would be taken for a reset of whatever registers z, which is slower.
        let shown = Cases::always(due & control.streaming.repeat(width));
        self.module.assign(self.ports.z, Wire(shown), "");
        let valid = Cases::always(control.streaming);
        self.module.assign(self.ports.valid, Wire(valid), "");
    }
}
