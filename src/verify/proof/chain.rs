//! Finds what the Steps and the Concat add to the base's g, as a short polynomial in nets.
//!
//! With e = 1 + g + h and q = a + b + c, the paper's Step adds q + ae to g and turns e into
//! 1 + c + qe; the Concat adds w(g + h). So each link turns e into `offset + slope e` and adds
//! `gain e` and a term without e. Two such maps in a row make another, by plain substitution.

use super::polynomial::{NetPolynomial, Rewriter};
use crate::construction::Chain;
use crate::netlist::Net;
use crate::netlist::hints::Bracket;

/// Bounds the work. An offset, slope or gain grows this long only if hints fail to name it.
const MOST_MONOMIALS: usize = 128;

/// What consecutive links do together: their offset, slope and gain.
type Composition = [NetPolynomial; 3];

/// `difference` is the base's g + h.
pub(super) fn check(
    rewriter: &mut Rewriter<'_>,
    brackets: &[Bracket],
    chain: &Chain,
    difference: NetPolynomial,
) -> Option<NetPolynomial> {
    let x = |offset: usize| NetPolynomial::net(Net::new(chain.first_step + offset));
    let (zero, one) = (NetPolynomial::default, NetPolynomial::one);
    let mut added = zero();

    // The first link ignores what comes in and sets e. The last Step hands on 1 + e instead,
    // which is the g + h that the Concat needs.
    assert!(chain.steps > 0, "a chain has a last Step");
    let start = [&difference + &one(), zero(), zero()];
    let steps = (0..chain.steps).map(|step| {
        let [a, b, c] = [0, 1, 2].map(|offset| x(3 * step + offset));
        let q = &(&a + &b) + &c;
        let offset = if step + 1 == chain.steps {
            c
        } else {
            &c + &one()
        };
        [offset, q, a]
    });
    let concat = [zero(), zero(), x(3 * chain.steps)];
    let mut links = [start].into_iter().chain(steps).chain([concat]);

    let mut stack: Vec<Composition> = Vec::new();
    for bracket in brackets {
        let Bracket::Join(names) = bracket else {
            let link = links.next()?;
            // A Step's term without e is q, its slope; the other two links have neither.
            added += link[1].clone();
            stack.push(link);
            continue;
        };
        let ([offset2, slope2, gain2], [offset1, slope1, gain1]) = (stack.pop()?, stack.pop()?);
        added += &gain2 * &offset1;
        let mut joined = [
            &offset2 + &(&slope2 * &offset1),
            &slope2 * &slope1,
            &gain1 + &(&gain2 * &slope1),
        ];
        for (field, name) in joined.iter_mut().zip(**names) {
            if let Some(name) = name.map(NetPolynomial::from) {
                rewriter.is_zero(&*field + &name).then_some(())?;
                *field = name;
            }
            (field.monomials() <= MOST_MONOMIALS).then_some(())?;
        }
        stack.push(joined);
    }
    // Every link must be in, and all joined. The first ignores e, so no gain is left to add.
    (links.next().is_none() && stack.len() == 1).then_some(added)
}
