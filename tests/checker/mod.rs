//! Makes a problem out of any bytes, solves it, and judges the result with code that
//! shares nothing with the solver. The seeded test and the fuzzer both use it.

mod judge;

use selective_unification::{subsets, Algorithm, Error, Heads, Options, Problem, Term};

use self::judge::{is_answer, small_solution};

const SYMBOLS: [(&str, u32); 5] = [("a", 0), ("b", 0), ("f", 1), ("f", 2), ("g", 2)];
const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Naive, Algorithm::Basic, Algorithm::Extended, Algorithm::Linear];

/// Panics if the solver is wrong. Returns its verdict, if it gave one.
pub fn check(bytes: &[u8]) -> Option<bool> {
    let mut source = Source(bytes.iter());
    let options = source.options();
    let problem = source.problem();
    let context = format!("{problem:?} {options:?}");

    let verdict = decided(problem.solve(&options))?;
    let prepared = Heads::new(&problem.neg).unwrap();
    let rest = Problem { neg: Vec::new(), ..problem.clone() };
    if let Some(same) = decided(rest.solve_against(&prepared, &options)) {
        assert_eq!(same, verdict, "{context}");
    }
    match &verdict {
        Some(instance) => {
            assert!(is_answer(&problem, &options, instance), "{instance}: {context}")
        }
        None if options.algorithm == Algorithm::Auto => {
            assert_eq!(small_solution(&problem, &options), None, "{context}");
        }
        None => {}
    }

    let solutions = problem.solutions(&options).and_then(|all| all.take(3).collect());
    if let Some(solutions) = decided::<Vec<Term>>(solutions) {
        assert_eq!(solutions.is_empty(), verdict.is_none(), "{context}");
        let same = rest.solutions_against(&prepared, &options);
        if let Some(same) = decided::<Vec<Term>>(same.and_then(|all| all.take(3).collect())) {
            assert_eq!(same, solutions, "{context}");
        }
        for instance in solutions {
            assert!(is_answer(&problem, &options, &instance), "{instance}: {context}");
        }
    }

    let heads = [&problem.pos[..], &problem.neg].concat();
    let all = subsets(&problem.atom, &heads, &problem.ground, &options).and_then(Iterator::collect);
    if let Some(all) = decided::<Vec<_>>(all).filter(|_| options.algorithm == Algorithm::Auto) {
        let wanted: Vec<usize> = (0..problem.pos.len()).collect();
        let instances: Vec<_> = all.iter().filter(|(chosen, _)| *chosen == wanted).collect();
        assert_eq!(instances.len(), usize::from(verdict.is_some()), "{context}");
        for (_, instance) in instances {
            assert!(is_answer(&problem, &options, instance), "{instance}: {context}");
        }
    }
    Some(verdict.is_some())
}

fn decided<T>(outcome: Result<T, Error>) -> Option<T> {
    match outcome {
        Ok(value) => Some(value),
        Err(Error::MaxSteps | Error::NonLinearAtom | Error::NonLinearHead(_)) => None,
        Err(error) => panic!("{error}"),
    }
}

struct Source<'a>(std::slice::Iter<'a, u8>);

impl Source<'_> {
    fn below(&mut self, limit: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % limit)
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    fn options(&mut self) -> Options {
        let mut options = Options::default();
        options.max_steps = 100_000;
        options.occurs_check = self.one_in(2);
        options.linear = self.one_in(5);
        options.minimal = self.one_in(3);
        options.max_depth = self.one_in(4).then(|| self.below(4) as u32);
        options.signature = self.one_in(4).then(|| {
            let chosen = SYMBOLS.iter().filter(|_| self.one_in(2));
            chosen.map(|&(name, arity)| (name.to_owned(), arity)).collect()
        });
        if self.one_in(5) {
            options.algorithm = ALGORITHMS[self.below(ALGORITHMS.len())];
        }
        options
    }

    fn problem(&mut self) -> Problem {
        let arity = 1 + self.below(4);
        let atom = if self.one_in(4) {
            self.head(arity)
        } else {
            Term::app("p", (0..arity).map(|index| Term::var(format!("V{index}"))))
        };
        let share = 1 + self.below(6);
        let vars = judge::variables(&atom).into_iter().filter(|_| self.one_in(share));
        let ground = vars.map(Term::var).collect();
        let mut heads = |most| (0..self.below(most)).map(|_| self.head(arity)).collect();
        Problem { pos: heads(4), neg: heads(5), atom, ground }
    }

    fn head(&mut self, arity: usize) -> Term {
        Term::app("p", (0..arity).map(|_| self.term(2)))
    }

    fn term(&mut self, depth: u32) -> Term {
        match self.below(6 + SYMBOLS.len()).checked_sub(6).map(|index| SYMBOLS[index]) {
            Some((name, arity)) if depth > 0 || arity == 0 => {
                Term::app(name, (0..arity).map(|_| self.term(depth - 1)))
            }
            _ => Term::var(format!("V{}", self.below(4))),
        }
    }
}
