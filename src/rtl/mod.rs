//! The layer above netlists: a module of registers, control logic and instances of netlists.
//!
//! Feedback lives here, so a netlist never holds a loop. As with a netlist, the same object is
//! checked, counted and printed.

mod core_circuit;
mod expression;
mod simulate;

pub use core_circuit::CoreCost;
pub(crate) use core_circuit::{CoreCircuit, CorePlan, Ports};
pub(crate) use expression::{Bitwise, Expression};
pub(crate) use simulate::{Domain, Simulation};

/// A named bit or vector of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bus {
    index: usize,
    pub(crate) name: &'static str,
    pub(crate) width: usize,
    /// A vector stays a vector even when it has one bit.
    pub(crate) is_vector: bool,
}

/// A value chosen by priority: that of the first case whose condition is 1.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cases {
    pub(crate) conditional: Vec<(Expression, Expression)>,
    /// Without this, a register holds its value. A wire always has it.
    pub(crate) otherwise: Option<Expression>,
}

impl Cases {
    pub(crate) fn always(value: impl Into<Expression>) -> Self {
        Self::default().otherwise(value)
    }

    pub(crate) fn when(
        mut self,
        condition: impl Into<Expression>,
        value: impl Into<Expression>,
    ) -> Self {
        self.conditional.push((condition.into(), value.into()));
        self
    }

    pub(crate) fn otherwise(mut self, value: impl Into<Expression>) -> Self {
        self.otherwise = Some(value.into());
        self
    }
}

/// Which of a keystream core's netlists an instance is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum InnerNetlist {
    /// Pipelined, with every output registered.
    Filters,
    /// Combinational.
    Lookahead,
}

/// What gives a bus its value.
#[derive(Clone, Debug)]
pub(crate) enum Driver {
    Wire(Cases),
    /// Takes its next value at each rising edge of the one clock.
    Register(Cases),
    /// The outputs of a netlist. `enable` is there if that has registers.
    Instance {
        netlist: InnerNetlist,
        input: Bus,
        enable: Option<Bus>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    pub(crate) bus: Bus,
    pub(crate) driver: Driver,
    /// What the bus is for, as a comment for the reader of the HDL.
    pub(crate) purpose: String,
}

/// A wire or a combinational instance reads only inputs, registers and earlier assignments.
#[derive(Clone, Debug, Default)]
pub(crate) struct Module {
    pub(crate) buses: Vec<Bus>,
    pub(crate) inputs: Vec<Bus>,
    pub(crate) outputs: Vec<Bus>,
    pub(crate) assignments: Vec<Assignment>,
}

impl Module {
    pub(crate) fn bit(&mut self, name: &'static str) -> Bus {
        self.declare(name, 1, false)
    }

    pub(crate) fn vector(&mut self, name: &'static str, width: usize) -> Bus {
        self.declare(name, width, true)
    }

    fn declare(&mut self, name: &'static str, width: usize, is_vector: bool) -> Bus {
        assert!(width > 0, "{name} has no bits");
        let bus = Bus {
            index: self.buses.len(),
            name,
            width,
            is_vector,
        };
        self.buses.push(bus);
        bus
    }

    pub(crate) fn assign(&mut self, bus: Bus, driver: Driver, purpose: impl Into<String>) {
        if let Driver::Wire(cases) | Driver::Register(cases) = &driver {
            let mut conditional = cases.conditional.iter();
            let fit = conditional.all(|case| (case.0.width(), case.1.width()) == (1, bus.width));
            let last_fits = match &cases.otherwise {
                Some(value) => value.width() == bus.width,
                None => matches!(driver, Driver::Register(_)),
            };
            assert!(fit && last_fits, "the cases do not fit {}", bus.name);
        }
        self.assignments.push(Assignment {
            bus,
            driver,
            purpose: purpose.into(),
        });
    }

    pub(crate) fn registers(&self) -> impl Iterator<Item = Bus> {
        let assignments = self.assignments.iter();
        let registers = assignments.filter(|it| matches!(it.driver, Driver::Register(_)));
        registers.map(|it| it.bus)
    }
}
