//! A walk over a Prolog term of any depth, with a fixed number of term references.
//!
//! The compound terms above the current one sit in a ring of registers. A last argument
//! takes its parent's register, so lists need no depth. When the ring is full, the
//! oldest parents move to a Prolog list, where running out of room is an ordinary error.

use swipl::prelude::PrologResult;

use super::prolog::{Frame, Ref};

const RING: usize = 8;

/// A compound term with arguments left to visit.
struct Level<T> {
    visited: u32,
    arity: u32,
    label: T,
}

pub struct Cursor<'a, T> {
    ring: [Ref<'a>; RING],
    /// The first `spilled` levels, the last of them first.
    spill: Ref<'a>,
    spilled: usize,
    levels: Vec<Level<T>>,
}

impl<'a, T: Copy> Cursor<'a, T> {
    pub fn new(frame: &'a Frame) -> PrologResult<Self> {
        let [spill, ring @ ..] = frame.refs::<{ RING + 1 }>()?;
        Ok(Cursor { ring, spill, spilled: 0, levels: Vec::new() })
    }

    /// The register of the current term. Between walks, load the next root into it.
    #[inline]
    pub fn current(&self) -> Ref<'a> {
        self.register(self.levels.len())
    }

    #[inline]
    fn register(&self, level: usize) -> Ref<'a> {
        self.ring[level % RING]
    }

    /// Makes the walk go through the `arity` arguments of the current term next.
    #[inline]
    pub fn enter(&mut self, arity: u32, label: T) {
        if arity > 0 {
            self.levels.push(Level { visited: 0, arity, label });
        }
    }

    /// Moves on in prefix order. Returns the label of the parent and the index of the
    /// argument, from 0, or `None` at the end.
    #[inline]
    pub fn advance(&mut self) -> PrologResult<Option<(T, u32)>> {
        let Some(level) = self.levels.last_mut() else { return Ok(None) };
        level.visited += 1;
        let Level { visited, arity, label } = *level;
        let top = self.levels.len() - 1;
        let parent = self.register(top);
        if top < self.spilled {
            self.spill.pop(parent)?;
            self.spilled -= 1;
        }
        if visited == arity {
            self.levels.pop();
        } else if self.levels.len() - self.spilled == RING {
            self.spill.push(self.register(self.spilled))?;
            self.spilled += 1;
        }
        self.current().put_arg(visited as usize, parent)?;
        Ok(Some((label, visited - 1)))
    }
}
