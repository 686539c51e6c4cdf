//! A small function of nets that has no net of its own.

use arrayvec::ArrayVec;

use super::{Fanins, MAX_FANIN, Net, PROJECTIONS, algebraic_form, apply_table, table_mask};

/// A function of at most six nets. The nets are sorted and distinct and each matters, so equal
/// functions of the same nets compare equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula {
    nets: [Net; MAX_FANIN],
    width: u8,
    table: u64,
}

impl Formula {
    pub(crate) fn constant(value: bool) -> Self {
        Self {
            nets: [Net::default(); MAX_FANIN],
            width: 0,
            table: value.into(),
        }
    }

    pub(crate) fn net(net: Net) -> Self {
        Self::new(&[net], 0b10)
    }

    /// `table` on up to six `nets`, which may be in any order and may repeat.
    pub(crate) fn new(nets: &[Net], table: u64) -> Self {
        assert!(nets.len() <= MAX_FANIN, "a formula reads at most six nets");
        if nets.is_sorted_by(|a, b| a < b) {
            return Self::on_sorted(nets, table);
        }
        let mut sorted = Fanins::new();
        for &net in nets {
            if let Err(position) = sorted.binary_search(&net) {
                sorted.insert(position, net);
            }
        }
        let column = |net: &Net| PROJECTIONS[sorted.partition_point(|other| other < net)];
        let columns: ArrayVec<u64, MAX_FANIN> = nets.iter().map(column).collect();
        Self::on_sorted(&sorted, apply_table(table, &columns))
    }

    /// A formula that need not keep the type's promises, for tests of what reads it.
    #[cfg(test)]
    pub(crate) fn forged(nets: &[Net], table: u64) -> Self {
        let mut formula = Self::constant(false);
        formula.nets[..nets.len()].copy_from_slice(nets);
        (formula.width, formula.table) = (nets.len() as u8, table);
        formula
    }

    /// `table` on sorted, distinct `nets`, less those that it ignores.
    fn on_sorted(nets: &[Net], table: u64) -> Self {
        let table = table & table_mask(nets.len());
        let mut formula = Self::constant(false);
        let mut columns = [0; MAX_FANIN];
        for (pin, &net) in nets.iter().enumerate() {
            if (table ^ table >> (1 << pin)) & !PROJECTIONS[pin] != 0 {
                let kept = usize::from(formula.width);
                (formula.nets[kept], columns[pin]) = (net, PROJECTIONS[kept]);
                formula.width += 1;
            }
        }
        formula.table = match formula.width() {
            width if width == nets.len() => table,
            width => apply_table(table, &columns[..nets.len()]) & table_mask(width),
        };
        formula
    }

    /// The sorted nets that any of `parts` reads, if there are at most six.
    pub(crate) fn support(parts: &[Self]) -> Option<Fanins> {
        let mut nets = Fanins::new();
        for &net in parts.iter().flat_map(Self::nets) {
            if let Err(position) = nets.binary_search(&net) {
                nets.try_insert(position, net).ok()?;
            }
        }
        Some(nets)
    }

    /// A bitwise `operation` on `parts`, if they read at most six nets in all.
    pub(crate) fn combine<const N: usize>(
        parts: [Self; N],
        operation: impl FnOnce([u64; N]) -> u64,
    ) -> Option<Self> {
        let nets = Self::support(&parts)?;
        let table = operation(parts.map(|part| part.table_over(&nets)));
        Some(Self::new(&nets, table))
    }

    /// The XOR of the two, if they read at most six nets in all.
    pub(crate) fn plus(self, other: Self) -> Option<Self> {
        Self::combine([self, other], |[a, b]| a ^ b)
    }

    /// As many formulas as possible that add up to this one and share no net.
    pub(crate) fn disjoint_summands(self) -> Vec<Self> {
        let coefficients = algebraic_form(self.table);
        // The pins of each summand, and its monomials.
        let mut groups: Vec<(u64, u64)> = Vec::new();
        for pins in (1..1 << self.width).filter(|pins| coefficients >> pins & 1 == 1) {
            let linked = groups.extract_if(.., |group| group.0 & pins != 0);
            let joined = linked.fold((pins, 1 << pins), |a, b| (a.0 | b.0, a.1 | b.1));
            groups.push(joined);
        }
        let Some(first) = groups.first_mut() else {
            return vec![self];
        };
        first.1 |= coefficients & 1;
        let summand = |(_, monomials)| Self::new(self.nets(), algebraic_form(monomials));
        groups.into_iter().map(summand).collect()
    }

    /// The table on `nets`, which are sorted and include this formula's own.
    fn table_over(&self, nets: &[Net]) -> u64 {
        self.evaluate(|net| PROJECTIONS[nets.partition_point(|&other| other < net)])
    }

    /// The value on 64 rows at once.
    pub(crate) fn evaluate(&self, mut value_of: impl FnMut(Net) -> u64) -> u64 {
        let mut columns = [0; MAX_FANIN];
        for (column, &net) in columns.iter_mut().zip(self.nets()) {
            *column = value_of(net);
        }
        apply_table(self.table, &columns[..self.width()])
    }

    /// The same function after its nets have moved, or `None` if one is gone. `to` gives a net's
    /// new place and whether that carries its complement. Two nets may move to one place.
    pub(crate) fn moved(&self, to: impl Fn(Net) -> Option<(Net, bool)>) -> Option<Self> {
        let (mut nets, mut columns) = (Fanins::new(), PROJECTIONS);
        for (&old, column) in self.nets().iter().zip(&mut columns) {
            let (net, inverted) = to(old)?;
            nets.push(net);
            *column = if inverted { !*column } else { *column };
        }
        let table = apply_table(self.table, &columns[..self.width()]);
        Some(Self::new(&nets, table))
    }

    pub(crate) fn nets(&self) -> &[Net] {
        &self.nets[..self.width()]
    }

    pub(crate) fn width(&self) -> usize {
        self.width.into()
    }

    /// Laid out as in [`super::Cell::Lut`].
    pub(crate) fn table(&self) -> u64 {
        self.table
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(mut self) -> Self {
        self.table ^= table_mask(self.width());
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(net: Net) -> u64 {
        PROJECTIONS[net.index()]
    }

    #[test]
    fn nets_may_come_in_any_order_and_repeat() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let nets: Vec<_> = (0..rng.usize(..=6))
                .map(|_| Net::new(rng.usize(..6)))
                .collect();
            let table = rng.u64(..);
            let columns: Vec<_> = nets.iter().copied().map(value).collect();
            // The one formula that this function of nets 0 to 5 has.
            let all = [0, 1, 2, 3, 4, 5].map(Net::new);
            let canonical = Formula::new(&all, apply_table(table, &columns));
            assert_eq!(Formula::new(&nets, table), canonical, "{nets:?}");
        }
    }

    #[test]
    fn nets_may_move_to_one_place() {
        let mut rng = fastrand::Rng::with_seed(2);
        let all = [0, 1, 2, 3, 4, 5].map(Net::new);
        for _ in 0..2000 {
            let formula = Formula::new(&all[rng.usize(..=6)..], rng.u64(..));
            let places = all.map(|_| (Net::new(rng.usize(..6)), rng.bool()));
            let table = formula.evaluate(|old| match places[old.index()] {
                (net, true) => !value(net),
                (net, false) => value(net),
            });
            let moved = formula.moved(|old| Some(places[old.index()]));
            assert_eq!(moved, Some(Formula::new(&all, table)));
        }
    }
}
