//! The packed truth table.

use std::fmt;

use super::hex::{is_hex, pack_hex};
use super::{Anf, prefer_huge_pages};

/// The number of variables whose table fills one 64-bit word.
pub(super) const WORD_VARIABLES: usize = 6;

/// Why a truth table could not be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The table would be larger than [`TruthTable::MAX_VARIABLES`] allows.
    #[error(
        "a truth table holds at most {max} variables, and this one would have {0}",
        max = TruthTable::MAX_VARIABLES
    )]
    TooManyVariables(usize),
    /// Two functions that must share their variables do not.
    #[error("both functions must have the same number of variables, but they have {0} and {1}")]
    VariablesDiffer(usize, usize),
    /// The text holds something other than hex digits.
    #[error("character {position} is {found:?}, which is not a hex digit")]
    NotHex {
        /// The offending character.
        found: char,
        /// Its position, counted from 1.
        position: usize,
    },
    /// The text is empty, or sets a bit beyond the end of the table.
    #[error("the table of {variables} variables is a hex number of at most {} bits", 1u64 << variables)]
    HexOutOfRange {
        /// The number of variables asked for.
        variables: usize,
    },
}

/// Every value of a Boolean function of up to 32 variables.
///
/// Entry `i` is the value at the point whose variable `x[j]` is bit `j` of `i`.
///
/// ```
/// use bfhdl::TruthTable;
///
/// let majority = TruthTable::from_fn(3, |x| x.count_ones() >= 2)?;
/// assert_eq!(majority.to_hex(), "e8");
/// assert_eq!(majority.weight(), 4);
/// assert!(majority.get(0b110));
/// # Ok::<(), bfhdl::TableError>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct TruthTable {
    variables: usize,
    /// Bits past the last entry are zero, so equal functions have equal words.
    words: Vec<u64>,
}

impl TruthTable {
    /// The most variables a table may have. Such a table takes 512 MiB.
    pub const MAX_VARIABLES: usize = 32;

    /// Tabulates `f`, calling it once for each index in ascending order.
    ///
    /// # Errors
    /// If `variables` exceeds [`Self::MAX_VARIABLES`].
    pub fn from_fn(variables: usize, mut f: impl FnMut(u64) -> bool) -> Result<Self, TableError> {
        Self::check_variables(variables)?;
        let per_word = 1u64 << variables.min(WORD_VARIABLES);
        let words = (0..Self::word_count(variables) as u64)
            .map(|word| (0..per_word).fold(0, |bits, i| bits | u64::from(f(word * 64 + i)) << i))
            .collect();
        Ok(Self { variables, words })
    }

    /// Reads one hex number whose bit `i` is entry `i`. Leading zeros and `0x` are optional.
    ///
    /// ```
    /// use bfhdl::TruthTable;
    ///
    /// assert_eq!(TruthTable::from_hex(3, "aa")?, TruthTable::from_fn(3, |x| x & 1 == 1)?);
    /// # Ok::<(), bfhdl::TableError>(())
    /// ```
    ///
    /// # Errors
    /// If `hex` is not a hex number that fits the table, or `variables` is too large.
    pub fn from_hex(variables: usize, hex: &str) -> Result<Self, TableError> {
        Self::check_variables(variables)?;
        let digits = hex
            .strip_prefix("0x")
            .or_else(|| hex.strip_prefix("0X"))
            .unwrap_or(hex);
        if !is_hex(digits)
            && let Some((at, found)) = digits.char_indices().find(|(_, c)| !c.is_ascii_hexdigit())
        {
            let position = hex.len() - digits.len() + at + 1;
            return Err(TableError::NotHex { found, position });
        }
        let out_of_range = TableError::HexOutOfRange { variables };
        let significant = digits.trim_start_matches('0').as_bytes();
        let mut words = Self::zero_words(variables);
        if digits.is_empty() || significant.len() > 16 * words.len() {
            return Err(out_of_range);
        }
        pack_hex(significant, &mut words);
        if words[0] & !Self::word_mask(variables) != 0 {
            return Err(out_of_range);
        }
        Ok(Self { variables, words })
    }

    /// Takes 64 entries a word, lowest bit first, and clears any bits past the last entry.
    pub(crate) fn from_words(variables: usize, mut words: Vec<u64>) -> Self {
        assert!(variables <= Self::MAX_VARIABLES);
        assert_eq!(words.len(), Self::word_count(variables));
        words[0] &= Self::word_mask(variables);
        Self { variables, words }
    }

    /// The function that is 1 at the points listed an odd number of times.
    pub(crate) fn from_support(variables: usize, points: impl IntoIterator<Item = u64>) -> Self {
        let mut words = Self::zero_words(variables);
        for point in points {
            assert!(point >> variables == 0);
            words[(point / 64) as usize] ^= 1 << (point % 64);
        }
        Self::from_words(variables, words)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.variables
    }

    /// The value at `index`.
    ///
    /// # Panics
    /// If `index` is not below 2 to the power of [`Self::variables`].
    #[inline]
    pub fn get(&self, index: u64) -> bool {
        assert!(
            index >> self.variables == 0,
            "index {index} is past the table"
        );
        self.words[(index / 64) as usize] >> (index % 64) & 1 == 1
    }

