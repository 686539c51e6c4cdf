//! Reads the functions in a file or stream.

use std::io::Read;
use std::path::Path;

use super::decode;
use super::detect::{Definition, has_one_function_a_line, unwrapped_lines};
use super::note::Note;
use super::polynomial::read_anf;
use super::tables::{read_bits, read_hex};
use super::text::{self, Span};
use super::{BitOrder, Problem, ReadError, Reading, TableFormat};
use crate::boolean::TruthTable;

/// A function, and how the input was read to get it.
#[derive(Clone, Debug)]
pub(crate) struct Function {
    pub(crate) table: TruthTable,
    pub(crate) reading: Reading,
    pub(crate) notes: Vec<Note>,
}

/// What the lines of an input are to one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lines {
    Separate,
    /// Separate, unless their lengths show that they were wrapped.
    SeparateOrWrapped,
    Joined,
}

/// What the user has settled. Whatever is `None` is detected.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ReadOptions {
    pub(crate) format: Option<TableFormat>,
    pub(crate) order: Option<BitOrder>,
    pub(crate) lines: Option<Lines>,
    pub(crate) variables: Option<usize>,
    pub(crate) max_variables: usize,
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self {
            format: None,
            order: None,
            lines: None,
            variables: None,
            max_variables: TruthTable::MAX_VARIABLES,
        }
    }
}

impl ReadOptions {
    pub(super) fn allow(&self, variables: usize) -> Result<usize, Problem> {
        if variables > self.max_variables {
            return Err(Problem::TooManyVariables {
                found: variables,
                limit: self.max_variables,
            });
        }
        Ok(variables)
    }

    fn with_conventions_of(mut self, path: &Path) -> Self {
        if is_iwls_file(path) {
            self.order.get_or_insert(BitOrder::Last);
            self.lines.get_or_insert(Lines::SeparateOrWrapped);
        } else if has_extension(path, "hex") {
            self.format.get_or_insert(TableFormat::Hex);
        }
        self
    }
}

/// Whether the name promises IWLS's conventions: f(0) last, and one function a line.
pub(crate) fn is_iwls_file(path: &Path) -> bool {
    has_extension(path, "truth")
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

/// Every function in a file, of which there is at least one.
pub(crate) fn read_file(path: &Path, options: ReadOptions) -> Result<Vec<Function>, ReadError> {
    let (file, size) = decode::open(path)?;
    read(file, size, &options.with_conventions_of(path))
}

/// Every function in a stream, of which there is at least one.
pub(crate) fn read_stream(
    source: impl Read,
    options: ReadOptions,
) -> Result<Vec<Function>, ReadError> {
    read(source, 0, &options)
}

fn read(
    source: impl Read,
    size_hint: u64,
    options: &ReadOptions,
) -> Result<Vec<Function>, ReadError> {
    const MOST_BYTES_TOGETHER: usize = 1 << 30;
    options.allow(options.variables.unwrap_or(0))?;
    let text = text::load(source, size_hint, options.max_variables)?;
    let text = Span::new(&text);
    if text.skip_while(text::is_blank).first().is_none() {
        return Err(Problem::Empty.into());
    }
    let pieces = match options.lines {
        Some(Lines::Separate) => text.lines().collect(),
        Some(Lines::SeparateOrWrapped) => unwrapped_lines(text),
        None if has_one_function_a_line(text, options.format)? => text.lines().collect(),
        Some(Lines::Joined) | None => vec![text],
    };
    let mut bytes = 0;
    let parse_piece = |piece: Span| {
        let function = parse(piece, options)?;
        bytes += size_of_val(function.table.words());
        if bytes > MOST_BYTES_TOGETHER {
            return Err(piece.error(Problem::TooLargeTogether));
        }
        Ok(function)
    };
    pieces.into_iter().map(parse_piece).collect()
}

fn parse(text: Span, options: &ReadOptions) -> Result<Function, ReadError> {
    let definition = Definition::of(text);
    if definition.body.first().is_none() {
        return Err(definition.body.error(Problem::Empty));
    }
    let (table, spelling) = match options.format.unwrap_or_else(|| definition.format()) {
        TableFormat::Hex => read_hex(definition, options)?,
        TableFormat::Bits => read_bits(definition.body, options)?,
        TableFormat::Anf => read_anf(definition, options)?,
    };
    let lines = definition.body.lines().count();
    Ok(Function {
        table,
        reading: Reading { spelling, lines },
        notes: Vec::new(),
    })
}
