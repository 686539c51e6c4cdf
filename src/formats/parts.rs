//! The parts of a construction that a user supplies: the core's h, and a starting pair.

use std::path::Path;

use super::error::{Problem, ReadError};
use super::read::{Function, ReadOptions, read_file};
use crate::boolean::TruthTable;
use crate::construction::MAX_PART_VARIABLES;

/// Why two functions cannot be taken to share their variables.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum PairError {
    #[error(
        "g counts its variables from x{g} and h from x{h}, as only one holds x0; number both \
         alike, and list the variables of each in front, as in \"f(x0, x1, x2) = x1*x2\""
    )]
    FirstVariables { g: usize, h: usize },
}

/// The one function in a file, of at most 16 variables. The error does not name the file.
pub(crate) fn read_part(path: &Path) -> Result<Function, ReadError> {
    let options = ReadOptions {
        max_variables: MAX_PART_VARIABLES,
        ..ReadOptions::default()
    };
    match <[Function; 1]>::try_from(read_file(path, options)?) {
        Ok([function]) => Ok(function),
        Err(functions) => Err(Problem::SeveralFunctions(functions.len()).into()),
    }
}

/// Puts g and h on the same variables, where their text allows it.
///
/// An expression cannot show the variables that it leaves out, so it is widened to match the other
/// function, or to `expected` variables. Tables of different sizes are left for the construction to
/// refuse.
pub(crate) fn align_pair(
    mut pair: [Function; 2],
    expected: Option<usize>,
) -> Result<[Function; 2], PairError> {
    let size = |function: &Function| function.table.variables();
    let first_name = |function: &Function| {
        let named = size(function) > 0 && function.reading.is_polynomial();
        named.then(|| function.reading.first_variable())
    };
    let can_widen = |function: &Function| size(function) == 0 || first_name(function).is_some();
    if let [Some(g), Some(h)] = pair.each_ref().map(first_name)
        && g != h
    {
        return Err(PairError::FirstVariables { g, h });
    }
    let fixed = pair.iter().find(|function| !can_widen(function));
    let expected = expected.filter(|&variables| variables <= MAX_PART_VARIABLES);
    let variables = (fixed.map(size).or(expected)).unwrap_or(size(&pair[0]).max(size(&pair[1])));
    for function in pair.iter_mut().filter(|function| can_widen(function)) {
        let points = 0..1 << variables.max(size(function));
        let ones = points.filter(|point| function.table.get(point % (1 << size(function))));
        function.table = TruthTable::from_support(variables.max(size(function)), ones);
    }
    Ok(pair)
}
