//! Makes a problem out of any bytes, solves it, and judges the result with code that
//! shares nothing with the solver. The seeded test and the fuzzer both use it.

mod judge;
mod meaning;
mod source;

use selective_unification::{subsets, Algorithm, Conflict, Error, Heads, Options, Problem, Term};

use self::judge::{is_answer, small_solution, small_solutions, variables};
use self::source::Source;

/// Panics if the solver is wrong. Returns its verdict, if it gave one.
pub fn check(bytes: &[u8]) -> Option<bool> {
    let (problem, options) = Source::case(bytes);
    let context = describe(&problem, &options);

    let verdict = decided(problem.solve(&options));
    let is_ground = variables(&problem.atom).len() == problem.ground.len();
    assert!(verdict.is_some() || !is_ground || options.algorithm != Algorithm::Auto, "{context}");
    let verdict = verdict?;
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
            if let Some(conflict) = decided(problem.conflict(&options)) {
                check_conflict(&problem, &options, conflict.expect(&context));
            }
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

    if options.algorithm == Algorithm::Auto && verdict.is_some() {
        check_enumeration(&problem, &options);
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

/// The heads of `conflict` have no solution, and have one without any one of them.
fn check_conflict(problem: &Problem, options: &Options, conflict: Conflict) {
    let context = format!("{conflict:?}: {}", describe(problem, options));
    let without = |side: usize, left_out: usize| {
        let [pos, neg] = [(0, &conflict.pos, &problem.pos), (1, &conflict.neg, &problem.neg)].map(
            |(own, indexes, heads)| {
                let kept = indexes.iter().filter(|&&index| (own, index) != (side, left_out));
                kept.map(|&index| heads[index].clone()).collect()
            },
        );
        Problem { pos, neg, ..problem.clone() }
    };
    assert_eq!(small_solution(&without(2, 0), options), None, "{context}");
    for (side, indexes) in [&conflict.pos, &conflict.neg].into_iter().enumerate() {
        for rest in indexes.iter().map(|&index| without(side, index)) {
            let is_solved =
                |found: Option<Term>| found.is_some_and(|it| is_answer(&rest, options, &it));
            assert!(decided(rest.solve(options)).is_none_or(is_solved), "{context}");
        }
    }
}

/// Under a closed signature, an enumeration that ends has every answer of brute force, once.
fn check_enumeration(problem: &Problem, options: &Options) {
    const MOST: usize = 40;
    let all = options.signature.as_ref().and_then(|_| {
        decided::<Vec<Term>>(problem.solutions(options).and_then(|all| all.take(MOST).collect()))
    });
    let Some(all) = all.filter(|all| all.len() < MOST) else { return };
    for wanted in small_solutions(problem, options).filter(|it| is_answer(problem, options, it)) {
        let count = all.iter().filter(|found| judge::are_variants(found, &wanted)).count();
        assert_eq!(count, 1, "{wanted}: {}", describe(problem, options));
    }
}

fn describe(problem: &Problem, options: &Options) -> String {
    let list = |terms: &[Term]| terms.iter().map(Term::to_string).collect::<Vec<_>>().join("; ");
    let types: Vec<Term> =
        options.types.iter().map(|(term, ty)| Term::app("-", [term.clone(), ty.clone()])).collect();
    let Problem { atom, pos, neg, ground } = problem;
    let mut others = options.clone();
    (others.types, others.type_definitions) = (Vec::new(), Vec::new());
    format!(
        "{atom} + {} - {} ground {} types {} {others:?}",
        list(pos),
        list(neg),
        list(ground),
        list(&types)
    )
}
