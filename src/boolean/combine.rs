//! New functions from old: concatenation, direct sum, and Sarkar's Step and Iter.
//!
//! New variables always come after the old ones, so each result is a row of copies of its operands.

use super::table::{TableError, TruthTable, WORD_VARIABLES};

impl TruthTable {
    /// The function that is `g` where a new last variable is 0, and `h` where it is 1.
    ///
    /// ```
    /// use bfhdl::TruthTable;
    ///
    /// let (and, or) = (TruthTable::from_hex(2, "8")?, TruthTable::from_hex(2, "e")?);
    /// assert_eq!(TruthTable::concat(&and, &or)?.to_hex(), "e8");
    /// # Ok::<(), bfhdl::TableError>(())
    /// ```
    ///
    /// # Errors
    /// If `g` and `h` differ in their number of variables, or the result would have too many.
    pub fn concat(g: &Self, h: &Self) -> Result<Self, TableError> {
        check_pair(g, h, 1)?;
        Ok(join_blocks(g.variables(), 1, |w| ([g, h][w], false)))
    }

    /// The sum `g(X) + h(Y)` on separate variables, those of `g` first.
    ///
    /// ```
    /// use bfhdl::TruthTable;
    ///
    /// let and = TruthTable::from_hex(2, "8")?;
    /// assert_eq!(TruthTable::direct_sum(&and, &and)?.to_hex(), "7888");
    /// # Ok::<(), bfhdl::TableError>(())
    /// ```
    ///
    /// # Errors
    /// If the result would have too many variables.
    pub fn direct_sum(g: &Self, h: &Self) -> Result<Self, TableError> {
        Self::check_variables(g.variables() + h.variables())?;
        Ok(join_blocks(g.variables(), h.variables(), |y| {
            (g, h.get(y as u64))
        }))
    }

    /// One Step: on new last variables a, b and c, the pair
    /// `G = c + b + (a ? h : g)` and `H = c + a + (c + b ? h : g)`.
    ///
    /// If `g` and `h` are m-resilient, `G` and `H` are (m + 2)-resilient.
    ///
    /// ```
    /// use bfhdl::TruthTable;
    ///
    /// let zero = TruthTable::from_hex(0, "0")?;
    /// let (g, h) = TruthTable::step(&zero, &zero)?;
    /// assert_eq!([g.to_hex(), h.to_hex()], ["3c", "5a"]);
    /// # Ok::<(), bfhdl::TableError>(())
    /// ```
    ///
    /// # Errors
    /// If `g` and `h` differ in their number of variables, or the result would have too many.
    pub fn step(g: &Self, h: &Self) -> Result<(Self, Self), TableError> {
        check_pair(g, h, 3)?;
        let abc = |block: usize| [0, 1, 2].map(|bit| block >> bit & 1);
        let next_g = join_blocks(g.variables(), 3, |block| {
            let [a, b, c] = abc(block);
            ([g, h][a], c != b)
        });
        let next_h = join_blocks(g.variables(), 3, |block| {
            let [a, b, c] = abc(block);
            ([g, h][c ^ b], c != a)
        });
        Ok((next_g, next_h))
    }

    /// `steps` times [`Self::step`], then one [`Self::concat`].
    ///
    /// ```
    /// use bfhdl::TruthTable;
    ///
    /// let (g, h) = (TruthTable::from_hex(4, "6bd0")?, TruthTable::from_hex(4, "853e")?);
    /// let f = TruthTable::iter(&g, &h, 2)?;
    /// assert_eq!(f.variables(), 4 + 3 * 2 + 1);
    /// assert_eq!(f.weight(), 1 << 10);
    /// # Ok::<(), bfhdl::TableError>(())
    /// ```
    ///
    /// # Errors
    /// If `g` and `h` differ in their number of variables, or the result would have too many.
    pub fn iter(g: &Self, h: &Self, steps: usize) -> Result<Self, TableError> {
        check_pair(g, h, steps.saturating_mul(3).saturating_add(1))?;
        let mut pair = (g.clone(), h.clone());
        for _ in 0..steps {
            pair = Self::step(&pair.0, &pair.1)?;
        }
        Self::concat(&pair.0, &pair.1)
    }
}

fn check_pair(g: &TruthTable, h: &TruthTable, new_variables: usize) -> Result<(), TableError> {
    if g.variables() != h.variables() {
        return Err(TableError::VariablesDiffer(g.variables(), h.variables()));
    }
    TruthTable::check_variables(g.variables().saturating_add(new_variables))
}

/// For each value of the new variables, `block` names a table and whether to complement it.
fn join_blocks<'a>(
    old_variables: usize,
    new_variables: usize,
    block: impl Fn(usize) -> (&'a TruthTable, bool),
) -> TruthTable {
    let variables = old_variables + new_variables;
    let mut words = vec![0; TruthTable::word_count(variables)];
    let all_entries = TruthTable::word_mask(old_variables);
    for index in 0..1usize << new_variables {
        let (table, complement) = block(index);
        let flip = if complement { all_entries } else { 0 };
        let start = index << old_variables;
        for (word, source) in words[start >> WORD_VARIABLES..]
            .iter_mut()
            .zip(table.words())
        {
            *word |= (source ^ flip) << (start % 64);
        }
    }
    TruthTable::from_words(variables, words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_follow_their_formulas() {
        let mut rng = fastrand::Rng::with_seed(2);
        for n in 0..9 {
            let [g, h] = [(); 2].map(|()| TruthTable::random(n, &mut rng));
            let old = |x: u64| x % (1 << n);
            let new = |x: u64, i: usize| x >> (n + i) & 1 == 1;
            let pick = |x: u64, second: bool| if second { &h } else { &g }.get(old(x));

            let concat = TruthTable::from_fn(n + 1, |x| pick(x, new(x, 0)));
            assert_eq!(TruthTable::concat(&g, &h), concat);
            let sum = TruthTable::from_fn(2 * n, |x| g.get(old(x)) ^ h.get(x >> n));
            assert_eq!(TruthTable::direct_sum(&g, &h), sum);

            let (next_g, next_h) = TruthTable::step(&g, &h).unwrap();
            for x in 0..8 << n {
                let [a, b, c] = [0, 1, 2].map(|i| new(x, i));
                assert_eq!(next_g.get(x), c ^ b ^ pick(x, a));
                assert_eq!(next_h.get(x), c ^ a ^ pick(x, c ^ b));
            }
            assert_eq!(
                TruthTable::iter(&g, &h, 1),
                TruthTable::concat(&next_g, &next_h)
            );
        }
    }

    #[test]
    fn unequal_or_oversized_operands_are_refused() {
        let [g, h] = [2, 3].map(|n| TruthTable::from_hex(n, "1").unwrap());
        assert_eq!(
            TruthTable::concat(&g, &h),
            Err(TableError::VariablesDiffer(2, 3))
        );
        assert_eq!(
            TruthTable::iter(&g, &g, 10),
            Err(TableError::TooManyVariables(33))
        );
        let unbounded = TruthTable::iter(&g, &g, usize::MAX);
        assert_eq!(unbounded, Err(TableError::TooManyVariables(usize::MAX)));
    }
}
