use std::time::Duration;

use super::*;
use crate::netlist::PROJECTIONS;

fn unlimited() -> Manager {
    Manager::new(ProofBudget::new(usize::MAX, Duration::MAX))
}

#[test]
fn edges_are_equal_exactly_when_their_tables_are() -> Result<(), Spent> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut manager = unlimited();
    let mut tables = PROJECTIONS.to_vec();
    tables.push(0);
    let mut edges: Vec<_> = (1..=6).flat_map(|at| manager.variable(at)).collect();
    edges.push(Edge::ZERO);
    for round in 1..3000 {
        let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| match rng.usize(..edges.len()) {
            at if rng.bool() => (edges[at], tables[at]),
            at => (!edges[at], !tables[at]),
        });
        let (edge, table) = (manager.ite(f, g, h)?, a & b | !a & c);
        assert_eq!(
            manager.tabulate(&edges[..6], |r| table >> r & 1 == 1)?,
            edge
        );
        assert!((edges.iter().zip(&tables)).all(|(&e, &t)| (e == edge) == (t == table)));
        edges.push(edge);
        tables.push(table);
        if round % 200 == 0 {
            edges.truncate(60);
            tables.truncate(60);
            let before = manager.nodes.len();
            manager.mark_and_compact(&mut edges);
            assert!(manager.nodes.len() < before);
        }
    }
    Ok(())
}

#[test]
fn a_deep_diagram_does_not_overflow_the_stack() -> Result<(), Spent> {
    let mut manager = unlimited();
    let mut all = Edge::ONE;
    for level in 2..300_000 {
        let variable = manager.variable(level)?;
        all = manager.and(variable, all)?;
    }
    let lowest = manager.variable(1)?;
    let sum = manager.xor(all, lowest)?;
    assert_eq!(manager.xor(sum, lowest)?, all);
    Ok(())
}
