//! The user's choices, and the one place where they are checked.

use super::error::{ParameterError, impossible_pair, refuse};
use super::shape::Shape;
use super::{Base, Chain, Construction, Core, CoreH, Family, Layout, Permutation};
use crate::boolean::TruthTable;

/// The most variables of a function that the user supplies as a table.
pub(crate) const MAX_PART_VARIABLES: usize = 16;

/// The choices that name a function. Each method stands for the command-line flag it mentions.
///
/// ```
/// use bfhdl::{Family, Parameters};
///
/// let f = Parameters::new(Family::Direct).n(5).m(1).build()?;
/// assert_eq!(f.truth_table()?.to_hex(), "853e6bd0");
/// assert!(Parameters::new(Family::Iter).n(31).m(4).build().is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Parameters {
    pub(crate) family: Family,
    pub(crate) n: Option<usize>,
    pub(crate) m: Option<usize>,
    pub(crate) t: Option<usize>,
    pub(crate) permutation: Option<Permutation>,
    pub(crate) majority_inputs: Option<usize>,
    pub(crate) core_h: Option<TruthTable>,
    pub(crate) base: Option<(TruthTable, TruthTable)>,
    pub(crate) files: SourceFiles,
}

/// The files that parts were read from, so that the flags can be given again.
#[derive(Clone, Debug, Default)]
pub(crate) struct SourceFiles {
    pub(crate) permutation: Option<String>,
    pub(crate) core_h: Option<String>,
    pub(crate) base_g: Option<String>,
    pub(crate) base_h: Option<String>,
}

impl Parameters {
    /// Starts with every choice but the family open.
    pub fn new(family: Family) -> Self {
        Self {
            family,
            n: None,
            m: None,
            t: None,
            permutation: None,
            majority_inputs: None,
            core_h: None,
            base: None,
            files: SourceFiles::default(),
        }
    }

    /// The number of variables (`--n`), which only `f5` and a [base pair](Self::base) do without.
    pub fn n(mut self, n: usize) -> Self {
        self.n = Some(n);
        self
    }

    /// The resiliency order (`--m`). For `direct` it defaults to 0 if n is odd, else to 1.
    pub fn m(mut self, m: usize) -> Self {
        self.m = Some(m);
        self
    }

    /// The number of Steps of `iter` (`--t`), which is 1 unless this or [`Self::m`] is given.
    pub fn t(mut self, t: usize) -> Self {
        self.t = Some(t);
        self
    }

    /// The core's permutation (`--perm`).
    pub fn permutation(mut self, permutation: Permutation) -> Self {
        self.permutation = Some(permutation);
        self
    }

    /// Takes the core's majority over the first `j` bits of U only (`--maj-inputs`).
    pub fn majority_inputs(mut self, j: usize) -> Self {
        self.majority_inputs = Some(j);
        self
    }

    /// Replaces the core's majority by `h` of the first bits of U, at most 16 (`--core-h`).
    pub fn core_h(mut self, h: TruthTable) -> Self {
        self.core_h = Some(h);
        self
    }

    /// Starts `iter` from a pair on at most 16 variables, with no core (`--base-g`, `--base-h`).
    pub fn base(mut self, g: TruthTable, h: TruthTable) -> Self {
        self.base = Some((g, h));
        self
    }

    /// Checks the choices against each other.
    ///
    /// # Errors
    /// If they name no function, or one of more than [`Construction::MAX_VARIABLES`] variables.
    pub fn build(&self) -> Result<Construction, ParameterError> {
        self.check_flags_apply()?;
        self.check_limits()?;
        let family = self.family;
        let mut layout = Layout {
            linear: 0..0,
            f5: None,
            core: Core::empty(0),
            chain: None,
        };
        let mut shape = None;
        let n = match (family, &self.base, self.n) {
            (_, Some((g, h)), _) => self.place_base_pair(g, h, &mut layout)?,
            (Family::F5, _, None | Some(5)) => {
                layout.f5 = Some(0);
                5
            }
            (Family::F5, _, Some(n)) => {
                refuse!("--family f5 has 5 variables, not {n}; leave --n out")
            }
            (_, _, None) => refuse!("--family {family} needs --n, the number of variables"),
            (_, _, Some(0)) => refuse!("--n 0 leaves no variables; n must be at least 1"),
            (Family::Maj, _, Some(n)) => {
                (layout.core.u, layout.core.h) = (0..n, CoreH::Majority(n));
                n
            }
            (Family::Mm, _, Some(n)) if n % 2 == 1 => refuse!(
                "--family mm needs an even n; try --n {}, or --family direct --n {n}",
                n + 1
            ),
            (Family::Mm, _, Some(n)) => {
                layout.core = self.core(0, n / 2)?;
                n
            }
            (Family::Direct | Family::Iter, _, Some(n)) => {
                self.place_shape(*shape.insert(self.shape(n)?), n, &mut layout)?;
                n
            }
        };
        Ok(Construction {
            family,
            n,
            shape,
            layout,
            files: self.files.clone(),
            guarantees: Default::default(),
        })
    }

