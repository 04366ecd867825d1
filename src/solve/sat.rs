//! Ground problems over a closed signature, as propositional satisfiability.
//!
//! What reaches this module is a tuple of ground variables and patterns that it
//! must not match. A *position* is a variable or an argument beneath one. It has a
//! literal for each symbol, and exactly one of those holds. A pattern is one clause:
//! some position has another symbol, or two positions that the pattern makes equal
//! differ.
//!
//! "Differ" can mean any depth, so it is defined on demand. A difference whose
//! definition is not yet written is *vague*. Each round asks two questions:
//!
//! 1. Is there a model if vague differences may hold? If not, there is no solution.
//! 2. Is there one in which none holds? That is a solution.
//!
//! Otherwise the vague differences that mattered get defined, one level deep. This
//! ends. A solution needs finitely many definitions. And once a model of the first
//! kind relies only on differences beneath all patterns, terms of any depth can be
//! put there, so a solution exists.

use batsat::{lbool, Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::meter::Meter;
use crate::problem::{room_below, Workspace};
use crate::term::{Symbol, Term, Terms};

/// What a conflict, a literal of the clause learnt from it, and a literal of a given
/// clause cost, in steps of the same duration.
const CONFLICT_STEPS: usize = 200;
const LEARNT_STEPS: usize = 50;
const LITERAL_STEPS: usize = 10;

/// What a variable and a literal of a clause take in the SAT solver, roughly.
const VARIABLE_BYTES: usize = 200;
const LITERAL_BYTES: usize = 24;

/// Conflicts that the second question gets, times the number of the round. Too few
/// definitions make it a pigeonhole problem, which is not worth refuting.
const PATIENCE: usize = 4;

/// When the second question goes unanswered, up to this many differences are all defined.
const FEW_DIFFERENCES: usize = 10_000;

/// The symbol at one position of a solution.
pub struct Value {
    pub position: u32,
    pub symbol: Symbol,
    pub args: Vec<u32>,
}

/// Finds values, parents first, that match none of `patterns`. Position `i` is a
/// variable if `rooms[i]` gives its depth. Any constant does for a position without a value.
pub fn solve(
    space: &mut Workspace,
    rooms: &[Option<u32>],
    patterns: &[&[(u32, Term)]],
) -> Result<Option<Vec<Value>>> {
    let Workspace { terms, rules, meter, .. } = space;
    let mut symbols = rules.signature.as_ref().expect("the signature is closed").symbols().to_vec();
    // With the first constant first, a position's first symbol is the one it gets by default.
    symbols.sort_by_key(|symbol| symbol.arity);
    let watch = Watch { meter, arena: terms.bytes(), error: None, conflicts_left: usize::MAX };
    // Rarer restarts than the default take a fifth less time on hard random formulas.
    let options = SolverOpts { luby_restart: false, ..SolverOpts::default() };
    let mut encoding = Encoding {
        solver: Solver::new(options, watch),
        ranks: symbols.iter().copied().zip(0..).collect(),
        symbols,
        positions: Vec::new(),
        differences: FxHashMap::default(),
        vague: Vec::new(),
    };
    for room in rooms {
        encoding.new_position(room.unwrap_or(0))?;
    }
    for pattern in patterns {
        encoding.forbid(terms, pattern)?;
    }
    Ok(encoding.find_model()?.then(|| encoding.values(rooms.len())))
}

/// Charges the SAT solver's work to the meter, and stops it when that fails.
struct Watch<'a> {
    meter: &'a mut Meter,
    arena: usize,
    error: Option<Error>,
    conflicts_left: usize,
}

impl Watch<'_> {
    fn charge(&mut self, steps: usize, bytes: usize) -> Result<()> {
        self.meter.held += bytes;
        self.meter.spend(steps, || self.arena)
    }
}

