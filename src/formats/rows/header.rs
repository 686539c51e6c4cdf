//! The line that names a table's columns.

use crate::formats::entries::entries;
use crate::formats::label::Declaration;
use crate::formats::names::VariableName;
use crate::formats::text::{Span, is_blank};
use crate::formats::token::{Token, tokens};

/// What a header says of a table with a known number of input bits.
#[derive(Default)]
pub(super) struct Header {
    /// The input columns from left to right, if their names are numbered.
    pub(super) inputs: Option<Vec<VariableName>>,
    pub(super) has_value_first: bool,
    /// How many variables a heading such as `f(a, b, c)` lists.
    pub(super) declared: Option<usize>,
}

impl Header {
    pub(super) fn of(line: Span, input_bits: usize) -> Self {
        let (names, arguments) = names_in(line);
        let is_numbered = |name: &&VariableName| {
            name.spelling().contains(char::is_numeric)
                || name.number().is_some() && name.spelling().contains('_')
        };
        let is_output = |name: &VariableName| {
            ["f", "y", "out", "output", "value", "result"]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(name.spelling()))
        };
        let has_value_first = match &names[..] {
            [first, .., last] if names.len() == input_bits + 1 => {
                let others_agree = input_bits > 1
                    && names[1..]
                        .iter()
                        .all(|name| name.has_stem_of(last) && is_numbered(&name));
                let is_named_so = is_output(first)
                    && !is_output(last)
                    && !last.spelling().eq_ignore_ascii_case("z");
                is_named_so || others_agree && !first.has_stem_of(last)
            }
            _ => false,
        };
        let declared = arguments
            .as_ref()
            .filter(|_| names.len() == 1 || names.len() > input_bits)
            .map(Vec::len);
        let mut numbered: Vec<VariableName> = names
            .iter()
            .skip(usize::from(has_value_first))
            .filter(is_numbered)
            .cloned()
            .collect();
        if numbered.len() == input_bits + 1 {
            numbered.pop();
        } else if numbered.len() < input_bits && names.len() <= 2 {
            numbered = arguments
                .iter()
                .flatten()
                .filter(is_numbered)
                .cloned()
                .collect();
        }
        let inputs = (numbered.len() == input_bits).then_some(numbered);
        Self {
            inputs,
            has_value_first,
            declared: declared.filter(|_| names.len() == 1),
        }
    }
}

/// How many headings a line holds.
pub(super) fn heading_count(line: Span) -> usize {
    let separator = ['\t', '|', ';', ',']
        .into_iter()
        .find(|&it| line.text().contains(it));
    let by_separator = separator.map(|it| {
        line.text()
            .split(it)
            .filter(|cell| !cell.trim().is_empty())
            .count()
    });
    by_separator.unwrap_or_else(|| entries(line).count())
}

/// The names in a header, and apart from them the arguments of one such as `f(x0, x1)`.
fn names_in(line: Span) -> (Vec<VariableName>, Option<Vec<VariableName>>) {
    let (mut names, mut arguments) = (Vec::new(), None);
    let mut rest = line;
    while let Some((token, spelling)) = tokens(rest).next() {
        rest = rest.starting_at(spelling.at_end());
        let Token::Name { stem } = token else {
            continue;
        };
        // "Input 1" is numbered too.
        let number = rest
            .after(" ")
            .map(|after| after.skip_while(|c| c.is_ascii_digit()));
        if let Some(after) =
            number.filter(|after| stem == spelling.text() && rest.before(*after).text().len() > 1)
        {
            rest = after;
        }
        names.push(VariableName::new(
            spelling.before(rest).text().trim_matches(is_blank),
        ));
        if let (Some(inside), Some(end)) = (rest.after("("), rest.text().find(')')) {
            let list = inside.take(end - 1);
            rest = rest.skip(end + 1);
            let mut declared = Declaration::of(list).ok().filter(|it| it.is_complete);
            // The columns are in the written order, which a declaration may have sorted away.
            if let Some(declared) = &mut declared
                && tokens(list).next().is_some_and(|(_, first)| {
                    Some(&VariableName::new(first.text())) == declared.names.last()
                })
            {
                declared.names.reverse();
            }
            arguments = declared.map(|it| it.names);
        }
    }
    // A value headed by a formula, such as x0*x1, names the inputs again.
    let mut distinct: Vec<VariableName> = Vec::new();
    for name in names {
        if !distinct.contains(&name) {
            distinct.push(name);
        }
    }
    (distinct, arguments)
}
