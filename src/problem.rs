//! A problem, the rules for its solutions, and the workspace in which it is solved.

use rustc_hash::FxHashSet;

use crate::error::Result;
use crate::guard::{self, Test};
use crate::lexicon::Lexicon;
use crate::meter::Meter;
use crate::term::{Signature, Symbol, Term, Terms, Trees};
use crate::types::{TypeId, Types};

/// The default budget: about a second of search.
pub const DEFAULT_MAX_STEPS: u64 = 100_000_000;

/// The depth of a term that has no limit.
pub const UNLIMITED: u32 = u32::MAX;

/// What one argument of a new term may take in the arena and in the search, in bytes.
pub const ARGUMENT_BYTES: usize = 64;

/// How to look for a solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The complete solver.
    #[default]
    Auto,
    /// The paper's search through all substitutions, by depth.
    Naive,
    /// The paper's Definition 3. Incomplete.
    Basic,
    /// The paper's Definition 4. Incomplete.
    Extended,
    /// The paper's Definition 8. Finds linear solutions only.
    Linear,
}

/// Find an instance of `atom` that unifies with all of `pos`, with none of `neg`,
/// makes `ground` ground, and leaves each term of `types` a value of its type.
///
/// Each head has variables of its own, and may have a [`guard`]. The variables of `ground`
/// and `types` are in `atom`.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    pub atom: Term,
    pub pos: &'a [Term],
    pub neg: &'a [Term],
    pub ground: &'a [Term],
    pub types: &'a [(Term, TypeId)],
}

/// A [`Problem`] that owns its lists.
#[derive(Default)]
pub struct OwnedProblem {
    pub atom: Term,
    pub pos: Vec<Term>,
    pub neg: Vec<Term>,
    pub ground: Vec<Term>,
    pub types: Vec<(Term, TypeId)>,
}

impl OwnedProblem {
    pub fn borrow(&self) -> Problem<'_> {
        let OwnedProblem { atom, pos, neg, ground, types } = self;
        Problem { atom: *atom, pos, neg, ground, types }
    }
}

/// Which substitutions count as solutions, and how hard to look for one.
pub struct Rules {
    pub trees: Trees,
    pub algorithm: Algorithm,
    pub linear: bool,
    pub minimal: bool,
    /// `None` allows every symbol, fresh ones too.
    pub signature: Option<Signature>,
    pub max_depth: u32,
    pub max_steps: u64,
    /// Whether the problem has a type or a guard.
    pub typed: bool,
    /// If so, the ground terms over a closed signature.
    pub signature_type: Option<TypeId>,
}

impl Rules {
    pub fn new(trees: Trees) -> Rules {
        Rules {
            trees,
            algorithm: Algorithm::Auto,
            linear: false,
            minimal: false,
            signature: None,
            max_depth: UNLIMITED,
            max_steps: DEFAULT_MAX_STEPS,
            typed: false,
            signature_type: None,
        }
    }

    pub fn allows(&self, symbol: Symbol) -> bool {
        self.signature.as_ref().is_none_or(|signature| signature.contains(symbol))
    }

    /// Whether there is a ground term at all.
    pub fn has_constant(&self) -> bool {
        self.signature.as_ref().is_none_or(|signature| signature.constant().is_some())
    }
}

/// The depth that is left for the arguments of a term that may be `room` deep.
pub fn room_below(room: u32) -> u32 {
    if room == UNLIMITED {
        room
    } else {
        room - 1
    }
}

/// All that one call works with.
pub struct Workspace {
    pub terms: Terms,
    pub types: Types,
    pub rules: Rules,
    pub meter: Meter,
}

impl Workspace {
    pub fn new(lexicon: &'static Lexicon) -> Workspace {
        let rules = Rules::new(Trees::Finite);
        let meter = Meter::new(rules.max_steps, || false);
        Workspace { terms: Terms::default(), types: Types::new(lexicon), meter, rules }
    }