impl Callbacks for Watch<'_> {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        if self.error.is_none() {
            self.error = self
                .charge(CONFLICT_STEPS + clause.len() * LEARNT_STEPS, clause.len() * LITERAL_BYTES)
                .err();
        }
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.meter.held = self.meter.held.saturating_sub(clause.len() * LITERAL_BYTES);
    }

    fn stop(&self) -> bool {
        self.error.is_some() || self.conflicts_left == 0
    }
}

struct Position {
    room: u32,
    /// One for each symbol that fits here. Those are the first of [`Encoding::symbols`].
    literals: Vec<Lit>,
    /// The arguments that something has mentioned, by index.
    args: FxHashMap<u32, u32>,
}

/// A literal that implies that the terms at two positions differ.
#[derive(Clone, Copy)]
struct Difference {
    literal: Lit,
    left: u32,
    right: u32,
}

struct Encoding<'a> {
    solver: Solver<Watch<'a>>,
    /// By arity.
    symbols: Vec<Symbol>,
    ranks: FxHashMap<Symbol, usize>,
    positions: Vec<Position>,
    differences: FxHashMap<(u32, u32), Lit>,
    vague: Vec<Difference>,
}

impl Encoding<'_> {
    fn new_literal(&mut self) -> Result<Lit> {
        self.solver.cb_mut().charge(LITERAL_STEPS, VARIABLE_BYTES)?;
        Ok(Lit::new(self.solver.new_var_default(), true))
    }

    fn clause(&mut self, mut literals: Vec<Lit>) -> Result<()> {
        self.solver
            .cb_mut()
            .charge(literals.len() * LITERAL_STEPS, literals.len() * LITERAL_BYTES)?;
        self.solver.add_clause_reuse(&mut literals);
        Ok(())
    }

    fn new_position(&mut self, room: u32) -> Result<u32> {
        let count = match room {
            0 => 0,
            1 => self.symbols.partition_point(|symbol| symbol.is_constant()),
            _ => self.symbols.len(),
        };
        let literals = self.exactly_one(count)?;
        self.positions.push(Position { room, literals, args: FxHashMap::default() });
        Ok(self.positions.len() as u32 - 1)
    }

    /// New literals of which exactly one holds, by the sequential encoding.
    fn exactly_one(&mut self, count: usize) -> Result<Vec<Lit>> {
        if count == 2 {
            let second = self.new_literal()?;
            return Ok(vec![!second, second]);
        }
        let mut literals = Vec::new();
        let mut any_before: Option<Lit> = None;
        for _ in 0..count {
            let (literal, any) = (self.new_literal()?, self.new_literal()?);
            self.clause(vec![!literal, any])?;
            if let Some(before) = any_before.replace(any) {
                self.clause(vec![!before, any])?;
                self.clause(vec![!before, !literal])?;
            }
            literals.push(literal);
        }
        if count > 0 {
            self.clause(literals.clone())?;
        }
        Ok(literals)
    }

    fn argument(&mut self, position: u32, index: u32) -> Result<u32> {
        let parent = &self.positions[position as usize];
        if let Some(&arg) = parent.args.get(&index) {
            return Ok(arg);
        }
        let arg = self.new_position(room_below(parent.room))?;
        self.positions[position as usize].args.insert(index, arg);
        Ok(arg)
    }

    /// `None` if the symbol cannot be at that position.
    fn has(&self, position: u32, symbol: Symbol) -> Option<Lit> {
        self.positions[position as usize].literals.get(*self.ranks.get(&symbol)?).copied()
    }

    fn forbid(&mut self, terms: &Terms, pattern: &[(u32, Term)]) -> Result<()> {
        let mut clause = Vec::new();
        let mut first_at = FxHashMap::default();
        let mut to_visit = pattern.to_vec();
        while let Some((position, term)) = to_visit.pop() {
            let first = *first_at.entry(term).or_insert(position);
            if first != position {
                clause.push(self.differ(first, position)?);
            } else if let Some(symbol) = terms.symbol(term) {
                let Some(literal) = self.has(position, symbol) else { return Ok(()) };
                clause.push(!literal);
                for (index, &arg) in (0..).zip(terms.args(term)) {
                    to_visit.push((self.argument(position, index)?, arg));
                }
            }
        }
        self.clause(clause)
    }

    fn differ(&mut self, left: u32, right: u32) -> Result<Lit> {
        let key = (left.min(right), left.max(right));
        if let Some(&literal) = self.differences.get(&key) {
            return Ok(literal);
        }
        let literal = self.new_literal()?;
        self.differences.insert(key, literal);
        self.vague.push(Difference { literal, left, right });
        Ok(literal)
    }

    /// Terms with the same root differ only if two arguments do.
    fn define(&mut self, Difference { literal, left, right }: Difference) -> Result<()> {
        for rank in 0..self.symbols.len() {
            let symbol = self.symbols[rank];
            let (Some(here), Some(there)) = (self.has(left, symbol), self.has(right, symbol))
            else {
                break;
            };
            let mut clause = vec![!literal, !here, !there];
            for index in 0..symbol.arity {
                let (left, right) = (self.argument(left, index)?, self.argument(right, index)?);
                clause.push(self.differ(left, right)?);
            }
            self.clause(clause)?;
        }
        Ok(())
    }

    /// `None` if `conflicts` were too few to tell.
    fn satisfiable(&mut self, assumptions: &[Lit], conflicts: usize) -> Result<Option<bool>> {
        let variables = self.solver.num_vars() as usize;
        self.solver.cb_mut().charge(variables * LITERAL_STEPS, 0)?;
        self.solver.cb_mut().conflicts_left = conflicts;
        let verdict = self.solver.solve_limited(assumptions);
        match self.solver.cb().error {
            Some(error) => Err(error),
            None => Ok((verdict != lbool::UNDEF).then_some(verdict == lbool::TRUE)),
        }
    }

    fn find_model(&mut self) -> Result<bool> {
        let mut wanted: FxHashSet<Lit> = self.vague.iter().map(|vague| vague.literal).collect();
        let mut patience = 0;
        loop {
            let (due, rest): (Vec<_>, _) =
                self.vague.iter().partition(|vague| wanted.contains(&vague.literal));
            self.vague = rest;
            due.into_iter().try_for_each(|difference| self.define(difference))?;

            if self.satisfiable(&[], usize::MAX)? == Some(false) {
                return Ok(false);
            }
            let vague = self.vague.iter().map(|vague| vague.literal);
            wanted = vague
                .clone()
                .filter(|&literal| self.solver.value_lit(literal) == lbool::TRUE)
                .collect();
            if wanted.is_empty() {
                return Ok(true);
            }
            let none_holds: Vec<Lit> = vague.map(|literal| !literal).collect();
            patience += PATIENCE;
            match self.satisfiable(&none_holds, patience)? {
                Some(true) => return Ok(true),
                Some(false) => wanted.extend(self.solver.unsat_core()),
                None if none_holds.len() <= FEW_DIFFERENCES => {
                    wanted.extend(none_holds.iter().map(|&literal| !literal))
                }
                None => {}
            }
        }
    }

    /// Reads the model. Arguments that nothing mentioned get numbers of their own.
    fn values(&self, variables: usize) -> Vec<Value> {
        let mut unmentioned = self.positions.len() as u32..;
        let mut values = Vec::new();
        let mut to_visit: Vec<u32> = (0..variables as u32).collect();
        while let Some(position) = to_visit.pop() {
            let Some(Position { literals, args, .. }) = self.positions.get(position as usize)
            else {
                continue;
            };
            let holds = |&literal: &Lit| self.solver.value_lit(literal) == lbool::TRUE;
            let Some(rank) = literals.iter().position(holds) else { continue };
            let symbol = self.symbols[rank];
            let arg = |index| args.get(&index).copied().or_else(|| unmentioned.next());
            let args: Vec<u32> = (0..symbol.arity).filter_map(arg).collect();
            to_visit.extend(&args);
            values.push(Value { position, symbol, args });
        }
        values
    }
}
