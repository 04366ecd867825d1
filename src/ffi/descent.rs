//! Going down a Prolog term of any depth, with a fixed number of term references.
//!
//! The walk recurses, with one register for each level. A last argument takes its parent's
//! register, so lists need no depth. A subterm at the last level is put off: it joins a
//! Prolog list, where running out of room is an ordinary error, and later starts again at
//! the top.

use swipl::prelude::PrologError;

use super::prolog::Ref;

/// The level at which subterms are put off.
const DEEPEST: usize = 7;

/// The references that a descent needs.
pub const REFS: usize = DEEPEST + 2;

/// What to do at each subterm.
///
/// # Safety
///
/// If `visit` returns a count above 0, the term must by then be a compound term of that
/// arity. It must not load the registers of the walk.
pub unsafe trait Visitor {
    /// What a subterm is to the visitor.
    type Label: Copy;
    /// What it needs to label a compound term's arguments.
    type Parent: Copy;
    type Error: From<PrologError>;

    /// Returns how many arguments to visit, too.
    fn visit(
        &mut self,
        term: Ref,
        label: Self::Label,
    ) -> Result<(Self::Parent, usize), Self::Error>;

    /// The label of argument `index`, from 0.
    fn label(&self, parent: Self::Parent, index: usize) -> Self::Label;
}

struct Walk<'v, V: Visitor> {
    visitor: &'v mut V,
    /// The labels of the subterms that were put off.
    put_off: Vec<V::Label>,
}

/// A term that was visited, and its arity.
type Compound<V> = (<V as Visitor>::Parent, usize);

type Outcome<V> = Result<(), <V as Visitor>::Error>;

pub struct Descent<'a> {
    registers: [Ref<'a>; DEEPEST + 1],
    /// The subterms that were put off, last first.
    waiting: Ref<'a>,
}

impl<'a> Descent<'a> {
    #[inline]
    pub fn new([waiting, registers @ ..]: [Ref<'a>; REFS]) -> Self {
        Descent { registers, waiting }
    }

    /// Where a walk starts. The walk overwrites it.
    #[inline]
    pub fn top(&self) -> Ref<'a> {
        self.registers[0]
    }

    /// Visits each subterm of the [`top`](Self::top) term, after its parent.
    #[inline]
    pub fn walk<V: Visitor>(&self, visitor: &mut V, mut label: V::Label) -> Result<(), V::Error> {
        let mut walk = Walk { visitor, put_off: Vec::new() };
        loop {
            if let top @ (_, 1..) = walk.visitor.visit(self.top(), label)? {
                self.top_arguments(&mut walk, top)?;
            }
            let Some(next) = walk.put_off.pop() else { return Ok(()) };
            label = next;
            self.waiting.pop(self.top())?;
        }
    }

    /// Most nodes are in the first two levels, which get code of their own and need no call.
    #[inline(always)]
    fn top_arguments<V: Visitor>(&self, walk: &mut Walk<V>, top: Compound<V>) -> Outcome<V> {
        let deep = |walk: &mut Walk<V>, compound| self.deep_arguments(walk, 2, compound);
        self.arguments(
            walk,
            0,
            top,
            #[inline(always)]
            |walk, compound| self.arguments(walk, 1, compound, deep),
        )
    }

    fn deep_arguments<V: Visitor>(
        &self,
        walk: &mut Walk<V>,
        level: usize,
        compound: Compound<V>,
    ) -> Outcome<V> {
        self.arguments(walk, level, compound, |walk, inner| {
            self.deep_arguments(walk, level + 1, inner)
        })
    }

    /// Visits the arguments of the term at `level`, and leaves their own to `deeper`.
    #[inline(always)]
    fn arguments<V: Visitor>(
        &self,
        walk: &mut Walk<V>,
        level: usize,
        (mut parent, mut arity): Compound<V>,
        deeper: impl Fn(&mut Walk<V>, Compound<V>) -> Outcome<V>,
    ) -> Outcome<V> {
        let (term, below) = (self.registers[level], self.registers[level + 1]);
        while arity > 0 {
            for index in 1..arity {
                // SAFETY: the visitor vouched for the arity, and deeper levels leave `term` alone.
                unsafe { below.put_known_arg(index, term) };
                let label = walk.visitor.label(parent, index - 1);
                if level + 1 == DEEPEST {
                    walk.put_off.push(label);
                    self.waiting.push(below)?;
                } else if let inner @ (_, 1..) = walk.visitor.visit(below, label)? {
                    deeper(walk, inner)?;
                }
            }
            // SAFETY: as above.
            unsafe { term.put_known_arg(arity, term) };
            (parent, arity) = walk.visitor.visit(term, walk.visitor.label(parent, arity - 1))?;
        }
        Ok(())
    }
}
