//! Rows: what the leaves must meet for one head to match.
//!
//! A row is *excluded* when one of its conditions fails, and its head matches when none is
//! left. The rows of each case are made from those of the case that it splits, and lie after
//! them on a stack.

use std::ops::Range;

use super::domains::{Domain, Domains};
use crate::guard::{list_end, literals, pattern, Literal, Test};
use crate::problem::Workspace;
use crate::term::{Sorts, Symbol, Term, Terms};
use crate::types::TypeId;

/// In a row that has been simplified, the first term of each condition is a leaf, and the
/// tests come last.
#[derive(Clone, Copy)]
pub enum Condition {
    /// A part of the instance matches a part of the head, whose variables that binds.
    Match(Term, Term),
    /// Two parts of the instance are the same term.
    Equal(Term, Term),
    /// It is not looked at while a `Match` may still bind its variables.
    Test(Literal),
}

#[derive(Clone, Copy)]
pub enum Source {
    /// A negative, and whether the outputs have a say in its matching.
    Head { pattern: Term, has_say: bool },
    /// A test of a positive, negated.
    Test,
    /// Two parts that must differ.
    Equation(Term, Term),
}

#[derive(Clone, Copy)]
pub struct Row {
    pub source: Source,
    pub start: usize,
    end: usize,
}

impl Row {
    pub fn outputs_matter(&self) -> bool {
        matches!(self.source, Source::Head { has_say: true, .. })
    }
}

#[derive(Default)]
pub struct Rows {
    rows: Vec<Row>,
    conditions: Vec<Condition>,
    /// Where the rows of the current case start.
    first: usize,
    to_simplify: Vec<Condition>,
}

/// The top of the stack.
#[derive(Clone, Default)]
pub struct Level {
    pub rows: Range<usize>,
    conditions: usize,
}

impl Rows {
    pub fn current(&self) -> &[Row] {
        &self.rows[self.first..]
    }

    pub fn conditions(&self, row: &Row) -> &[Condition] {
        &self.conditions[row.start..row.end]
    }

    pub fn outputs_matter(&self) -> bool {
        self.current().iter().any(Row::outputs_matter)
    }

    pub fn level(&self) -> Level {
        Level { rows: self.first..self.rows.len(), conditions: self.conditions.len() }
    }

    pub fn roll_back(&mut self, level: &Level) {
        self.first = level.rows.start;
        self.rows.truncate(level.rows.end);
        self.conditions.truncate(level.conditions);
    }

    pub fn bytes(&self) -> usize {
        self.rows.capacity() * size_of::<Row>()
            + self.conditions.capacity() * size_of::<Condition>()
    }

    fn add(&mut self, source: Source, conditions: impl IntoIterator<Item = Condition>) {
        let start = self.conditions.len();
        self.conditions.extend(conditions);
        self.rows.push(Row { source, start, end: self.conditions.len() });
    }

    #[inline]
    pub fn add_head(&mut self, terms: &Terms, subject: Term, head: Term, source: Source) {
        let matches = Condition::Match(subject, pattern(terms, head));
        self.add(
            source,
            std::iter::once(matches).chain(literals(terms, head).map(Condition::Test)),
        );
    }

    /// Adds the row that matches if `literal` fails.
    pub fn add_failure(&mut self, literal: Literal) {
        match literal.test {
            Test::Identical(other) if !literal.wanted => {
                self.add(
                    Source::Equation(literal.term, other),
                    [Condition::Equal(literal.term, other)],
                );
            }
            _ => self.add(Source::Test, [Condition::Test(literal.negated())]),
        }
    }

    /// The root that `row` asks of `leaf`, if it asks for one.
    pub fn root_at(&self, terms: &Terms, row: &Row, leaf: Term) -> Option<Symbol> {
        root_at(terms, self.conditions(row), leaf)
    }

    /// Brings the current rows that ask the same root of `leaf` together, after those that ask none.
    pub fn sort_by_root(&mut self, terms: &Terms, leaf: Term) {
        let Rows { rows, conditions, first, .. } = self;
        rows[*first..]
            .sort_by_cached_key(|row| root_at(terms, &conditions[row.start..row.end], leaf));
    }

    /// Makes the rows of a new case from the `parts` of the stack, without the condition at
    /// the index `assumed`. Stops and returns false at a row that has no condition left,
    /// unless it `may_match`.
    #[inline]
    pub fn descend(
        &mut self,
        space: &mut Workspace,
        domains: &Domains,
        parts: [Range<usize>; 2],
        assumed: Option<usize>,
        may_match: impl Fn(&Row) -> bool,
    ) -> bool {
        self.first = self.rows.len();
        for index in parts.into_iter().flatten() {
            let (old, start) = (self.rows[index], self.conditions.len());
            if !self.simplify(space, domains, old, assumed) {
                self.conditions.truncate(start);
                continue;
            }
            let row = Row { start, end: self.conditions.len(), ..old };
            if row.start == row.end && !may_match(&row) {
                return false;
            }
            self.rows.push(row);
        }
        true
    }

