//! The `[filter]` section of a description, whose keys are the flags that choose a function.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::fields::{Checked, Field};
use crate::construction::{Choice, Construction, Family, Parameters, Permutation};
use crate::formats::{Function, align_pair, read_part, read_permutation};

pub(super) const FILTER_KEYS: &[&str] = &[
    "family",
    "n",
    "m",
    "t",
    "perm",
    "maj_inputs",
    "core_h",
    "base_g",
    "base_h",
    "invert",
    "taps",
];

/// The function, on as many variables as there are `taps` unless the section says otherwise.
/// `notes` gains a line on how each of the user's files was read.
pub(super) fn read_filter(
    section: &Field<'_>,
    taps: usize,
    directory: &Path,
    notes: &mut Vec<String>,
) -> Checked<Construction> {
    let families = format!("one of {}", Family::SPELLINGS.join(", "));
    let family = section.required("family", &families)?;
    let spelt = Family::from_spelling(family.word(&families)?);
    let mut parameters = Parameters::new(spelt.ok_or_else(|| family.expected(&families))?);
    let number = |key| {
        let field = section.optional(key);
        (field.map(|it| it.number(0..=Construction::MAX_VARIABLES))).transpose()
    };
    parameters.n = number("n")?.or(Some(taps));
    (parameters.m, parameters.t) = (number("m")?, number("t")?);
    parameters.majority_inputs = number("maj_inputs")?;

    let mut files = UserFiles { directory, notes };
    if let Some(field) = section.optional("perm") {
        parameters.permutation = Some(files.permutation(&field)?);
    }
    if let Some(field) = section.optional("core_h") {
        let function = files.part(&field)?;
        files.announce(&field, &function);
        parameters.core_h = Some(function.table);
    }
    if section
        .optional("base_g")
        .or(section.optional("base_h"))
        .is_some()
    {
        let g_field = section.required("base_g", "the file of the pair's g")?;
        let h_field = section.required("base_h", "the file of the pair's h")?;
        let pair = [files.part(&g_field)?, files.part(&h_field)?];
        let [g, h] = align_pair(pair, parameters.base_variables())
            .map_err(|error| g_field.error(format!("base_g and base_h do not match: {error}")))?;
        files.announce(&g_field, &g);
        files.announce(&h_field, &h);
        parameters.base = Some((g.table, h.table));
    }
    parameters.build().map_err(|error| {
        let field = error.culprit().and_then(|it| section.optional(it.key()));
        let field = field.as_ref().unwrap_or(section);
        field.error(error.worded(Choice::key))
    })
}

/// Reads the files that a description names.
struct UserFiles<'a> {
    directory: &'a Path,
    notes: &'a mut Vec<String>,
}

/// A message about the file or the list that `field` gives.
fn about(field: &Field<'_>, message: impl Display) -> super::DescriptionError {
    field.error(format_args!(
        "{} = {}: {message}",
        field.name,
        field.written()
    ))
}

impl UserFiles<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    fn note(&mut self, field: &Field<'_>, message: impl Display) {
        self.notes.push(about(field, message).to_string());
    }

    fn part(&self, field: &Field<'_>) -> Checked<Function> {
        read_part(&self.path(field.word("a file's name")?)).map_err(|error| about(field, error))
    }

    fn announce(&mut self, field: &Field<'_>, function: &Function) {
        let (variables, reading) = (function.table.variables(), &function.reading);
        self.note(
            field,
            format_args!("read as a {variables}-variable function: {reading}"),
        );
        for note in &function.notes {
            self.note(field, note);
        }
    }

    fn permutation(&mut self, field: &Field<'_>) -> Checked<Permutation> {
        if let Ok(entries) = field.list() {
            let entry = |entry: &Field<'_>| entry.number(0..=Construction::MAX_VARIABLES);
            return entries
                .iter()
                .map(entry)
                .collect::<Checked<_>>()
                .map(Permutation::List);
        }
        let word = field.word("a list, or else identity, reverse or @FILE")?;
        let Some(name) = word.strip_prefix('@') else {
            return word.parse().map_err(|error| about(field, error));
        };
        let read = read_permutation(&self.path(name));
        let (permutation, notes) = read.map_err(|error| about(field, error))?;
        for note in notes {
            self.note(field, note);
        }
        Ok(permutation)
    }
}
