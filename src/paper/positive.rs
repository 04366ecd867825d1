//! Definition 2: positive unification.
//!
//! The definition works on a set B of atoms, and has two loops.
//!
//! - While two atoms disagree on a variable `X` and a term `t` without `X`, bind `X`
//!   to `t`. Different choices can give different results, and all are explored.
//! - Replace each remaining disagreement by a new variable of the set U, a *frozen*
//!   variable.
//!
//! Here B holds, for each positive, the values that it gives to the atom's variables.
//! For an atom `p(X1, …, Xn)` that is the paper's B. For other atoms it keeps each
//! result an instance of the atom, which the paper's does not.
//!
//! One shortcut changes no result. A variable is *idle* if it occurs at one position
//! only, and no variable that could copy it is above it. Whatever it is bound to,
//! its atom just repeats another one there, so it is skipped instead. With linear
//! atoms all variables are idle, and the one result takes linear time.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::Result;
use crate::problem::{Problem, Workspace};
use crate::term::{Cell, Symbol, Term, Terms};

/// What looking at one subterm of B costs, in steps.
const NODE_STEPS: usize = 4;

/// A result θ.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Unifier {
    /// The values of the atom's variables, and then the frozen variables.
    code: Vec<Cell>,
}

impl Unifier {
    /// Binds the atom's variables `vars`, and returns the frozen variables.
    pub fn apply(&self, terms: &mut Terms, vars: &[Term]) -> Vec<Term> {
        let mut roots = terms.decode(&self.code);
        let frozen = roots.split_off(vars.len());
        vars.iter().zip(roots).for_each(|(&var, value)| terms.bind(var, value));
        frozen
    }
}

/// The distinct results of Definition 2, found on demand.
pub struct PositiveUnifiers {
    /// The variables of the atom.
    pub vars: Vec<Term>,
    /// Sets B that wait for their next binding.
    to_expand: Vec<Vec<Cell>>,
    seen: FxHashSet<Vec<Cell>>,
    results: Vec<Unifier>,
    distinct: FxHashSet<Unifier>,
}

impl PositiveUnifiers {
    pub fn new(space: &mut Workspace, problem: Problem) -> Result<PositiveUnifiers> {
        let vars = space.terms.variables(&[problem.atom]);
        let mut unifiers = PositiveUnifiers {
            vars,
            to_expand: Vec::new(),
            seen: FxHashSet::default(),
            results: Vec::new(),
            distinct: FxHashSet::default(),
        };
        space.scoped(|space| unifiers.start(space, problem))?;
        Ok(unifiers)
    }

    fn start(&mut self, space: &mut Workspace, problem: Problem) -> Result<()> {
        let tuple = space.terms.app(Symbol::fresh(0, self.vars.len() as u32), &self.vars);
        let mut atoms = vec![tuple];
        for &head in problem.pos {
            let values = space.scoped(|space| {
                let unified = space.terms.unify(problem.atom, head, space.rules.trees);
                unified.then(|| space.terms.encode(&[tuple]))
            });
            let Some(values) = values else { return Ok(()) };
            atoms.extend(space.terms.decode(&values));
            space.work(values.len())?;
        }
        if space.terms.depth(&atoms).is_some() {
            self.to_expand.push(space.terms.encode(&atoms));
        } else {
            // The definition has no cyclic terms. Freezing everything is always sound.
            self.results
                .push(Unifier { code: space.terms.encode(&[&self.vars[..], &self.vars].concat()) });
        }
        Ok(())
    }

    /// True if there is known to be no result with this index.
    pub fn ends_before(&self, index: usize) -> bool {
        self.to_expand.is_empty() && self.results.len() <= index
    }

    /// The result with this index. The atom's variables must be unbound.
    pub fn get(&mut self, space: &mut Workspace, index: usize) -> Result<Option<Unifier>> {
        while self.results.len() <= index {
            let Some(code) = self.to_expand.pop() else { return Ok(None) };
            let mark = space.terms.mark();
            let atoms = space.terms.decode(&code);
            self.expand(space, &atoms)?;
            space.terms.roll_back(mark);
        }
        Ok(Some(self.results[index].clone()))
    }