    /// Clears the workspace for a call.
    #[inline]
    pub fn start(&mut self, rules: Rules, interrupt: fn() -> bool) -> Result<()> {
        self.terms.clear();
        self.meter = Meter::new(rules.max_steps, interrupt);
        if let Some(signature) = &rules.signature {
            // A term is built in one go, so the widest must fit before any is tried.
            let widest =
                signature.symbols().iter().map(|symbol| symbol.arity as usize).max().unwrap_or(0);
            self.meter.held = widest.saturating_mul(ARGUMENT_BYTES);
            self.meter.work(widest, || 0)?;
        }
        self.rules = rules;
        Ok(())
    }

    /// Counts `units`, and the arena's effort so far, as work that is free unless
    /// it is done for a search.
    #[inline]
    pub fn work(&mut self, units: usize) -> Result<()> {
        let units = units + self.terms.take_effort();
        self.meter.work(units, || self.terms.bytes() + self.types.bytes())
    }

    /// Counts `steps`, and the arena's effort so far, as search.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        let steps = steps + self.terms.take_effort();
        self.meter.spend(steps, || self.terms.bytes() + self.types.bytes())
    }

    /// Makes sure that there is memory for a term with this many arguments, and counts
    /// it as work.
    #[inline]
    pub fn admit(&mut self, arity: usize) -> Result<()> {
        self.meter.work(1 + arity, || {
            self.terms.bytes().saturating_add(arity.saturating_mul(ARGUMENT_BYTES))
        })
    }

    /// Runs `search` with all its work charged to the budget.
    pub fn charging<T>(&mut self, search: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.meter.charging, true);
        let outcome = search(self);
        self.meter.charging = outer;
        outcome
    }

    /// Runs `search` on at most `steps` of the budget. `None` if that was too little.
    pub fn within<T>(
        &mut self,
        steps: u64,
        search: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let reserve = self.meter.steps.saturating_sub(steps);
        self.meter.steps -= reserve;
        let outcome = search(self);
        self.meter.steps += reserve;
        match outcome {
            Err(crate::Error::MaxSteps) if reserve > 0 => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// Runs a shortcut on `steps` of its own, and leaves the budget alone. `None` if that
    /// was too little.
    pub fn aside<T>(
        &mut self,
        steps: u64,
        search: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        let budget = std::mem::replace(&mut self.meter.steps, u64::MAX);
        let outcome = self.within(steps, search);
        self.meter.steps = budget;
        outcome
    }

    /// Runs `job`, then undoes its bindings and frees its terms.
    pub fn scoped<T>(&mut self, job: impl FnOnce(&mut Self) -> T) -> T {
        let (mark, held) = (self.terms.mark(), self.meter.held);
        let outcome = job(self);
        self.terms.roll_back(mark);
        self.meter.held = held;
        outcome
    }

    /// Unifies `atom` with `head`. Fails if the head's guard then cannot hold, which is exact
    /// once the ground variables are ground.
    pub fn unify_head(&mut self, atom: Term, head: Term, trees: Trees) -> bool {
        self.terms.unify(atom, guard::pattern(&self.terms, head), trees)
            && guard::may_hold(&mut self.terms, &self.types, head)
    }

    /// Whether `atom` unifies with every one of `heads`.
    pub fn unifies_with_all(&mut self, atom: Term, heads: &[Term], trees: Trees) -> Result<bool> {
        self.each_unifies(atom, heads, trees, true)
    }

    /// Whether `atom` unifies with not one of `heads`.
    pub fn unifies_with_none(&mut self, atom: Term, heads: &[Term], trees: Trees) -> Result<bool> {
        self.each_unifies(atom, heads, trees, false)
    }

    #[inline]
    fn each_unifies(
        &mut self,
        atom: Term,
        heads: &[Term],
        trees: Trees,
        wanted: bool,
    ) -> Result<bool> {
        for &head in heads {
            let unifies = if self.rules.typed {
                self.scoped(|space| space.unify_head(atom, head, trees))
            } else {
                self.terms.unifiable(atom, head, trees)
            };
            self.work(0)?;
            if unifies != wanted {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the atom, as it is bound now, treats every head as it should.
    pub fn separates(&mut self, problem: Problem) -> Result<bool> {
        let trees = self.rules.trees;
        Ok(self.unifies_with_all(problem.atom, problem.pos, trees)?
            && self.unifies_with_none(problem.atom, problem.neg, trees)?)
    }

    /// Whether the values of `vars` keep to the signature and to `max_depth`.
    /// They must be finite.
    pub fn obeys_limits(&mut self, vars: &[Term]) -> bool {
        let Workspace { terms, rules, .. } = self;
        let mut allowed = true;
        if rules.signature.is_some() {
            terms.top_down(vars, |visit| allowed &= visit.symbol.is_none_or(|f| rules.allows(f)));
        }
        allowed && (rules.max_depth == UNLIMITED || terms.depth(vars) <= Some(rules.max_depth))
    }

    /// Gives each variable of `roots` a constant, numbering fresh ones from `first`.
    /// False if that makes no finite term: `roots` is cyclic, or the signature has no constant.
    pub fn fill_with_constants(&mut self, roots: &[Term], first: u64) -> bool {
        let mut vars = Vec::new();
        if !self.terms.bottom_up(roots, |term, depth| vars.extend((depth == 0).then_some(term))) {
            return false;
        }
        let shared = self.rules.signature.as_ref().map(Signature::constant);
        for (var, index) in vars.into_iter().zip(first..) {
            let Some(constant) = shared.unwrap_or(Some(Symbol::fresh(index, 0))) else {
                return false;
            };
            self.terms.give_root(var, constant);
        }
        true
    }
}

/// An unbound variable of the atom, with what is asked of its value.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    pub var: Term,
    pub ground: bool,
    /// How deep its value may be. With no room, it stays a variable.
    pub room: u32,
    pub ty: TypeId,
}

impl Problem<'_> {
    /// Whether all of `vars`, the variables of the atom, must be ground.
    #[inline]
    pub fn is_all_ground(&self, terms: &mut Terms, vars: &[Term]) -> bool {
        self.ground == vars || terms.count_variables(self.ground) == vars.len()
    }

    /// The variables that are left in the values of `vars`, which may be `max_depth`
    /// deep. The values must be finite and within that depth.
    pub fn holes(&self, terms: &mut Terms, vars: &[Term], max_depth: u32) -> Vec<Hole> {
        let ground: FxHashSet<Term> = terms.variables(self.ground).into_iter().collect();
        let rooms = (max_depth != UNLIMITED).then(|| terms.lowest_levels(vars));
        let hole = |var| Hole {
            var,
            ground: ground.contains(&var),
            room: rooms.as_ref().map_or(UNLIMITED, |levels| max_depth - levels[&var]),
            ty: TypeId::ANY,
        };
        terms.variables(vars).into_iter().map(hole).collect()
    }

    /// The symbols that solutions are built from: a closed signature, or else
    /// those in the arguments of the atom and the heads, and those that `\==` names.
    pub fn vocabulary(&self, space: &mut Workspace) -> Signature {
        if let Some(signature) = &space.rules.signature {
            return signature.clone();
        }
        let terms = &mut space.terms;
        let heads = || self.pos.iter().chain(self.neg).copied();
        let patterns = heads().map(|head| guard::pattern(terms, head));
        let mut roots: Vec<Term> = match terms.symbol(self.atom) {
            None => patterns.collect(),
            Some(_) => patterns.chain([self.atom]).flat_map(|t| terms.args(t)).copied().collect(),
        };
        for literal in heads().flat_map(|head| guard::literals(terms, head)) {
            if let Test::Identical(other) = literal.test {
                roots.extend([literal.term, other]);
            }
        }
        let mut vocabulary = Signature::default();
        terms.top_down(&roots, |visit| visit.symbol.into_iter().for_each(|f| vocabulary.insert(f)));
        vocabulary
    }
}
