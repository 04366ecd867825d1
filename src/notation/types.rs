//! From type expressions such as `list(nat)` to the grammar of [`Types`].
//!
//! A definition with parameters is a template. Each use with other arguments, such as
//! `tree(atom)`, becomes a type of its own.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{spelled, Flaw, FlawKind};
use crate::term::{Cell, Sort, Sorts, Symbol, Term, Terms};
use crate::types::number::Range;
use crate::types::{Alternative, TypeId, Types};

/// How deeply types may be written inside each other.
const MAX_NESTING: usize = 200;

/// How many uses of one definition a single type may lead to. There is no end to them
/// for `type(nest(T), [T-nest(list(T))])`, which is not regular.
const MAX_INSTANCES: usize = 1000;

/// With more types than this, a call starts afresh.
const MAX_KEPT: usize = 1 << 12;

/// Whether the types of earlier calls can serve this one.
#[inline]
pub fn may_keep(types: &Types) -> bool {
    types.count() <= MAX_KEPT && !types.has_met_numerals()
}

/// The types that have been read. Calls mostly repeat them, so they are kept for as long
/// as the definitions stay the same. That changes no answer.
#[derive(Default)]
pub struct TypeNames {
    /// The code of the definitions. `None` if nothing is to be kept.
    definitions: Option<Vec<Cell>>,
    /// The key is the code of a type expression, with the number of a type for each argument
    /// that is one.
    known: FxHashMap<Vec<Cell>, TypeId>,
    key: Vec<Cell>,
}

impl TypeNames {
    /// Checks the `definitions` of a call. A flaw comes with the index of its definition.
    pub fn start(
        &mut self,
        terms: &mut Terms,
        types: &mut Types,
        definitions: &[Term],
    ) -> Result<(), (usize, Flaw)> {
        self.key.clear();
        terms.encode_into(definitions, &mut self.key);
        if self.definitions.as_ref() == Some(&self.key) && may_keep(types) {
            return Ok(());
        }
        let code = self.key.clone();
        *self = TypeNames::default();
        types.reset();
        let mut heads = FxHashSet::default();
        for (index, &definition) in definitions.iter().enumerate() {
            let symbol = check_definition(terms, types, definition).map_err(|it| (index, it))?;
            if !heads.insert(symbol) {
                return Err((index, FlawKind::Definition.at(definition)));
            }
        }
        for (index, &definition) in definitions.iter().enumerate() {
            let head = terms.args(definition)[0];
            let any: Vec<_> = terms.args(head).iter().map(|&it| (it, TypeId::ANY)).collect();
            self.reader(terms, types, definitions).whole(head, &any).map_err(|it| (index, it))?;
        }
        self.definitions = Some(code);
        Ok(())
    }

    /// The type that `expression` names, under the definitions that we have started with.
    pub fn read(
        &mut self,
        terms: &mut Terms,
        types: &mut Types,
        definitions: &[Term],
        expression: Term,
    ) -> Result<TypeId, Flaw> {
        self.reader(terms, types, definitions)
            .whole(expression, &[])
            .inspect_err(|_| self.definitions = None)
    }

    fn reader<'a>(
        &'a mut self,
        terms: &'a mut Terms,
        types: &'a mut Types,
        definitions: &'a [Term],
    ) -> Reader<'a> {
        Reader { names: self, terms, types, definitions, instances: Vec::new() }
    }
}

/// The root of the head of `type(Head, Constructors)`.
fn check_definition(terms: &mut Terms, types: &Types, definition: Term) -> Result<Symbol, Flaw> {
    let ill_formed = FlawKind::Definition.at(definition);
    root(terms, definition)?;
    let Some(("type", &[head, _])) = spelled(terms, types, definition) else {
        return Err(ill_formed);
    };
    let symbol = root(terms, head)?;
    let plain = terms.args(head).iter().all(|&arg| terms.symbol(arg).is_none())
        && terms.is_linear(&[head])
        && matches!(symbol.sort, Sort::Atom | Sort::Compound);
    plain.then_some(symbol).ok_or(ill_formed)
}

fn root(terms: &Terms, term: Term) -> Result<Symbol, Flaw> {
    terms.symbol(term).ok_or(FlawKind::Unbound.at(term))
}

/// The parameters of a definition, and the types that they stand for.
type Scope = [(Term, TypeId)];

