//! Finds from the first rows whether entries form a table with a row for each input.

use rustc_hash::FxHashSet;

use super::columns::{Columns, Finding, Inputs, index_of, input_bits};
use super::cut::{Cut, MOST_COLUMNS};
use super::matrix::{Matrix, Punctuation};
use crate::formats::entries::Entry;
use crate::formats::error::Problem;
use crate::formats::note::Note;
use crate::formats::text::Span;

/// `has_header` says whether headings stand above the rows, and is given their length.
pub(super) fn survey(text: Span, cut: Cut, has_header: impl Fn(usize) -> bool) -> Finding {
    const FIRST_ROWS: usize = 256;
    if cut
        .rows(text)
        .next()
        .is_none_or(|first| first.len() == MOST_COLUMNS)
    {
        return Finding::Other(None);
    }
    let first_rows: Vec<Vec<Entry>> = cut.rows(text).take(FIRST_ROWS).collect();
    let share = |test: &dyn Fn(&[Entry]) -> bool| {
        100 * first_rows.iter().filter(|row| test(row)).count() / first_rows.len()
    };
    let is_usual = |row: &&Vec<Entry>| share(&|other| other.len() == row.len()) > 50;
    let Some(usual) = first_rows.iter().take(3).find(is_usual) else {
        return Finding::Other(None);
    };
    let count = usual.len();
    if count == 1 {
        return Finding::Other(doubt_of_strings(&first_rows));
    }
    let (first, last) = (usual[0], usual[count - 1]);
    let ends_in_value = share(&|row| row[row.len() - 1].value().is_some());
    let is_call = first.gap.callee && last.gap.arrow;
    if ends_in_value < 75
        || is_call
            && count == 2
            && (first_rows.len() == 1
                || share(&|row| row.len() == 2 && row[1].value().is_some()) < 100)
    {
        return match count == 2 && lists_an_sbox(&first_rows) {
            true => Finding::Refused(Problem::SBoxValues),
            false => Finding::Other(None),
        };
    }
    // Lines such as "f = 0 1 1 0" are functions.
    let is_marked = has_header(count)
        || last.gap.arrow
        || last.gap.key
        || last.gap.closes && first.depth > last.depth;
    if !is_marked && first_rows.iter().skip(1).any(|row| row[0].gap.key) {
        return Finding::Other(None);
    }

    let is_index = |column: usize| {
        let is_beyond_bits =
            |row: &[Entry]| row.len() > column && input_bits(&row[column..=column]).is_err();
        let is_number = |row: &[Entry]| row.len() > column && index_of(&row[column], 16).is_some();
        share(&is_beyond_bits) >= 25 && share(&is_number) >= 75
    };
    let skipped = (0..count - 2)
        .take_while(|&column| column < 2 && is_index(column))
        .count();
    let columns = |inputs| Columns {
        count,
        skipped,
        inputs,
    };
    if skipped == count - 2 && is_index(skipped) {
        let is_bare_hex = |row: &[Entry]| {
            row.get(skipped)
                .is_some_and(|it| it.number().is_none() && index_of(it, 16).is_some())
        };
        let radix = if first_rows.iter().any(|row| is_bare_hex(row)) {
            16
        } else {
            10
        };
        return match is_marked || first_rows.len() > 2 {
            true => Finding::Table(columns(Inputs::Index { radix }), None),
            false => Finding::Other(None),
        };
    }
    let width_of = |row: &[Entry]| {
        input_bits(row.get(skipped..row.len() - 1)?)
            .ok()
            .map(|(_, width)| width)
    };
    if share(&|row| width_of(row).is_some()) < 75 {
        return Finding::Other(None);
    }
    // A lone column of binary numbers may lack leading zeros.
    let widths = first_rows
        .iter()
        .filter(|row| row.len() == count)
        .filter_map(|row| width_of(row));
    let width = if count - skipped == 2 {
        widths.max()
    } else {
        widths.min()
    }
    .unwrap_or(0);
    if !(1..=62).contains(&width) {
        return Finding::Other(None);
    }
    let columns = columns(Inputs::Bits(width));
    let is_grouped =
        width > count - 1 && first_rows.len() > 2 && share(&|row| row.len() == count) >= 75;
    let is_marked =
        is_marked || is_grouped && ends_in_value == 100 || skipped > 0 && first_rows.len() > 2;
    Matrix::of(text, cut, columns, width).finding(
        columns,
        is_marked,
        Punctuation::of(cut, &first_rows),
    )
}

/// Whether rows hold each index in turn, with a number that is no bit.
fn lists_an_sbox(rows: &[Vec<Entry>]) -> bool {
    let counts_up = |radix| {
        rows.iter()
            .zip(0..)
            .all(|(row, index)| index_of(&row[0], radix) == Some(index))
    };
    let is_small = |row: &Vec<Entry>| {
        row.len() == 2 && row[1].number().is_some_and(|it| (it as usize) < rows.len())
    };
    // Otherwise f[0] = e8, f[1] = 96 and so on are functions.
    let has_values = !rows[0][0].gap.callee
        || rows.iter().all(is_small) && !rows.iter().all(|row| row[1].is_bit_string());
    rows.len() >= 4
        && rows.len().is_power_of_two()
        && [2, 10, 16].into_iter().any(counts_up)
        && has_values
}

/// Lines of unspaced bits are one wrapped table, though few tables have lines as distinct as these.
fn doubt_of_strings(rows: &[Vec<Entry>]) -> Option<Note> {
    let width = rows[0][0].text().len();
    let are_distinct = |length: usize| {
        let starts = rows
            .iter()
            .filter(|row| row[0].is_bit_string())
            .filter_map(|row| row[0].text().get(..length));
        rows.len() == 1 << length && starts.collect::<FxHashSet<_>>().len() == rows.len()
    };
    let is_doubtful = (4..=8).contains(&width) && (are_distinct(width) || are_distinct(width - 1));
    is_doubtful.then_some(Note::RowsJoined(rows.len()))
}
