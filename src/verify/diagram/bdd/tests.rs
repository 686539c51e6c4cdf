use std::time::Duration;

use super::*;
use crate::netlist::PROJECTIONS;

fn unlimited() -> Diagrams {
    Diagrams::new(Budget::new(usize::MAX, Duration::MAX))
}

#[test]
fn edges_are_equal_exactly_when_their_tables_are() -> Result<(), Spent> {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut diagrams = unlimited();
    let mut tables = PROJECTIONS.to_vec();
    tables.push(0);
    let mut edges: Vec<_> = (1..=6).flat_map(|at| diagrams.variable(at)).collect();
    edges.push(Edge::ZERO);
    for round in 1..3000 {
        let [(f, a), (g, b), (h, c)] = [(); 3].map(|()| match rng.usize(..edges.len()) {
            at if rng.bool() => (edges[at], tables[at]),
            at => (!edges[at], !tables[at]),
        });
        let (edge, table) = (diagrams.select(f, g, h)?, a & b | !a & c);
        assert_eq!(
            diagrams.tabulate(&edges[..6], |r| table >> r & 1 == 1)?,
            edge
        );
        assert!((edges.iter().zip(&tables)).all(|(&e, &t)| (e == edge) == (t == table)));
        edges.push(edge);
        tables.push(table);
        if round % 200 == 0 {
            edges.truncate(60);
            tables.truncate(60);
            let before = diagrams.nodes.len();
            diagrams.keep_only(&mut edges);
            assert!(diagrams.nodes.len() < before);
        }
    }
    Ok(())
}

#[test]
fn a_deep_diagram_does_not_overflow_the_stack() -> Result<(), Spent> {
    let mut diagrams = unlimited();
    let mut all = Edge::ONE;
    for level in 2..300_000 {
        let variable = diagrams.variable(level)?;
        all = diagrams.and(variable, all)?;
    }
    let lowest = diagrams.variable(1)?;
    let sum = diagrams.xor(all, lowest)?;
    assert_eq!(diagrams.xor(sum, lowest)?, all);
    Ok(())
}