    fn check_flags_apply(&self) -> Result<(), ParameterError> {
        let family = self.family;
        let core_flags = [
            ("--perm", self.permutation.is_some()),
            ("--maj-inputs", self.majority_inputs.is_some()),
            ("--core-h", self.core_h.is_some()),
        ];
        let core_flag = core_flags.iter().find(|(_, given)| *given);
        if family != Family::Iter && self.base.is_some() {
            refuse!("--base-g and --base-h start a chain of Steps, which needs --family iter");
        }
        if family != Family::Iter && self.t.is_some() {
            refuse!(
                "--t counts Steps, and --family {family} has none; leave --t out or use --family iter"
            );
        }
        if self.m.is_some() && !matches!(family, Family::Direct | Family::Iter) {
            refuse!(
                "--family {family} has no choice of resiliency; leave --m out, or use --family \
                 direct or iter"
            );
        }
        if self.m.is_some() && self.base.is_some() {
            refuse!("--base-g and --base-h settle the resiliency; give --t in place of --m");
        }
        match core_flag {
            Some((flag, _)) if matches!(family, Family::Maj | Family::F5) => refuse!(
                "{flag} changes the core, and --family {family} has none; leave it out, or use \
                 --family mm, direct or iter"
            ),
            Some((flag, _)) if self.base.is_some() => refuse!(
                "{flag} changes the core, which --base-g and --base-h replace; leave it out"
            ),
            _ => Ok(()),
        }
    }

    fn check_limits(&self) -> Result<(), ParameterError> {
        let most = Construction::MAX_VARIABLES;
        for (flag, value) in [("--n", self.n), ("--m", self.m), ("--t", self.t)] {
            if let Some(value) = value.filter(|&value| value > most) {
                refuse!("{flag} {value} is past the limit of {most} variables; choose less");
            }
        }
        if self.t == Some(0) {
            refuse!("--family iter takes at least one Step; use --t 1, or --family direct");
        }
        let (g, h) = self.base.as_ref().map(|(g, h)| (g, h)).unzip();
        let core_h = self.core_h.as_ref();
        for (flag, part) in [("--core-h", core_h), ("--base-g", g), ("--base-h", h)] {
            let variables = part.map_or(0, TruthTable::variables);
            if variables > MAX_PART_VARIABLES {
                refuse!(
                    "{flag} has {variables} variables, past the limit of {MAX_PART_VARIABLES} for \
                     a function of your own; choose a smaller one"
                );
            }
        }
        Ok(())
    }

    fn shape(&self, n: usize) -> Result<Shape, ParameterError> {
        let m = match (self.family, self.m, self.t) {
            (_, Some(m), Some(t)) if m / 2 != t => refuse!(
                "--t {t} gives m = {} or {}, not {m}; give only one of --m and --t",
                2 * t,
                2 * t + 1
            ),
            (_, Some(m), _) => m,
            (Family::Direct, None, _) => (n + 1) % 2,
            (_, None, t) => {
                let t = t.unwrap_or(1);
                2 * t + (n + t) % 2
            }
        };
        Shape::find(self.family, n, m).ok_or_else(|| impossible_pair(self.family, n, m))
    }

    fn place_shape(
        &self,
        shape: Shape,
        n: usize,
        layout: &mut Layout,
    ) -> Result<(), ParameterError> {
        layout.core = self.core(shape.core_start(), shape.k(n))?;
        if shape.iterated {
            layout.chain = Some(Chain {
                base: if shape.on_f5 { Base::F5 } else { Base::Linear },
                first_step: layout.core.v.end,
                steps: shape.steps(),
            });
        } else {
            layout.f5 = shape.on_f5.then(|| shape.m - 1);
            layout.linear = 0..layout.f5.unwrap_or(shape.m + 1);
        }
        Ok(())
    }

    /// Returns the number of variables that the pair and its Steps come to.
    fn place_base_pair(
        &self,
        g: &TruthTable,
        h: &TruthTable,
        layout: &mut Layout,
    ) -> Result<usize, ParameterError> {
        let (variables, steps) = (g.variables(), self.t.unwrap_or(1));
        if variables != h.variables() {
            refuse!(
                "--base-g has {variables} variables and --base-h has {}; give both the same number",
                h.variables()
            );
        }
        let (n, most) = (variables + 3 * steps + 1, Construction::MAX_VARIABLES);
        if n > most {
            refuse!(
                "--t {steps} gives n = {n}, past the limit of {most} variables; choose at most --t {}",
                (most - variables - 1) / 3
            );
        }
        if let Some(given) = self.n.filter(|&given| given != n) {
            refuse!(
                "a base pair of {variables} variables with --t {steps} gives n = {n}, not {given}; \
                 leave --n out"
            );
        }
        layout.core = Core::empty(variables);
        layout.chain = Some(Chain {
            base: Base::Tables(g.clone(), h.clone()),
            first_step: variables,
            steps,
        });
        Ok(n)
    }

    fn core(&self, start: usize, k: usize) -> Result<Core, ParameterError> {
        let h = match (&self.core_h, self.majority_inputs) {
            (Some(_), Some(_)) => {
                refuse!("--core-h replaces the majority that --maj-inputs sizes; give only one")
            }
            (Some(h), None) if h.variables().max(1) > k => refuse!(
                "--core-h has {} variables, but the core has k = {k}; raise --n by {}",
                h.variables(),
                2 * (h.variables().max(1) - k)
            ),
            (Some(h), None) => CoreH::Table(h.clone()),
            (None, Some(j)) if j > k => refuse!(
                "--maj-inputs {j} is more than the core's k = {k}; choose at most {k}, or raise --n"
            ),
            (None, j) => CoreH::Majority(j.unwrap_or(k)),
        };
        let permutation = self.permutation.as_ref();
        Ok(Core {
            u: start..start + k,
            v: start + k..start + 2 * k,
            permutation: permutation.unwrap_or(&Permutation::Identity).entries(k)?,
            h,
        })
    }
}
