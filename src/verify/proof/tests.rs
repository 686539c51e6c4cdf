//! Tests of every circuit.
