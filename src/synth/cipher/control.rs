//! A core's control: it counts the rounds of initialisation, and answers the handshake.

use crate::rtl::Driver::Register;
use crate::rtl::{Bus, Cases, CorePlan, Expression, Module, Ports};

/// The registers that steer the rest of the core.
#[derive(Clone, Copy)]
pub(super) struct Control {
    pub(super) running: Bus,
    pub(super) streaming: Bus,
    pub(super) advance: Bus,
    pub(super) stalled: Bus,
    pub(super) shift: Bus,
}

impl Ports {
    /// The first cases of a register: what `rst` and `load` set it to.
    pub(super) fn restart(
        self,
        on_reset: impl Into<Expression>,
        on_load: impl Into<Expression>,
    ) -> Cases {
        (Cases::default().when(self.rst, on_reset)).when(self.load, on_load)
    }

    /// The same for one bit, which is otherwise `next`. Where it can, it leaves `load` alone in the
    /// `if`, so that synthesis takes that widely read net straight to the flip-flop's reset pin.
    pub(super) fn restart_flag(self, on_reset: bool, on_load: bool, next: Expression) -> Cases {
        let loaded = Cases::default().when(self.load, on_load);
        match (on_reset, on_load) {
            (false, false) => loaded.otherwise(!self.rst & next),
            (true, true) => loaded.otherwise(self.rst | next),
            _ => self.restart(on_reset, on_load).otherwise(next),
        }
    }
}

impl Control {
    pub(super) fn add_to(module: &mut Module, ports: Ports, plan: CorePlan) -> Self {
        let [running, streaming, advance, stalled, shift] =
            ["running", "streaming", "advance", "stalled", "shift"].map(|name| module.bit(name));
        // A buffered state is loaded by one more shift, which is counted like a round's.
        let shifts_before_running = plan.rounds + usize::from(plan.is_buffered);
        let runs_at_once = shifts_before_running == 0;

        let token = module.vector("token", plan.latency + 1);
        let (arriving, arrived) = (token.at(plan.latency - 1), token.at(plan.latency));
        let start = if plan.is_buffered { plan.latency } else { 0 };
        let at_start = Expression::Constant((0..token.width).map(|at| at == start).collect());
        let passed_on = [arrived.clone() & !running, token.slice(0..plan.latency)];
        let cases = ports.restart(Expression::number(0, token.width), at_start);
        let cases = cases.otherwise(Expression::concatenate(passed_on));
        let purpose = "A single 1 follows each state through the filter: once for each round, \
                       then once for the first word.";
        module.assign(token, Register(cases), purpose);

        let mut runs_next = Expression::from(running);
        if !runs_at_once {
            // Counting down to -1 makes the sign bit the end, so nothing is compared.
            let bits = (shifts_before_running - 1).next_power_of_two().ilog2() as usize + 1;
            let countdown = module.vector("countdown", bits);
            let first_count = Expression::number(shifts_before_running as i64 - 2, bits);
            let cases = Cases::default().when(ports.load, first_count);
            let cases = cases.when(arrived.clone(), countdown.decrement());
            let purpose = "Counts the rounds down, and is -1 during the last.";
            module.assign(countdown, Register(cases), purpose);
            runs_next = running | (arrived.clone() & countdown.at(bits - 1));
        }

        let cases = ports.restart_flag(false, runs_at_once, runs_next.clone());
        module.assign(running, Register(cases), "Initialisation is over.");
        let cases = ports.restart_flag(false, false, streaming | (arrived & running));
        module.assign(
            streaming,
            Register(cases),
            "The first word has come through.",
        );

        let flows = ports.ready | !streaming;
        // A buffered state arrives one edge late, and by then `flows` has raised the enable.
        let cases = match plan.is_buffered {
            true => Cases::always(flows.clone()),
            false => ports.restart_flag(true, true, flows.clone()),
        };
        let purpose = "The filters' enable. It falls one edge after a word was not taken.";
        module.assign(advance, Register(cases), purpose);
        let cases = Cases::always(streaming & !ports.ready);
        let purpose = "A word was not taken. This is a register of its own, so that advance can \
                       take a global network.";
        module.assign(stalled, Register(cases), purpose);

        let mut shifts = runs_next & flows;
        if plan.rounds > 0 {
            shifts = (arriving & !running) | shifts;
        }
        let cases = ports.restart_flag(plan.is_buffered, plan.is_buffered || runs_at_once, shifts);
        let purpose = "The state's enable: once a round, and from then on the same as advance.";
        module.assign(shift, Register(cases), purpose);
        Self {
            running,
            streaming,
            advance,
            stalled,
            shift,
        }
    }
}
