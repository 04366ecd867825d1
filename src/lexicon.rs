//! What the solver needs to know of its host's language.

use rustc_hash::FxHashMap;

use crate::term::{Sort, Symbol};

/// A name and an arity.
pub type Word = (&'static str, u32);

/// The words in which types and guards are written, by arity.
const WORDS: [&str; 3] = [
    "any atom string integer float number atomic nonneg positive_integer negative_integer
     boolean pair list inf infinite true false fail",
    r"list oneof - \+ var nonvar ground atom string integer float rational number atomic
      compound callable is_list",
    r"between type :- , == \== < =< > >= =:= =\=",
];

pub struct Lexicon {
    words: FxHashMap<Symbol, Word>,
    pub nil: Symbol,
    pub cons: Symbol,
    /// The `-` of `Key-Value`.
    pub pair: Symbol,
    pub booleans: [Symbol; 2],
    /// The name of the compound terms that are dicts: `dict(Tag, Value, Key, ...)`.
    pub dict: Option<u64>,
    /// Whether a rational number is rounded to a float when it is compared with one.
    pub rounds: bool,
}

impl Lexicon {
    /// `symbol` gives the host's symbol for a name and an arity.
    pub fn new(mut symbol: impl FnMut(&'static str, u32) -> Symbol) -> Lexicon {
        let mut words = FxHashMap::default();
        for (arity, names) in (0..).zip(WORDS) {
            words.extend(names.split_whitespace().map(|name| (symbol(name, arity), (name, arity))));
        }
        Lexicon {
            words,
            nil: symbol("[]", 0),
            cons: symbol("[|]", 2),
            pair: symbol("-", 2),
            booleans: [symbol("false", 0), symbol("true", 0)],
            dict: None,
            rounds: false,
        }
    }

    pub fn word(&self, symbol: Symbol) -> Option<Word> {
        self.words.get(&symbol).copied()
    }

    /// The sort of a term with this root. A dict is read as any compound term is.
    #[inline]
    pub fn sort(&self, root: Symbol) -> Sort {
        match root.sort {
            Sort::Compound if Some(root.name) == self.dict && !root.is_fresh() => Sort::Dict,
            sort => sort,
        }
    }

    /// Whether argument `index`, from 0, of a term with this root is the key of a dict.
    pub fn is_key(&self, root: Symbol, index: usize) -> bool {
        index > 0 && index % 2 == 0 && self.sort(root) == Sort::Dict
    }
}
