//! Unifying Prolog terms with an answer, from the top down.
//!
//! What the answer shares, the Prolog term shares too. Each variable or subterm that
//! occurs twice gets an argument of a table term, and every occurrence is unified with it.

use rustc_hash::FxHashMap;
use swipl::prelude::{PrologError, PrologResult};

use super::cursor::Cursor;
use super::prolog::{interrupted, Atom, Frame, Ref};
use super::symbols::{Meaning, Symbols};
use crate::term::{Cell, Symbol, Terms};

/// The cells between two looks at signals.
const POLL_INTERVAL: usize = 1 << 12;

/// Unifies `first` with the first term of `code`, and `others` with a list of the rest.
/// `terms` holds the problem, whose atoms are not fresh.
pub fn unify_code(
    symbols: &mut Symbols,
    terms: &Terms,
    code: &[Cell],
    first: Ref,
    others: Option<Ref>,
) -> PrologResult<()> {
    let frame = Frame::open()?;
    let mut writer = Writer::new(&frame, symbols, terms, code)?;
    writer.cursor.current().put(first)?;
    writer.term()?;
    if let Some(others) = others {
        let [rest] = frame.refs()?;
        rest.put(others)?;
        while writer.code.len() > 0 {
            rest.unify_cell(writer.cursor.current())?;
            writer.term()?;
        }
        rest.unify_nil()?;
    }
    drop(writer);
    frame.keep();
    Ok(())
}

/// Unifies `list` with the `indexes`, counted from 1.
pub fn unify_indexes(indexes: &[usize], list: Ref) -> PrologResult<()> {
    let frame = Frame::open()?;
    let [rest, element] = frame.refs()?;
    rest.put(list)?;
    for &index in indexes {
        rest.unify_cell(element)?;
        element.unify_integer(index as i64 + 1)?;
    }
    rest.unify_nil()?;
    frame.keep();
    Ok(())
}

struct Writer<'a> {
    symbols: &'a mut Symbols,
    terms: &'a Terms,
    code: std::slice::Iter<'a, Cell>,
    cursor: Cursor<'a, ()>,
    scratch: Ref<'a>,
    table: Ref<'a>,
    /// For the numbers of the cells that occur again, their argument of `table`.
    shared: FxHashMap<u32, usize>,
    /// How many numbered cells are written.
    numbered: u32,
    /// Fresh symbols get their atoms in order of appearance.
    fresh: FxHashMap<Symbol, usize>,
}

impl<'a> Writer<'a> {
    fn new(
        frame: &'a Frame,
        symbols: &'a mut Symbols,
        terms: &'a Terms,
        code: &'a [Cell],
    ) -> PrologResult<Self> {
        let [scratch, table] = frame.refs()?;
        let mut shared = FxHashMap::default();
        for cell in code {
            if let Cell::Seen(number) = cell {
                let next = shared.len() + 1;
                shared.entry(*number).or_insert(next);
            }
        }
        if !shared.is_empty() {
            // Functors are never freed, so use few arities.
            table.unify_compound(Atom::private().functor(shared.len().next_power_of_two()))?;
        }
        let cursor = Cursor::new(frame)?;
        Ok(Writer {
            symbols,
            terms,
            code: code.iter(),
            cursor,
            scratch,
            table,
            shared,
            numbered: 0,
            fresh: FxHashMap::default(),
        })
    }

    /// Unifies the term that the cursor is at with the next term of the code.
    fn term(&mut self) -> PrologResult<()> {
        while let Some(&cell) = self.code.next() {
            let current = self.cursor.current();
            let number = match cell {
                Cell::Seen(number) => Some(number),
                _ => cell.is_numbered().then_some(self.numbered),
            };
            self.numbered += u32::from(cell.is_numbered());
            let argument = number.and_then(|number| self.shared.get(&number));
            // Under the flag `occurs_check`, each use of the table may take long.
            if (argument.is_some() || self.code.len() % POLL_INTERVAL == POLL_INTERVAL - 1)
                && interrupted()
            {
                return Err(PrologError::Exception);
            }
            if let Some(&argument) = argument {
                self.table.unify_arg(argument, current)?;
            }
            if let Cell::App(symbol) = cell {
                self.unify_root(current, symbol)?;
                self.cursor.enter(symbol.arity, ());
            }
            if self.cursor.advance()?.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn unify_root(&mut self, term: Ref, symbol: Symbol) -> PrologResult<()> {
        let meaning = if symbol.fresh {
            let next = self.fresh.len();
            let name = self.symbols.fresh(*self.fresh.entry(symbol).or_insert(next), self.terms);
            if symbol.is_constant() {
                Meaning::Atom(name)
            } else {
                Meaning::Compound(name)
            }
        } else {
            self.symbols.meaning(symbol)
        };
        match meaning {
            Meaning::Atom(atom) => term.unify_atom(atom),
            Meaning::Compound(name) => term.unify_compound(name.functor(symbol.arity as usize)),
            Meaning::Integer(value) => term.unify_integer(value),
            Meaning::Serialized(constant) => {
                self.scratch.put_serialized(constant)?;
                term.unify(self.scratch)
            }
        }
    }
}
