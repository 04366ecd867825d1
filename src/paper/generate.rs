//! The loop that the paper's algorithms share: generate pairs (θ, η) fairly, and test.
//!
//! For each pass, for each depth, for each θ: every η of at most that depth, smallest
//! first. η is built from the symbols of the problem and fresh constants.

use rustc_hash::{FxHashMap, FxHashSet};

use super::positive::PositiveUnifiers;
use super::{recipe, Domain, Recipe};
use crate::error::Result;
use crate::fill::{Filler, Menu, Prospect};
use crate::problem::{Hole, Problem, Workspace, UNLIMITED};
use crate::term::{Cell, Mark, Symbol, Term, Terms};

pub struct Generation {
    recipe: &'static Recipe,
    vars: Vec<Term>,
    /// `None` stands for the identity alone.
    thetas: Option<PositiveUnifiers>,
    menu: Menu,
    /// The depth of the deepest argument in the problem.
    problem_depth: u32,
    pass: usize,
    depth: u32,
    /// Whether some θ leaves room for an η that is deeper than `depth`.
    deeper: bool,
    next_theta: usize,
    etas: Option<Filler>,
    answers: Variants,
    clean: Mark,
}

impl Generation {
    pub fn new(space: &mut Workspace, problem: Problem) -> Result<Generation> {
        let recipe = recipe(space.rules.algorithm);
        let thetas =
            recipe.unify_positives.then(|| PositiveUnifiers::new(space, problem)).transpose()?;
        let menu = Menu {
            symbols: problem.vocabulary(space).symbols().to_vec(),
            fresh_constants: space.rules.signature.is_none(),
            repeated_variables: !(recipe.linear || space.rules.linear),
            supplies: Vec::new(),
        };
        let atoms = [&[problem.atom], problem.pos, problem.neg].concat();
        let own_level = u32::from(space.terms.symbol(problem.atom).is_some());
        let hopeless = !space.unifies_with_all(problem.atom, problem.pos, space.rules.trees)?;
        Ok(Generation {
            recipe,
            vars: space.terms.variables(&[problem.atom]),
            thetas,
            menu,
            problem_depth: space.terms.depth(&atoms).unwrap_or(0) - own_level,
            pass: if hopeless { recipe.passes.len() } else { 0 },
            depth: 0,
            deeper: false,
            next_theta: 0,
            etas: None,
            answers: Variants::default(),
            clean: space.terms.mark(),
        })
    }

    /// The depth at which the search stops for θ = id. By default it is that of Theorem 1.
    pub fn max_depth(&self, space: &Workspace) -> u32 {
        match space.rules.max_depth {
            UNLIMITED => self.problem_depth + 1,
            given => given,
        }
    }

    /// Binds the atom to the next solution.
    pub fn advance(&mut self, space: &mut Workspace, problem: Problem) -> Result<bool> {
        loop {
            while let Some(etas) = &mut self.etas {
                if !etas.advance(space, |_, _| Ok(Prospect::Open))? {
                    self.etas = None;
                } else if space.charging(|space| space.separates(problem))?
                    && self.is_new_answer(space)?
                {
                    return Ok(true);
                }
            }
            space.terms.roll_back(self.clean);
            let Some(&domain) = self.recipe.passes.get(self.pass) else { return Ok(false) };
            match self.bind_next_theta(space)? {
                Some(frozen) => self.etas = self.etas_for(space, problem, &frozen, domain)?,
                None if std::mem::take(&mut self.deeper) => {
                    (self.depth, self.next_theta) = (self.depth + 1, 0)
                }
                None => (self.pass, self.depth, self.next_theta) = (self.pass + 1, 0, 0),
            }
            space.spend(1)?;
        }
    }

    /// Returns the frozen variables, or `None` after the last θ.
    fn bind_next_theta(&mut self, space: &mut Workspace) -> Result<Option<Vec<Term>>> {
        let index = self.next_theta;
        self.next_theta += 1;
        Ok(match &mut self.thetas {
            None => (index == 0).then(Vec::new),
            Some(thetas) => {
                thetas.get(space, index)?.map(|theta| theta.apply(&mut space.terms, &self.vars))
            }
        })
    }

