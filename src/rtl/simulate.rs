//! Runs a module edge by edge, on values or on symbols.

use super::{Bitwise, Bus, Cases, Driver, Expression, InnerNetlist, Module};

/// What a bit is in one kind of simulation, and how the instances behave there.
pub(crate) trait Domain {
    type Bit: Copy;
    /// What the registers inside the instances hold.
    type Pipeline: Clone;

    fn literal(&mut self, value: bool) -> Self::Bit;

    fn apply(&mut self, operator: Bitwise, a: Self::Bit, b: Self::Bit) -> Self::Bit;

    /// `high` if `condition`, and otherwise `low`.
    fn select(&mut self, condition: Self::Bit, high: Self::Bit, low: Self::Bit) -> Self::Bit;

    fn look_ahead(&mut self, x: &[Self::Bit]) -> Vec<Self::Bit>;

    fn filter_outputs(&self, pipeline: &Self::Pipeline) -> Vec<Self::Bit>;

    fn clock_filters(&mut self, pipeline: &mut Self::Pipeline, x: &[Self::Bit], enable: Self::Bit);
}

/// A module between two edges of its clock.
pub(crate) struct Simulation<'a, D: Domain> {
    module: &'a Module,
    values: Vec<Vec<D::Bit>>,
    pub(crate) pipeline: D::Pipeline,
}

impl<D: Domain> Clone for Simulation<'_, D> {
    fn clone(&self) -> Self {
        Self {
            module: self.module,
            values: self.values.clone(),
            pipeline: self.pipeline.clone(),
        }
    }
}

impl<'a, D: Domain> Simulation<'a, D> {
    /// Each register starts with bits from `power_up`. Set the inputs, then [`Self::settle`].
    pub(crate) fn new(
        module: &'a Module,
        pipeline: D::Pipeline,
        mut power_up: impl FnMut() -> D::Bit,
    ) -> Self {
        let mut values = vec![Vec::new(); module.buses.len()];
        for register in module.registers() {
            values[register.index] = (0..register.width).map(|_| power_up()).collect();
        }
        Self {
            module,
            values,
            pipeline,
        }
    }

    pub(crate) fn get(&self, bus: Bus) -> &[D::Bit] {
        let bits = &self.values[bus.index];
        assert_eq!(bits.len(), bus.width, "{} is read too early", bus.name);
        bits
    }

    pub(crate) fn set(&mut self, bus: Bus, bits: Vec<D::Bit>) {
        assert_eq!(bits.len(), bus.width, "the value must fit {}", bus.name);
        self.values[bus.index] = bits;
    }

    /// Works out every wire from the inputs and the registers.
    pub(crate) fn settle(&mut self, domain: &mut D) {
        for assignment in &self.module.assignments {
            let bits = match &assignment.driver {
                Driver::Register(_) => continue,
                Driver::Wire(cases) => self.choose(domain, assignment.bus, cases),
                Driver::Instance { netlist, input, .. } => match netlist {
                    InnerNetlist::Lookahead => domain.look_ahead(self.get(*input)),
                    InnerNetlist::Filters => domain.filter_outputs(&self.pipeline),
                },
            };
            self.set(assignment.bus, bits);
        }
    }

    /// One rising edge, after [`Self::settle`]. The wires are then unknown until the next.
    pub(crate) fn clock(&mut self, domain: &mut D) {
        let mut next = vec![Vec::new(); self.values.len()];
        for assignment in &self.module.assignments {
            match &assignment.driver {
                Driver::Register(cases) => {
                    next[assignment.bus.index] = self.choose(domain, assignment.bus, cases);
                }
                Driver::Instance {
                    input,
                    enable: Some(enable),
                    ..
                } => {
                    let enable = self.get(*enable)[0];
                    domain.clock_filters(&mut self.pipeline, &self.values[input.index], enable);
                }
                Driver::Instance { .. } | Driver::Wire(_) => {}
            }
        }
        self.values = next;
    }

    fn choose(&self, domain: &mut D, bus: Bus, cases: &Cases) -> Vec<D::Bit> {
        let mut bits = match &cases.otherwise {
            Some(value) => self.evaluate(domain, value),
            None => self.get(bus).to_vec(),
        };
        for (condition, value) in cases.conditional.iter().rev() {
            let condition = self.evaluate(domain, condition)[0];
            for (bit, chosen) in bits.iter_mut().zip(self.evaluate(domain, value)) {
                *bit = domain.select(condition, chosen, *bit);
            }
        }
        bits
    }

    fn evaluate(&self, domain: &mut D, expression: &Expression) -> Vec<D::Bit> {
        let one = domain.literal(true);
        match expression {
            Expression::Constant(bits) => bits.iter().map(|&bit| domain.literal(bit)).collect(),
            Expression::Slice(bus, bits) => self.get(*bus)[bits.clone()].to_vec(),
            Expression::Concatenation(parts) => {
                let bits = parts.iter().flat_map(|part| self.evaluate(domain, part));
                bits.collect()
            }
            Expression::Repetition(bit, count) => self.get(*bit).repeat(*count),
            Expression::Not(operand) => (self.evaluate(domain, operand).into_iter())
                .map(|bit| domain.apply(Bitwise::Xor, bit, one))
                .collect(),
            Expression::Binary(operator, operands) => {
                let [a, b] = operands.each_ref().map(|it| self.evaluate(domain, it));
                let pairs = a.into_iter().zip(b);
                pairs.map(|(a, b)| domain.apply(*operator, a, b)).collect()
            }
            Expression::Decrement(bus) => {
                let mut borrow = one;
                let subtract = |&bit: &D::Bit| {
                    let difference = domain.apply(Bitwise::Xor, bit, borrow);
                    borrow = domain.apply(Bitwise::And, difference, borrow);
                    difference
                };
                self.get(*bus).iter().map(subtract).collect()
            }
        }
    }
}