    /// Pushes the conditions of `row` that are in doubt. False if one fails.
    #[inline]
    fn simplify(
        &mut self,
        space: &mut Workspace,
        domains: &Domains,
        row: Row,
        assumed: Option<usize>,
    ) -> bool {
        let start = self.conditions.len();
        self.to_simplify.clear();
        for index in (row.start..row.end).filter(|&index| Some(index) != assumed) {
            let mut next = Some(self.conditions[index]);
            while let Some(condition) = next {
                space.terms.add_effort(1);
                let may_hold = match condition {
                    Condition::Test(literal) => self.test(space, domains, literal, start),
                    Condition::Match(part, pattern) if !space.terms.is_bound_variable(pattern) => {
                        self.compare(space, domains, part, pattern, true)
                    }
                    Condition::Match(part, other) | Condition::Equal(part, other) => {
                        self.compare(space, domains, part, other, false)
                    }
                };
                if !may_hold {
                    return false;
                }
                next = self.to_simplify.pop();
            }
        }
        true
    }

    /// Compares the roots of two terms, and schedules their arguments.
    #[inline]
    fn compare(
        &mut self,
        space: &mut Workspace,
        domains: &Domains,
        left: Term,
        right: Term,
        in_head: bool,
    ) -> bool {
        let Workspace { terms, types, .. } = space;
        let condition = if in_head { Condition::Match } else { Condition::Equal };
        let (left, right) = (terms.find(left), terms.find(right));
        let (leaf, other, root) = match (terms.symbol(left), terms.symbol(right)) {
            _ if left == right => return true,
            (_, None) if in_head => {
                terms.bind(right, left);
                return true;
            }
            (Some(f), Some(g)) => {
                let args = terms.args(left).iter().zip(terms.args(right)).rev();
                self.to_simplify.extend(args.map(|(&left, &right)| condition(left, right)));
                return f == g;
            }
            (None, root) => (left, right, root),
            (root, None) => (right, left, root),
        };
        self.conditions.push(condition(leaf, other));
        root.is_none_or(|root| domains.of(leaf).may_have(types, root))
    }

    /// The conditions of the row so far are those from `start` on.
    #[inline]
    fn test(
        &mut self,
        space: &mut Workspace,
        domains: &Domains,
        mut literal: Literal,
        start: usize,
    ) -> bool {
        let waits = self.conditions[start..].iter().any(|it| matches!(it, Condition::Match(..)));
        match if waits { None } else { outcome(space, domains, &mut literal) } {
            Some(outcome) => outcome == literal.wanted,
            None => {
                self.conditions.push(Condition::Test(literal));
                true
            }
        }
    }
}

fn root_at(terms: &Terms, conditions: &[Condition], leaf: Term) -> Option<Symbol> {
    conditions.iter().find_map(|condition| match *condition {
        Condition::Match(part, other) | Condition::Equal(part, other) if part == leaf => {
            terms.symbol(other)
        }
        _ => None,
    })
}

/// How a test comes out for all values of the leaves. If it differs, `literal` is left on
/// the leaf that decides it.
#[inline]
fn outcome(space: &mut Workspace, domains: &Domains, literal: &mut Literal) -> Option<bool> {
    let Workspace { terms, types, .. } = space;
    if matches!(literal.test, Test::IsList) {
        literal.term = list_end(terms, types, literal.term);
    }
    literal.term = terms.find(literal.term);
    if terms.symbol(literal.term).is_some() || matches!(literal.test, Test::Identical(_)) {
        return literal.outcome(terms, types);
    }
    let domain = domains.of(literal.term);
    let (may_pass, may_fail) = match (literal.test, domain) {
        (Test::Is(sorts), _) => {
            (domain.sorts(types).meets(sorts), domain.sorts(types).meets(sorts.complement()))
        }
        (Test::Compares(wanted, number), Domain::Numbers(range)) => {
            let orders = range.orders(&types.equal_to(range.sort, terms.symbol(number)?));
            (orders.meets(wanted), orders.meets(wanted.complement()))
        }
        (Test::Compares(..), _) => (domain.sorts(types).meets(Sorts::NUMBER), true),
        (_, Domain::Numbers(_)) => (false, true),
        (_, &Domain::Type(ty)) => {
            let [lists, others] = [TypeId::LIST, TypeId::NO_LIST].map(|it| types.meet(ty, it));
            (!types[lists].is_empty(), !types[others].is_empty())
        }
    };
    (may_pass != may_fail).then_some(may_pass)
}
