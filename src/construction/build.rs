//! The one place where parameters are checked, and turned into a layout.

use super::error::{ParameterError, impossible_pair, refuse};
use super::shape::Shape;
use super::{
    Base, Chain, Construction, Core, CoreH, Family, Layout, MAX_PART_VARIABLES, Parameters,
    Permutation,
};
use crate::boolean::TruthTable;

impl Parameters {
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