    /// The number of points at which the function is 1.
    pub fn weight(&self) -> u64 {
        self.words.iter().map(|w| u64::from(w.count_ones())).sum()
    }

    /// The table as one lower-case hex number with its leading zeros and no prefix.
    pub fn to_hex(&self) -> String {
        self.hex_digits().map(char::from).collect()
    }

    /// The ASCII digits of [`Self::to_hex`], for tables too large to hold as text.
    pub(crate) fn hex_digits(&self) -> impl Iterator<Item = u8> {
        let per_word = 1usize << self.variables.clamp(2, WORD_VARIABLES) >> 2;
        self.words.iter().rev().flat_map(move |word| {
            (0..per_word)
                .rev()
                .map(move |i| b"0123456789abcdef"[(word >> (4 * i) & 15) as usize])
        })
    }

    pub(crate) fn words(&self) -> &[u64] {
        &self.words
    }

    pub(super) fn into_words(self) -> Vec<u64> {
        self.words
    }

    /// The function plus 1.
    pub(crate) fn complement(&self) -> Self {
        Self::from_words(self.variables, self.words.iter().map(|w| !w).collect())
    }

    /// The function of the complemented inputs, whose table is this one backwards.
    pub(crate) fn reversed(&self) -> Self {
        let unused = Self::word_mask(self.variables).leading_zeros();
        let words = self
            .words
            .iter()
            .rev()
            .map(|word| word.reverse_bits() >> unused);
        Self::from_words(self.variables, words.collect())
    }

    /// The sum with a function of the same variables.
    pub(crate) fn plus(&self, other: &Self) -> Self {
        assert_eq!(self.variables, other.variables);
        let words = self.words.iter().zip(&other.words).map(|(a, b)| a ^ b);
        Self::from_words(self.variables, words.collect())
    }

    /// The product with a function of the same variables.
    pub(crate) fn times(mut self, other: &Self) -> Self {
        assert_eq!(self.variables, other.variables);
        self.words
            .iter_mut()
            .zip(&other.words)
            .for_each(|(word, other)| *word &= other);
        self
    }

    /// The algebraic degree, which is 0 for both constants.
    pub(crate) fn degree(&self) -> usize {
        Anf::from_table(self).degree()
    }

    /// The words of the zero function, to be filled in for [`Self::from_words`].
    pub(crate) fn zero_words(variables: usize) -> Vec<u64> {
        let mut words = vec![0; Self::word_count(variables)];
        prefer_huge_pages(&mut words);
        words
    }

    pub(crate) fn word_count(variables: usize) -> usize {
        1 << variables.saturating_sub(WORD_VARIABLES)
    }

    /// The bits of a word that hold entries.
    pub(crate) fn word_mask(variables: usize) -> u64 {
        u64::MAX >> (64 - (1 << variables.min(WORD_VARIABLES)))
    }

    pub(crate) fn check_variables(variables: usize) -> Result<(), TableError> {
        if variables > Self::MAX_VARIABLES {
            return Err(TableError::TooManyVariables(variables));
        }
        Ok(())
    }
}

impl fmt::Debug for TruthTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN_DIGITS: usize = 1024;
        let hex: String = self
            .hex_digits()
            .take(SHOWN_DIGITS)
            .map(char::from)
            .collect();
        let cut = 16 * self.words.len() > SHOWN_DIGITS;
        let ellipsis = if cut { "..." } else { "" };
        write!(f, "TruthTable({}, 0x{hex}{ellipsis})", self.variables)
    }
}

#[cfg(test)]
impl TruthTable {
    pub(crate) fn random(variables: usize, rng: &mut fastrand::Rng) -> Self {
        let words = (0..Self::word_count(variables)).map(|_| rng.u64(..));
        Self::from_words(variables, words.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_round_trips_at_every_small_size() {
        let mut rng = fastrand::Rng::with_seed(1);
        for n in 0..10 {
            let table = TruthTable::random(n, &mut rng);
            assert_eq!(table.to_hex().len(), (1usize << n).div_ceil(4));
            assert_eq!(TruthTable::from_hex(n, &table.to_hex()), Ok(table));
        }
    }

    #[test]
    fn bad_hex_is_refused() {
        let out_of_range = |variables| Err(TableError::HexOutOfRange { variables });
        assert_eq!(TruthTable::from_hex(1, "4"), out_of_range(1));
        assert_eq!(TruthTable::from_hex(3, "0x"), out_of_range(3));
        assert_eq!(
            TruthTable::from_hex(6, "10000000000000000"),
            out_of_range(6)
        );
        let (found, position) = ('g', 4);
        assert_eq!(
            TruthTable::from_hex(3, "0xag"),
            Err(TableError::NotHex { found, position })
        );
        assert_eq!(
            TruthTable::from_hex(33, "0"),
            Err(TableError::TooManyVariables(33))
        );
    }

    #[test]
    fn complement_leaves_unused_bits_clear() {
        let zero = TruthTable::from_hex(2, "0").unwrap();
        assert_eq!(zero.complement().words(), [0xf]);
    }
}