    fn expand(&mut self, space: &mut Workspace, atoms: &[Term]) -> Result<()> {
        let idle = idle_variables(space, atoms)?;
        let pairs = simple_pairs(space, atoms, &idle)?;
        if pairs.is_empty() {
            let result = freeze_disagreements(space, atoms, &idle)?;
            if self.distinct.insert(result.clone()) {
                space.meter.held += 2 * size_of_val(&result.code[..]);
                self.results.push(result);
            }
        }
        for &(var, value) in pairs.iter().rev() {
            let code = space.scoped(|space| {
                space.terms.bind(var, value);
                space.terms.encode(atoms)
            });
            space.spend(NODE_STEPS * code.len())?;
            if self.seen.insert(code.clone()) {
                space.meter.held += 2 * size_of_val(&code[..]);
                self.to_expand.push(code);
            }
        }
        Ok(())
    }
}

/// Calls `visit` with the distinct subterms that atoms have at a position, for each
/// position and each group of atoms that agree above it. A value that `visit`
/// returns is passed to the positions beneath.
fn each_column<T: Copy>(
    space: &mut Workspace,
    atoms: &[Term],
    top: T,
    mut visit: impl FnMut(&mut Workspace, &[Term], T) -> Result<T>,
) -> Result<()> {
    let mut to_visit = vec![(atoms.to_vec(), top)];
    while let Some((mut column, above)) = to_visit.pop() {
        space.spend(NODE_STEPS * column.len())?;
        let mut distinct = FxHashSet::default();
        column.retain(|&term| distinct.insert(term));
        let below = visit(space, &column, above)?;

        let terms = &space.terms;
        column.sort_by_key(|&term| terms.symbol(term));
        for group in column.chunk_by(|&a, &b| terms.symbol(a) == terms.symbol(b)) {
            to_visit.extend(argument_columns(terms, group).map(|column| (column, below)));
        }
    }
    Ok(())
}

/// For terms with one root, their last arguments, and so on back to their first.
fn argument_columns<'a>(
    terms: &'a Terms,
    group: &'a [Term],
) -> impl Iterator<Item = Vec<Term>> + 'a {
    let arity = terms.args(group[0]).len();
    (0..arity).rev().map(move |index| group.iter().map(|&term| terms.args(term)[index]).collect())
}

fn idle_variables(space: &mut Workspace, atoms: &[Term]) -> Result<FxHashSet<Term>> {
    let mut positions = FxHashMap::<Term, usize>::default();
    each_column(space, atoms, (), |space, column, ()| {
        let vars = column.iter().filter(|&&term| space.terms.symbol(term).is_none());
        vars.for_each(|&var| *positions.entry(var).or_default() += 1);
        Ok(())
    })?;
    let mut idle = FxHashSet::default();
    each_column(space, atoms, true, |_, column, calm| {
        let count = |term| positions.get(term).copied().unwrap_or(0);
        idle.extend(column.iter().filter(|term| calm && count(*term) == 1));
        Ok(calm && column.iter().all(|term| count(term) <= 1))
    })?;
    Ok(idle)
}

/// The choices of step 2, as a variable and its value.
fn simple_pairs(
    space: &mut Workspace,
    atoms: &[Term],
    idle: &FxHashSet<Term>,
) -> Result<Vec<(Term, Term)>> {
    let mut pairs = Vec::new();
    each_column(space, atoms, (), |space, column, ()| {
        let active = || column.iter().copied().filter(|term| !idle.contains(term));
        for var in active() {
            if space.terms.symbol(var).is_none() {
                pairs.extend(
                    active()
                        .filter(|&term| !space.terms.contains(term, var))
                        .map(|term| (var, term)),
                );
                space.spend(column.len())?;
            }
        }
        Ok(())
    })?;
    Ok(pairs)
}

/// Steps 3 and 4.
fn freeze_disagreements(
    space: &mut Workspace,
    atoms: &[Term],
    idle: &FxHashSet<Term>,
) -> Result<Unifier> {
    let tuple = space.terms.var();
    let mut frozen = Vec::new();
    let mut to_visit = vec![(tuple, atoms.to_vec())];
    while let Some((hole, mut column)) = to_visit.pop() {
        space.spend(NODE_STEPS * column.len())?;
        column.retain(|term| !idle.contains(term));
        let Some(&first) = column.first() else { continue };
        let terms = &mut space.terms;
        match terms.symbol(first) {
            None if column.iter().all(|&term| term == first) => terms.bind(hole, first),
            Some(symbol) if column.iter().all(|&term| terms.symbol(term) == Some(symbol)) => {
                terms.give_root(hole, symbol);
                to_visit.extend(
                    terms.args(hole).iter().rev().copied().zip(argument_columns(terms, &column)),
                );
            }
            _ => frozen.push(hole),
        }
    }
    let roots = [space.terms.args(tuple), &frozen].concat();
    Ok(Unifier { code: space.terms.encode(&roots) })
}
