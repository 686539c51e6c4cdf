//! Polynomials over GF(2) in the nets of a netlist, and a test for zero.

use std::collections::BTreeSet;
use std::ops::{Add, AddAssign, Mul};

use smallvec::SmallVec;

use crate::netlist::{Formula, Net, Netlist, algebraic_form};

/// Distinct variables, highest first. The empty product is 1.
type Monomial = SmallVec<[u32; 4]>;

#[derive(Clone, Default)]
pub(super) struct NetPolynomial(BTreeSet<Monomial>);

fn product(factors: impl Iterator<Item = u32>) -> Monomial {
    let mut monomial: Monomial = factors.collect();
    monomial.sort_unstable_by(|a, b| b.cmp(a));
    monomial.dedup();
    monomial
}

/// The monomials of a cell's or formula's `table` on `variables`.
fn expand(table: u64, variables: &[u32]) -> impl Iterator<Item = Monomial> {
    let coefficients = algebraic_form(table);
    let present = (0..1 << variables.len()).filter(move |pins| coefficients >> pins & 1 == 1);
    present.map(|pins: u32| {
        let pins = (0..variables.len()).filter(|pin| pins >> pin & 1 == 1);
        product(pins.map(|pin| variables[pin]))
    })
}

impl NetPolynomial {
    pub(super) fn one() -> Self {
        Formula::constant(true).into()
    }

    pub(super) fn net(net: Net) -> Self {
        Formula::net(net).into()
    }

    pub(super) fn monomials(&self) -> usize {
        self.0.len()
    }

    fn toggle(&mut self, monomial: Monomial) {
        if !self.0.remove(&monomial) {
            self.0.insert(monomial);
        }
    }
}

impl From<Formula> for NetPolynomial {
    fn from(formula: Formula) -> Self {
        let variables: Vec<u32> = formula
            .nets()
            .iter()
            .map(|net| net.index() as u32)
            .collect();
        // Were a net there twice, two monomials could be equal, and they must cancel.
        let mut polynomial = Self::default();
        expand(formula.table(), &variables).for_each(|monomial| polynomial.toggle(monomial));
        polynomial
    }
}

impl AddAssign for NetPolynomial {
    fn add_assign(&mut self, other: Self) {
        other
            .0
            .into_iter()
            .for_each(|monomial| self.toggle(monomial));
    }
}

impl Add for &NetPolynomial {
    type Output = NetPolynomial;

    fn add(self, other: Self) -> NetPolynomial {
        NetPolynomial(self.0.symmetric_difference(&other.0).cloned().collect())
    }
}

impl Mul for &NetPolynomial {
    type Output = NetPolynomial;

    fn mul(self, other: Self) -> NetPolynomial {
        let mut result = NetPolynomial::default();
        for a in &self.0 {
            for b in &other.0 {
                result.toggle(product(a.iter().chain(b).copied()));
            }
        }
        result
    }
}

/// Replaces nets by the polynomials of the cells that drive them, which never changes a value.
pub(super) struct Rewriter<'a> {
    netlist: &'a Netlist,
    /// Ports, and nets that hints name. The rest are replaced first, so that named nets cancel
    /// before they are looked into. The order affects only how long the test takes.
    named: Vec<bool>,
    /// Monomials that may still be written, so that a hopeless proof ends in linear time.
    budget: usize,
}

/// Set in the variable of a net that has no name, to rank it above those that do.
const UNNAMED: u32 = 1 << 31;

impl<'a> Rewriter<'a> {
    pub(super) fn new(netlist: &'a Netlist) -> Self {
        assert!(netlist.len() <= UNNAMED as usize, "a net has 31 bits");
        let mut named = vec![false; netlist.len()];
        named[..netlist.inputs()].fill(true);
        for formula in netlist.hints().formulas() {
            formula
                .nets()
                .iter()
                .for_each(|net| named[net.index()] = true);
        }
        let budget = 50_000 + 400 * netlist.len();
        Self {
            netlist,
            named,
            budget,
        }
    }

    fn variable(&self, net: usize) -> u32 {
        net as u32 | if self.named[net] { 0 } else { UNNAMED }
    }

    /// True only if `polynomial` is 0 on every input. False may also mean that it gave up.
    pub(super) fn is_zero(&mut self, polynomial: NetPolynomial) -> bool {
        let ranked =
            |monomial: Monomial| product(monomial.iter().map(|&net| self.variable(net as usize)));
        // Ranking is one to one, so no two monomials become equal.
        let mut rest = NetPolynomial(polynomial.0.into_iter().map(ranked).collect());
        while let Some(highest) = rest.0.last() {
            let Some(&variable) = highest.first() else {
                return false;
            };
            let net = Net::new((variable & !UNNAMED) as usize);
            let Some(table) = self.netlist.cell(net).table() else {
                return false;
            };
            let fanins = self.netlist.fanins(net);
            let fanins: Vec<u32> = fanins
                .iter()
                .map(|net| self.variable(net.index()))
                .collect();
            let replacement: Vec<Monomial> = expand(table, &fanins).collect();

            // The highest variable leads every monomial that has it, so those come last.
            let mut multiples = Vec::new();
            while rest
                .0
                .last()
                .is_some_and(|last| last.first() == Some(&variable))
            {
                multiples.extend(rest.0.pop_last());
            }
            let Some(budget) = self.budget.checked_sub(multiples.len() * replacement.len()) else {
                return false;
            };
            self.budget = budget;
            for multiple in &multiples {
                for term in &replacement {
                    rest.toggle(product(multiple[1..].iter().chain(term).copied()));
                }
            }
        }
        true
    }
}
