//! Problems and options, made from any bytes.

use std::sync::LazyLock;

use selective_unification::{Algorithm, Options, Problem, Term};

use super::judge::variables;
use super::meaning::{parse, parts};

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Naive, Algorithm::Basic, Algorithm::Extended, Algorithm::Linear];

const PLAIN_SYMBOLS: [(&str, u32); 5] = [("a", 0), ("b", 0), ("f", 1), ("f", 2), ("g", 2)];
const TYPED_SYMBOLS: [(&str, u32); 8] =
    [("a", 0), ("0", 0), ("1", 0), ("1.0", 0), ("[]", 0), ("f", 1), ("g", 2), ("[|]", 2)];

static TYPES: LazyLock<Vec<Term>> = LazyLock::new(|| {
    parse(
        "any; atom; string; integer; float; number; atomic; nonneg; between(0,1); between(1,2);
         between(0.5,1); list(any); list(atom); list(between(0,1)); nat; even; odd; tree(atom);
         tree(between(0,0)); mixed; oneof(.(a,.(0,[]))); oneof(.(f(a),.(f(0),.(g(a,0),[]))))",
    )
});

/// The head of each, and then its constructors.
const DEFINITIONS: [&str; 5] = [
    "nat; 0; f(nat)",
    "even; 0; f(odd)",
    "odd; f(even)",
    "tree(T); a; g(tree(T),T)",
    "mixed; g(atom,integer); g(integer,any); g(atomic,atom); f(mixed); f(nat)",
];

/// `X` and `Y` stand for variables of the head.
static TESTS: LazyLock<Vec<Term>> = LazyLock::new(|| {
    parse(
        r"atom(X); integer(X); number(X); float(X); rational(X); atomic(X); compound(X); string(X);
          callable(X); is_list(X); \+(is_list(X)); \+(atom(X)); ==(X,Y); \==(X,Y); \==(X,Y); \==(X,a);
          \==(f(X),Y); ==(X,f(Y)); <(X,1); =<(X,1); >(X,0); >=(X,1); <(0.5,X); =:=(X,1); =\=(X,0)",
    )
});

pub struct Source<'a> {
    bytes: std::slice::Iter<'a, u8>,
    symbols: &'static [(&'static str, u32)],
}

impl Source<'_> {
    /// The first byte says whether there are types, guards, both or neither.
    pub fn case(bytes: &[u8]) -> (Problem, Options) {
        let mut source = Source { bytes: bytes.iter(), symbols: &PLAIN_SYMBOLS };
        let [types, guards] =
            [[false, false], [true, false], [false, true], [true, true]][source.below(4)];
        if types || guards {
            source.symbols = &TYPED_SYMBOLS;
        }
        let mut options = source.options();
        let mut problem =
            source.problem(if types || guards { 3 } else { 4 }, if guards { 2 } else { 6 });
        if types {
            source.add_types(&problem, &mut options);
        }
        if guards {
            options.guards = true;
            source.add_guards(&mut problem);
        }
        if !(types || guards) && source.one_in(5) {
            options.algorithm = *source.choose(&ALGORITHMS);
        }
        (problem, options)
    }

    fn below(&mut self, limit: usize) -> usize {
        self.bytes.next().map_or(0, |&byte| usize::from(byte) % limit)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn choose<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    fn options(&mut self) -> Options {
        let mut options = Options::default();
        options.max_steps = 100_000;
        options.occurs_check = self.one_in(2);
        options.linear = self.one_in(5);
        options.minimal = self.one_in(3);
        options.max_depth = self.one_in(4).then(|| self.below(4) as u32);
        options.signature = self.one_in(4).then(|| {
            let chosen = self.symbols.iter().filter(|_| self.one_in(2));
            chosen.map(|&(name, arity)| (name.to_owned(), arity)).collect()
        });
        options
    }

    /// In the least ground problems, one variable in `rarest` must be ground.
    fn problem(&mut self, widest: usize, rarest: usize) -> Problem {
        let arity = 1 + self.below(widest);
        let atom = if self.one_in(4) {
            self.head(arity)
        } else {
            Term::app("p", (0..arity).map(|index| Term::var(format!("V{index}"))))
        };
        let share = 1 + self.below(rarest);
        let vars = variables(&atom).into_iter().filter(|_| self.one_in(share));
        let ground = vars.map(Term::var).collect();
        let mut heads = |most| (0..self.below(most)).map(|_| self.head(arity)).collect();
        Problem { pos: heads(widest), neg: heads(5), atom, ground }
    }

    fn add_types(&mut self, problem: &Problem, options: &mut Options) {
        let definition =
            |text| parse(text).split_first().map(|(head, rest)| (head.clone(), rest.to_vec()));
        options.type_definitions = DEFINITIONS.into_iter().filter_map(definition).collect();
        for arg in parts(&problem.atom).1 {
            for _ in 0..*self.choose(&[1, 1, 1, 1, 1, 0, 0, 2]) {
                options.types.push((arg.clone(), self.choose(&TYPES).clone()));
            }
        }
    }

    fn add_guards(&mut self, Problem { atom, pos, neg, ground }: &mut Problem) {
        let is_ground =
            |arg: &Term| variables(arg).iter().all(|&var| ground.contains(&Term::var(var)));
        for head in pos.iter_mut().chain(neg) {
            let args = parts(atom).1.iter().zip(parts(head).1).filter(|(own, _)| is_ground(own));
            let vars: Vec<Term> = args.flat_map(|(_, arg)| variables(arg)).map(Term::var).collect();
            let count = if vars.is_empty() { 0 } else { self.below(3) };
            let tests = (0..count).map(|_| {
                let scope = [("X", self.choose(&vars)), ("Y", self.choose(&vars))];
                super::judge::substitute(self.choose(&TESTS), &scope.into())
            });
            if let Some(guard) = tests.reduce(|first, second| Term::app(",", [first, second])) {
                *head = Term::app(":-", [head.clone(), guard]);
            }
        }
    }

    fn head(&mut self, arity: usize) -> Term {
        Term::app("p", (0..arity).map(|_| self.term(2)))
    }

    fn term(&mut self, depth: u32) -> Term {
        let count = self.symbols.len();
        let variable = if count > PLAIN_SYMBOLS.len() { 2 * count } else { count + 1 };
        match self.below(variable + count).checked_sub(variable).map(|index| self.symbols[index]) {
            Some((name, arity)) if depth > 0 || arity == 0 => {
                Term::app(name, (0..arity).map(|_| self.term(depth - 1)))
            }
            _ => Term::var(format!("V{}", self.below(4))),
        }
    }
}