    /// `None` if no η can make a solution of the θ that is bound now.
    fn etas_for(
        &mut self,
        space: &mut Workspace,
        problem: Problem,
        frozen: &[Term],
        domain: Domain,
    ) -> Result<Option<Filler>> {
        if !space.obeys_limits(&self.vars) {
            return Ok(None);
        }
        let max_depth = match space.rules.max_depth {
            UNLIMITED => self.max_depth(space).max(space.terms.depth(&self.vars).unwrap_or(0) + 1),
            given => given,
        };
        let mut holes = problem.holes(&mut space.terms, &self.vars, max_depth);
        if domain == Domain::Unfrozen {
            let frozen: FxHashSet<Term> = frozen.iter().copied().collect();
            if holes.iter().any(|hole| hole.ground && frozen.contains(&hole.var)) {
                return Ok(None);
            }
            holes.retain(|hole| !frozen.contains(&hole.var));
            if is_hopeless(space, problem, &holes)? {
                return Ok(None);
            }
        }
        // With constants alone, no η is deeper than 1.
        let nests = self.depth == 0 || self.menu.symbols.iter().any(|symbol| !symbol.is_constant());
        for hole in &mut holes {
            self.deeper |= nests && hole.room > self.depth;
            hole.room = hole.room.min(self.depth);
        }
        Ok(Some(Filler::new(space, holes, self.menu.clone())))
    }

    fn is_new_answer(&mut self, space: &mut Workspace) -> Result<bool> {
        if !self.menu.repeated_variables && !space.terms.is_linear(&self.vars) {
            return Ok(false);
        }
        self.answers.insert(space, &self.vars)
    }
}

/// The answers so far, up to renaming.
#[derive(Default)]
pub struct Variants(FxHashSet<Vec<Cell>>);

impl Variants {
    /// Whether `roots` are new.
    pub fn insert(&mut self, space: &mut Workspace, roots: &[Term]) -> Result<bool> {
        let key = canonical(space, roots)?;
        let bytes = size_of_val(&key[..]) + 64;
        let new = self.0.insert(key);
        space.meter.held += if new { bytes } else { 0 };
        Ok(new)
    }
}

/// A shortcut that changes no answer: a negative that fresh constants in the `holes` do not
/// exclude, no η does. Without it, failing would mean trying every η.
fn is_hopeless(space: &mut Workspace, problem: Problem, holes: &[Hole]) -> Result<bool> {
    if space.rules.signature.is_some() || holes.iter().any(|hole| hole.room == 0) {
        return Ok(false);
    }
    let vars: Vec<Term> = holes.iter().map(|hole| hole.var).collect();
    space.scoped(|space| {
        space.fill_with_constants(&vars, 0);
        Ok(!space.unifies_with_none(problem.atom, problem.neg, space.rules.trees)?)
    })
}

/// A code that is the same for variants, whatever they share and however their fresh
/// constants are numbered.
fn canonical(space: &mut Workspace, roots: &[Term]) -> Result<Vec<Cell>> {
    let mut code = Vec::new();
    let mut variables = FxHashMap::default();
    let mut constants = FxHashMap::default();
    let mut to_visit = roots.to_vec();
    while let Some(term) = to_visit.pop() {
        space.spend(2)?;
        let terms: &Terms = &space.terms;
        let (next_variable, next_constant) = (variables.len() as u32, constants.len() as u64);
        code.push(match terms.symbol(term) {
            None => Cell::Seen(*variables.entry(terms.find(term)).or_insert(next_variable)),
            Some(symbol) if symbol.is_fresh() => {
                Cell::App(Symbol::fresh(*constants.entry(symbol).or_insert(next_constant), 0))
            }
            Some(symbol) => Cell::App(symbol),
        });
        to_visit.extend(terms.args(term));
    }
    Ok(code)
}
