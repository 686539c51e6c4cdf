//! Truth tables with a row for each input, as spreadsheets, documents and programs lay them out.

mod columns;
mod cut;
mod header;
mod matrix;
mod survey;

use super::entries::{Entry, entries};
use super::error::{Problem, ReadError, Unit};
use super::label::Definition;
use super::names::{VariableName, Variables};
use super::note::Note;
use super::options::ReadOptions;
use super::reading::{Function, Reading, Spelling};
use super::size::Expected;
use super::text::{Span, excerpt, is_blank};
use super::title::{Titled, is_prose};
use super::values::{bit_of, has_signs};
use crate::boolean::TruthTable;
use columns::{Columns, Finding, Inputs, index_of, input_bits};
use cut::Cut;
use header::{Header, heading_count};

/// What came of looking for rows.
pub(super) enum RowsOutcome {
    Read(Function),
    /// The text is in another form, perhaps with a doubt.
    Other(Option<Note>),
}

/// Reads the data as rows, if it is that. A last title that heads the columns is then taken away.
pub(super) fn read_rows(
    text: &mut Titled,
    options: &ReadOptions,
) -> Result<RowsOutcome, ReadError> {
    let definition = Definition::of(text.data);
    let declares = definition.declaration().is_ok_and(|it| it.is_complete);
    let data = if declares { definition.body } else { text.data };
    let Some((own_header, body)) = first_rows(data) else {
        return Ok(RowsOutcome::Other(None));
    };
    let heading = own_header.or(text.above.last().copied());
    let has_header = |count| {
        let is_plausible = |line| fits(line, count) && !is_prose(line);
        body.lines().nth(1).is_some() && heading.is_some_and(is_plausible)
    };
    let cut = Cut::of(body);
    let (columns, note) = match survey::survey(body, cut, has_header) {
        Finding::Table(columns, note) => (columns, note),
        Finding::Refused(problem) => return Err(body.error(problem)),
        Finding::Other(note) => return Ok(RowsOutcome::Other(note)),
    };
    // Rows such as "x0=0 x1=1 f=1" are their own header.
    let names_itself = entries(body)
        .next()
        .is_some_and(|first| first.gap.key && first.depth == 0);
    let heading = if names_itself {
        body.lines().next()
    } else {
        heading
    };
    let header = match (heading, columns.inputs) {
        (Some(line), Inputs::Bits(width)) => Header::of(line.take(line.head().len()), width),
        _ => Header::default(),
    };
    if own_header.is_none() && !names_itself {
        text.above.pop_if(|line| {
            header.inputs.is_some() || header.declared.is_some() || fits(*line, columns.count)
        });
    }
    let label = if declares {
        definition.label
    } else {
        body.take(0)
    };
    let expected = Expected::of(Definition { label, body }, options)?;
    let table = RowTable {
        body,
        cut,
        columns,
        header,
    };
    let mut function = table.read(&expected, options)?;
    function.notes.extend(note);
    Ok(RowsOutcome::Read(function))
}

/// Whether `line` has about as many headings as there are columns. An index often has none.
fn fits(line: Span, columns: usize) -> bool {
    let count = heading_count(line);
    count >= 2 && (columns - 1..=columns + 2).contains(&count)
}

/// The last line of headings at the start of `text`, if there is one, and the text from the first row on.
fn first_rows(text: Span) -> Option<(Option<Span>, Span)> {
    const MOST_HEADER_LINES: usize = 2;
    let mut header = None;
    for (line, next) in text
        .lines()
        .take(MOST_HEADER_LINES + 1)
        .map(|line| (line, text.starting_at(line.at_end())))
    {
        let start = line.take(line.head().len());
        // The header that pandas writes for unnamed columns is ",0,1,2".
        let is_unnamed =
            start.text().starts_with(',') && !next.skip_while(is_blank).text().starts_with(',');
        // The numbers of "x[0] x[1] f" are no entries.
        let is_indexed = entries(start).filter(|entry| entry.gap.callee).count() >= 2
            && !start.text().contains(['=', ':', '>'])
            && entries(start)
                .all(|entry| entry.depth <= 1 && (entry.gap.callee || entry.depth == 0));
        if entries(start).all(|entry| entry.is_numeric()) && !is_unnamed && !is_indexed {
            return Some((header, text.starting_at(line)));
        }
        let is_name = |entry: Entry| {
            entry.text().contains(char::is_alphabetic)
                && !entry.text().starts_with(|c: char| c.is_ascii_digit())
        };
        let is_heading = is_unnamed
            || is_indexed
            || entries(start).next().is_some_and(is_name) && !Definition::of(start).has_label();
        if !is_heading {
            // A slip in the first row is for the reader of rows to name.
            let opens_with_number = entries(start)
                .next()
                .is_some_and(|entry| entry.is_numeric());
            return opens_with_number.then_some((header, text.starting_at(line)));
        }
        header = Some(line);
    }
    None
}

struct RowTable<'a> {
    body: Span<'a>,
    cut: Cut,
    columns: Columns,
    header: Header,
}

