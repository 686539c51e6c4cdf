//! The parts of a function that a user keeps in files.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::output;
use crate::boolean::TruthTable;
use crate::construction::{MAX_PART_VARIABLES, Permutation};
use crate::formats::{Function, read_function};

/// `path` as the value of a flag that is to be given again.
pub(super) fn flag_value(path: &Path) -> String {
    match path.to_string_lossy() {
        name if name.starts_with('-') => format!("./{name}"),
        name => name.into_owned(),
    }
}

pub(super) fn core_h(path: &Path) -> Result<TruthTable> {
    Ok(Part::read("--core-h", path)?.into_table())
}

/// A polynomial cannot show the variables after its last, so it is widened to match the other
/// file, or to `expected` variables.
pub(super) fn base_pair(
    g: &Path,
    h: &Path,
    expected: Option<usize>,
) -> Result<(TruthTable, TruthTable)> {
    let mut pair = [Part::read("--base-g", g)?, Part::read("--base-h", h)?];
    let [g, h] = &pair;
    if let (Some(g_first), Some(h_first)) = (g.first_name(), h.first_name()) {
        ensure!(
            g_first == h_first,
            "--base-g counts its variables from x{g_first} and --base-h from x{h_first}, as only \
             one holds x0; number both alike, and list the variables of each in front, as in \
             \"f(x0, x1, x2) = x1*x2\""
        );
    }
    let fixed = pair.iter().find(|part| !part.can_widen());
    let expected = expected.filter(|&variables| variables <= MAX_PART_VARIABLES);
    let variables =
        (fixed.map(Part::variables).or(expected)).unwrap_or(g.variables().max(h.variables()));
    for part in pair.iter_mut().filter(|part| part.can_widen()) {
        let unused = TruthTable::from_fn(variables.saturating_sub(part.variables()), |_| false)?;
        part.function.table = TruthTable::direct_sum(&part.function.table, &unused)?;
    }
    Ok(pair.map(Part::into_table).into())
}

struct Part {
    /// The flag and its file.
    source: String,
    function: Function,
}

impl Part {
    fn read(flag: &str, path: &Path) -> Result<Self> {
        let source = format!("{flag} {path:?}");
        let function = read_function(path, MAX_PART_VARIABLES, None).context(source.clone())?;
        Ok(Self { source, function })
    }

    fn variables(&self) -> usize {
        self.function.table.variables()
    }

    /// The number of a polynomial's first variable. Tables and constants name none.
    fn first_name(&self) -> Option<usize> {
        let reading = &self.function.reading;
        let named = self.variables() > 0 && reading.is_polynomial();
        named.then(|| reading.first_variable())
    }

    fn can_widen(&self) -> bool {
        self.variables() == 0 || self.first_name().is_some()
    }

    /// Tells the user how the file was read.
    fn into_table(self) -> TruthTable {
        let (source, variables, reading) = (&self.source, self.variables(), &self.function.reading);
        output::note(format_args!(
            "note: read {source} as a {variables}-variable function: {reading}"
        ));
        self.function.table
    }
}

/// What `--perm` takes, spread over any number of lines with `#` comments.
pub(super) fn permutation(path: &Path) -> Result<Permutation> {
    const MOST_BYTES: u64 = 64 << 20;
    const BYTE_ORDER_MARKS: [u8; 5] = [0xef, 0xbb, 0xbf, 0xfe, 0xff];
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .with_context(|| {
            format!("--perm needs a readable file after the @, and {path:?} is none")
        })?;
    ensure!(
        bytes.len() as u64 <= MOST_BYTES,
        "{path:?} is too long for any permutation; give --perm a file that holds only the list"
    );
    // A list is ASCII, to which every Unicode encoding adds only a mark and zeros.
    bytes.retain(|&byte| byte != 0);
    let mark = bytes
        .iter()
        .take_while(|byte| BYTE_ORDER_MARKS.contains(byte));
    let text = String::from_utf8_lossy(&bytes[mark.count()..]);
    let lines = text.split(['\n', '\r']);
    let list: Vec<_> = lines.filter_map(|line| line.split('#').next()).collect();
    list.join(" ")
        .parse()
        .with_context(|| format!("in {path:?}"))
}
