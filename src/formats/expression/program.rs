//! An expression as postfix code, and its truth table.

use multiversion::multiversion;
use rayon::prelude::*;

use crate::boolean::{Anf, TruthTable};
use crate::lanes::Lanes;

/// One step of a stack machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operation {
    Variable(u16),
    Constant(bool),
    Not,
    And,
    Or,
    Xor,
    /// Takes a condition, a value for when it holds, and one for when it does not.
    Ite,
}

/// The table of well-formed code, in time proportional to its length times the table's size.
pub(super) fn tabulate(operations: &[Operation], variables: usize) -> TruthTable {
    // A long ANF is far quicker by one Möbius transform.
    if let Some(monomials) = monomials(operations) {
        return Anf::from_monomials(variables, monomials).into_table();
    }
    let mut words = TruthTable::zero_words(variables);
    let memory = || (vec![Lanes::ZERO; variables], Vec::new());
    let blocks = words.par_chunks_mut(Lanes::WORDS).enumerate();
    blocks.for_each_init(memory, |(x, stack), (block, words)| {
        Lanes::fill_block(x, block as u64);
        words.copy_from_slice(&evaluate(operations, x, stack).0[..words.len()]);
    });
    TruthTable::from_words(variables, words)
}

#[multiversion(targets = "simd")]
fn evaluate(operations: &[Operation], x: &[Lanes], stack: &mut Vec<Lanes>) -> Lanes {
    let mut top = Lanes::ZERO;
    stack.clear();
    for &operation in operations {
        if matches!(operation, Operation::Variable(_) | Operation::Constant(_)) {
            stack.push(top);
        }
        let mut pop = || {
            stack
                .pop()
                .expect("the grammar gives each operator its operands")
        };
        top = match operation {
            Operation::Variable(index) => x[usize::from(index)],
            Operation::Constant(value) => Lanes::splat(value),
            Operation::Not => !top,
            Operation::And => pop() & top,
            Operation::Or => pop() | top,
            Operation::Xor => pop() ^ top,
            Operation::Ite => {
                let if_one = pop();
                pop().select(if_one, top)
            }
        };
    }
    top
}

/// The masks of the terms, if the code is a sum of products of variables and constants.
fn monomials(operations: &[Operation]) -> Option<Vec<u64>> {
    enum Term {
        /// `None` is a product with a factor 0.
        Product(Option<u64>),
        /// A sum whose terms are listed already.
        Sum,
    }
    let mut listed = Vec::new();
    let mut list = |term| {
        if let Term::Product(mask) = term {
            listed.extend(mask);
        }
    };
    let mut stack = Vec::new();
    for &operation in operations {
        let term = match operation {
            Operation::Variable(index) => Term::Product(Some(1 << index)),
            Operation::Constant(value) => Term::Product(value.then_some(0)),
            Operation::And => match (stack.pop()?, stack.pop()?) {
                (Term::Product(a), Term::Product(b)) => Term::Product(a.zip(b).map(|(a, b)| a | b)),
                _ => return None,
            },
            Operation::Xor => {
                list(stack.pop()?);
                list(stack.pop()?);
                Term::Sum
            }
            Operation::Not | Operation::Or | Operation::Ite => return None,
        };
        stack.push(term);
    }
    list(stack.pop()?);
    Some(listed)
}