struct Reader<'a> {
    names: &'a mut TypeNames,
    terms: &'a mut Terms,
    types: &'a mut Types,
    definitions: &'a [Term],
    /// The new uses of definitions, each with its arguments.
    instances: Vec<(TypeId, Term, Vec<TypeId>)>,
}

impl Reader<'_> {
    /// Reads `expression`, and the definitions that it leads to.
    fn whole(mut self, expression: Term, scope: &Scope) -> Result<TypeId, Flaw> {
        let count = self.types.count();
        let id = self.expression(expression, scope, 0)?;
        let mut uses = FxHashMap::<Term, usize>::default();
        while let Some((id, definition, args)) = self.instances.pop() {
            let count = uses.entry(definition).and_modify(|count| *count += 1).or_default();
            if *count > MAX_INSTANCES {
                return Err(FlawKind::Definition.at(definition));
            }
            let alternatives = self.constructors(definition, args)?;
            self.types.define(id, alternatives);
        }
        if self.types.count() > count {
            self.types.finish();
        }
        Ok(id)
    }

    fn constructors(
        &mut self,
        definition: Term,
        args: Vec<TypeId>,
    ) -> Result<Vec<Alternative>, Flaw> {
        let &[head, list] = self.terms.args(definition) else { unreachable!("it was checked") };
        let scope: Vec<_> = self.terms.args(head).iter().copied().zip(args).collect();
        let constructors = self.elements(list, FlawKind::Definition.at(definition))?;
        let alternative = |constructor| {
            let symbol = root(self.terms, constructor)?;
            Ok(Alternative::Root(symbol, self.arguments(constructor, &scope, 0)?))
        };
        constructors.into_iter().map(alternative).collect()
    }

    fn arguments(&mut self, term: Term, scope: &Scope, level: usize) -> Result<Vec<TypeId>, Flaw> {
        let indexes = 0..self.terms.args(term).len();
        indexes.map(|index| self.expression(self.terms.args(term)[index], scope, level)).collect()
    }

    fn expression(&mut self, term: Term, scope: &Scope, level: usize) -> Result<TypeId, Flaw> {
        if let Some(&(_, id)) = scope.iter().find(|&&(parameter, _)| parameter == term) {
            return Ok(id);
        }
        let symbol = root(self.terms, term)?;
        if level > MAX_NESTING {
            return Err(FlawKind::Type.at(term));
        }
        let defines = |&it: &Term| self.terms.symbol(self.terms.args(it)[0]) == Some(symbol);
        let definition = self.definitions.iter().copied().find(defines);
        let word = self.types.lexicon.word(symbol).filter(|_| definition.is_none());
        let has_type_arguments = definition.is_some() || word == Some(("list", 1));
        let args =
            if has_type_arguments { self.arguments(term, scope, level + 1)? } else { Vec::new() };
        match (word, &args[..]) {
            (Some(("any", 0)), _) => return Ok(TypeId::ANY),
            (Some(("list", _)), [] | [TypeId::ANY]) => return Ok(TypeId::LIST),
            _ => {}
        }

        let key = &mut self.names.key;
        key.clear();
        if args.is_empty() {
            self.terms.encode_into(&[term], key);
        } else {
            key.push(Cell::App(symbol));
            key.extend(args.iter().map(|arg| Cell::Seen(arg.0)));
        }
        if let Some(&id) = self.names.known.get(key) {
            return Ok(id);
        }
        let id = self.types.declare();
        self.names.known.insert(key.clone(), id);
        match definition {
            Some(definition) => self.instances.push((id, definition, args)),
            None => {
                let alternatives = self.built_in(id, term, &args)?;
                self.types.define(id, alternatives);
            }
        }
        Ok(id)
    }

    fn built_in(
        &mut self,
        id: TypeId,
        term: Term,
        types: &[TypeId],
    ) -> Result<Vec<Alternative>, Flaw> {
        let lexicon = self.types.lexicon;
        let all = |sorts| self.types.all_of(sorts);
        let integers = |low: Option<i64>, high: Option<i64>| {
            self.numbers(&[Sort::Integer], low.map(Symbol::integer), high.map(Symbol::integer))
        };
        let named = Sorts::of(Sort::Atom).or(Sort::Compound).has(root(self.terms, term)?.sort);
        let unknown = if named { FlawKind::UnknownType } else { FlawKind::Type }.at(term);
        Ok(match spelled(self.terms, self.types, term).ok_or(unknown)? {
            ("atom", []) => all(Sorts::of(Sort::Atom)),
            ("string", []) => all(Sorts::of(Sort::String)),
            ("integer", []) => all(Sorts::of(Sort::Integer)),
            ("float", []) => all(Sorts::of(Sort::Float)),
            ("number", []) => all(Sorts::NUMBER),
            ("atomic", []) => all(Sorts::ATOMIC),
            ("nonneg", []) => integers(Some(0), None),
            ("positive_integer", []) => integers(Some(1), None),
            ("negative_integer", []) => integers(None, Some(-1)),
            ("boolean", []) => lexicon.booleans.map(Alternative::constant).into(),
            ("pair", []) => vec![Alternative::Root(lexicon.pair, vec![TypeId::ANY; 2])],
            ("list", [_]) => vec![
                Alternative::constant(lexicon.nil),
                Alternative::Root(lexicon.cons, vec![types[0], id]),
            ],
            ("between", &[low, high]) => self.between(term, low, high)?,
            ("oneof", &[list]) => self.one_of(term, list)?,
            _ => return Err(unknown),
        })
    }

    /// As for `must_be/2`, bounds that are integers ask for an integer.
    fn between(&self, term: Term, low: Term, high: Term) -> Result<Vec<Alternative>, Flaw> {
        let is_infinite =
            |bound| matches!(spelled(self.terms, self.types, bound), Some(("inf" | "infinite", _)));
        let bound = |bound, unbounded: bool| {
            let symbol = root(self.terms, bound)?;
            let is_number =
                symbol.is_number() && !Range::just(symbol, &self.types.numerals).is_nan();
            (is_number || unbounded)
                .then_some(is_number.then_some(symbol))
                .ok_or(FlawKind::Type.at(term))
        };
        let negated = spelled(self.terms, self.types, low);
        let low = bound(low, matches!(negated, Some(("-", &[inner])) if is_infinite(inner)))?;
        let high = bound(high, is_infinite(high))?;
        let whole = low.iter().chain(&high).all(|bound| bound.sort == Sort::Integer);
        Ok(self.numbers(if whole { &[Sort::Integer] } else { &Sort::NUMBERS }, low, high))
    }

    fn numbers(
        &self,
        sorts: &[Sort],
        low: Option<Symbol>,
        high: Option<Symbol>,
    ) -> Vec<Alternative> {
        let range = |&sort: &Sort| {
            let all = Range::all(sort);
            let low = low.map_or(all.low, |low| self.types.equal_to(sort, low).low);
            let high = high.map_or(all.high, |high| self.types.equal_to(sort, high).high);
            (low < high).then_some(Alternative::Numbers(Range { sort, low, high }))
        };
        sorts.iter().filter_map(range).collect()
    }

    /// Each part of each element becomes a type with that one value.
    fn one_of(&mut self, term: Term, list: Term) -> Result<Vec<Alternative>, Flaw> {
        let elements = self.elements(list, FlawKind::Type.at(term))?;
        let parts: Vec<Term> =
            elements.iter().flat_map(|&it| self.terms.args(it)).copied().collect();
        let parts = self.terms.parents_first(&parts).expect("a term that was read is finite");
        let ids: FxHashMap<Term, TypeId> =
            parts.iter().map(|&it| (it, self.types.declare())).collect();
        let alternative = |terms: &Terms, part| {
            Ok(Alternative::Root(
                root(terms, part)?,
                terms.args(part).iter().map(|arg| ids[arg]).collect(),
            ))
        };
        for part in parts {
            self.types.define(ids[&part], vec![alternative(self.terms, part)?]);
        }
        elements.into_iter().map(|element| alternative(self.terms, element)).collect()
    }

    fn elements(&self, mut list: Term, no_list: Flaw) -> Result<Vec<Term>, Flaw> {
        let mut elements = Vec::new();
        while root(self.terms, list)? == self.types.lexicon.cons {
            elements.push(self.terms.args(list)[0]);
            list = self.terms.args(list)[1];
        }
        (self.terms.symbol(list) == Some(self.types.lexicon.nil)).then_some(elements).ok_or(no_list)
    }
}