impl<'a> RowTable<'a> {
    fn read(&self, expected: &Expected, options: &ReadOptions) -> Result<Function, ReadError> {
        let at_start = |problem| self.body.error(problem);
        let (variables, first) = self.extent(expected)?;
        let (found, unit) = (variables as u64, Unit::InputColumns);
        if let Some(declared) = self
            .header
            .declared
            .filter(|&declared| declared != variables)
        {
            return Err(at_start(Problem::NotAsDeclared {
                declared,
                found,
                unit,
            }));
        }
        options.allow_exactly(variables).map_err(at_start)?;
        expected.check(variables, found, unit).map_err(at_start)?;

        let mut sorted = self.header.inputs.clone().unwrap_or_default();
        sorted.sort();
        let place_of = |name: &VariableName| sorted.partition_point(|other| other < name);
        let places: Option<Vec<usize>> =
            (self.header.inputs.as_ref()).map(|names| names.iter().rev().map(place_of).collect());
        let point_of = |input: u64| match &places {
            Some(places) => places
                .iter()
                .enumerate()
                .map(|(bit, place)| (input >> bit & 1) << place)
                .sum(),
            None => input,
        };
        let has_signs = has_signs(
            self.cut
                .rows(self.body)
                .take(1 << 12)
                .map(|row| self.value_in(&row)),
        );
        let (mut seen, mut words) = (
            TruthTable::zero_words(variables),
            TruthTable::zero_words(variables),
        );
        let place = |index: u64| ((index / 64) as usize, 1 << (index % 64));
        for row in self.cut.rows(self.body) {
            let input = self.input_in(&row)? - first;
            let entry = self.value_in(&row);
            let value = entry
                .value()
                .ok_or_else(|| Problem::NotBit(excerpt(entry.text())));
            let value = value
                .and_then(|value| bit_of(value, has_signs))
                .map_err(|problem| entry.span.error(problem))?;
            let ((seen_word, seen_bit), (word, bit)) = (place(input), place(point_of(input)));
            if seen[seen_word] & seen_bit != 0 && (words[word] & bit != 0) != value {
                return Err(self.contradiction(&row, input + first));
            }
            seen[seen_word] |= seen_bit;
            words[word] |= if value { bit } else { 0 };
        }
        let mask = TruthTable::word_mask(variables);
        if let Some((word, bits)) = (0..).zip(&seen).find(|&(_, &bits)| bits != mask) {
            let input = self.shown(64 * word + u64::from(bits.trailing_ones()) + first);
            return Err(self
                .body
                .at_end()
                .error(Problem::MissingRow { input, variables }));
        }

        let spelling = match self.columns.inputs {
            Inputs::Bits(_) => Spelling::Rows {
                columns: self.header.inputs.clone(),
                has_signs,
            },
            Inputs::Index { .. } => Spelling::IndexedRows { first, has_signs },
        };
        let names = if sorted.is_empty() {
            expected.names.clone()
        } else {
            Variables::listed(sorted)
        };
        let reading = Reading {
            spelling,
            variables: names,
            lines: 1,
        };
        Ok(Function {
            table: TruthTable::from_words(variables, words),
            reading,
            notes: Vec::new(),
        })
    }

    /// The number of variables, and the lowest input, which is 1 where R or MATLAB numbered them.
    fn extent(&self, expected: &Expected) -> Result<(usize, u64), ReadError> {
        if let Inputs::Bits(width) = self.columns.inputs {
            return Ok((width, 0));
        }
        let (mut lowest, mut highest) = (u64::MAX, 0);
        for row in self.cut.rows(self.body) {
            let index = self.input_in(&row)?;
            (lowest, highest) = (lowest.min(index), highest.max(index));
        }
        let first = u64::from(lowest > 0 && highest.is_power_of_two());
        let needed = (u64::BITS - (highest - first).leading_zeros()) as usize;
        Ok((needed.max(expected.variables().unwrap_or(0)), first))
    }

    fn value_in(&self, row: &[Entry<'a>]) -> Entry<'a> {
        let last = row.len() - 1;
        row[if self.header.has_value_first {
            self.columns.skipped.min(last)
        } else {
            last
        }]
    }

    /// The input of a row as it is written, with the last column lowest.
    fn input_in(&self, row: &[Entry]) -> Result<u64, ReadError> {
        let Columns {
            count,
            skipped,
            inputs,
        } = self.columns;
        let ragged = |found, expected| row[0].span.error(Problem::RaggedRow { found, expected });
        if row.len() != count {
            return Err(ragged(row.len(), count));
        }
        let shift = usize::from(self.header.has_value_first);
        let entries = &row[skipped + shift..count - 1 + shift];
        let stray = |entry: &Entry, problem: fn(String) -> Problem| {
            entry.span.error(problem(excerpt(entry.text())))
        };
        match inputs {
            Inputs::Index { radix } => {
                index_of(&entries[0], radix).ok_or_else(|| stray(&entries[0], Problem::NotInput))
            }
            Inputs::Bits(width) => match input_bits(entries)
                .map_err(|entry| stray(entry, Problem::NotInput))?
            {
                (bits, found) if found == width || found < width && entries.len() == 1 => Ok(bits),
                (_, found) => Err(ragged(found + 1, width + 1)),
            },
        }
    }

    fn contradiction(&self, row: &[Entry], input: u64) -> ReadError {
        let earlier = self
            .cut
            .rows(self.body)
            .find(|row| self.input_in(row).ok() == Some(input));
        let line = earlier.map_or(0, |row| row[0].span.position().line);
        row[0].span.error(Problem::ContradictoryRow {
            input: self.shown(input),
            line,
        })
    }

    /// An input as the table would write it.
    fn shown(&self, input: u64) -> String {
        match self.columns.inputs {
            Inputs::Bits(width) => format!("{input:0width$b}"),
            Inputs::Index { radix: 16 } => format!("{input:x}"),
            Inputs::Index { .. } => input.to_string(),
        }
    }
}
