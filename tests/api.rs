//! The Rust interface. Programs rely on all that this file uses.

use selective_unification::{subsets, Algorithm, Error, Heads, Options, Problem, Term};

fn p<const N: usize>(args: [Term; N]) -> Term {
    Term::app("p", args)
}

fn s(arg: Term) -> Term {
    Term::app("s", [arg])
}

/// The paper's Example 4.
fn needs_a_repeated_variable() -> Problem {
    let (x, y, a, b) = (Term::var("X"), Term::var("Y"), Term::constant("a"), Term::constant("b"));
    Problem {
        atom: p([x.clone(), y]),
        pos: vec![p([x.clone(), a.clone()]), p([b.clone(), x])],
        neg: vec![p([b, a])],
        ground: vec![],
    }
}

fn solve(problem: &Problem, configure: impl FnOnce(&mut Options)) -> Result<Option<String>, Error> {
    let mut options = Options::default();
    configure(&mut options);
    Ok(problem.solve(&options)?.map(|instance| instance.to_string()))
}

#[test]
fn a_solution_a_proof_and_giving_up_are_three_results() {
    let problem = needs_a_repeated_variable();
    assert_eq!(solve(&problem, |_| {}), Ok(Some("p(_0,_0)".to_owned())));
    assert_eq!(solve(&problem, |options| options.linear = true), Ok(None));
    assert_eq!(solve(&problem, |options| options.max_steps = 1), Err(Error::MaxSteps));
}

#[test]
fn the_paper_misses_it() {
    for algorithm in [Algorithm::Basic, Algorithm::Extended, Algorithm::Linear] {
        assert_eq!(
            solve(&needs_a_repeated_variable(), |options| options.algorithm = algorithm),
            Ok(None)
        );
    }
}

#[test]
fn the_occurs_check_changes_verdicts() {
    let mut problem = needs_a_repeated_variable();
    problem.pos = ["a", "b"].map(|name| p([Term::constant(name), Term::var("Any")])).to_vec();
    problem.neg = vec![p([Term::var("W"), Term::var("W")])];
    assert_eq!(solve(&problem, |_| {}), Ok(Some("p(_0,c(_0))".to_owned())));
    assert_eq!(solve(&problem, |options| options.occurs_check = false), Ok(None));
}

#[test]
fn bad_input_names_its_culprit() {
    let mut problem = needs_a_repeated_variable();
    let linear = |options: &mut Options| options.algorithm = Algorithm::Linear;
    problem.pos.push(p([Term::var("Z"), Term::var("Z")]));
    assert_eq!(solve(&problem, linear), Err(Error::NonLinearHead(2)));
    problem.atom = p([Term::var("X"), Term::var("X")]);
    assert_eq!(solve(&problem, linear), Err(Error::NonLinearAtom));
    problem.ground = vec![Term::var("X"), Term::var("Y")];
    assert_eq!(solve(&problem, |_| {}), Err(Error::NotInAtom(1)));
}

#[test]
fn limits_end_a_call() {
    let mut problem = needs_a_repeated_variable();
    let too_wide = Some(vec![("f".to_owned(), u32::MAX)]);
    assert_eq!(solve(&problem, |options| options.signature = too_wide), Err(Error::Memory));
    problem.neg = vec![problem.neg[0].clone(); 100_000];
    assert_eq!(solve(&problem, |options| options.interrupt = || true), Err(Error::Interrupted));
}

#[test]
fn solutions_come_smallest_first() {
    let n = Term::var("N");
    let problem = Problem {
        atom: p([n.clone()]),
        pos: vec![],
        neg: vec![p([Term::constant("0")])],
        ground: vec![n],
    };
    let mut options = Options::default();
    options.signature = Some(vec![("0".to_owned(), 0), ("s".to_owned(), 1)]);
    options.max_depth = Some(3);
    let found: Vec<String> =
        problem.solutions(&options).unwrap().map(|term| term.unwrap().to_string()).collect();
    assert_eq!(found, ["p(s(0))", "p(s(s(0)))"]);
}

#[test]
fn each_feasible_subset_comes_once() {
    let n = Term::var("N");
    let heads = [p([s(Term::constant("a"))]), p([s(Term::var("W"))])];
    let found: Vec<(Vec<usize>, String)> =
        subsets(&p([n.clone()]), &heads, &[n], &Options::default())
            .unwrap()
            .map(|subset| {
                subset.map(|(indexes, instance)| (indexes, instance.to_string())).unwrap()
            })
            .collect();
    let expected = [(vec![], "p(b)"), (vec![0, 1], "p(s(a))"), (vec![1], "p(s(b))")];
    assert_eq!(found, expected.map(|(indexes, instance)| (indexes, instance.to_owned())));
}

#[test]
fn a_minimal_solution_leaves_outputs_unbound() {
    let (input, any) = (Term::var("In"), Term::var("Any"));
    let zero = Term::constant("0");
    let problem = Problem {
        atom: p([input.clone(), Term::var("Out")]),
        pos: vec![p([s(any.clone()), s(any)])],
        neg: vec![p([zero.clone(), zero])],
        ground: vec![input],
    };
    let minimal = solve(&problem, |options| options.minimal = true);
    assert_eq!(minimal, Ok(Some("p(s(a),_0)".to_owned())));
    assert_ne!(solve(&problem, |_| {}), minimal);
}

#[test]
fn threads_share_prepared_heads() {
    let fact = |name: &str| p([Term::constant(name)]);
    let heads = Heads::new(&[fact("a"), fact("b")]).unwrap();
    let n = Term::var("N");
    let against = |pos, neg| {
        let problem = Problem { atom: p([n.clone()]), pos, neg, ground: vec![n.clone()] };
        problem.solve_against(&heads, &Options::default())
    };
    std::thread::scope(|scope| {
        scope.spawn(|| assert_eq!(against(vec![], vec![]), Ok(Some(fact("c")))));
        scope.spawn(|| assert_eq!(against(vec![], vec![fact("c")]), Ok(Some(fact("d")))));
        scope.spawn(|| assert_eq!(against(vec![fact("b")], vec![]), Ok(None)));
    });
}

#[test]
fn an_enumeration_outlives_its_heads() {
    let n = Term::var("N");
    let heads = Heads::new(&[p([Term::constant("a")])]).unwrap();
    let all = heads.subsets(&p([n.clone()]), &[n], &Options::default()).unwrap();
    drop(heads);
    let found: Vec<_> = all.map(|subset| subset.unwrap().0).collect();
    assert_eq!(found, [vec![], vec![0]]);
}

/// `p(L)` with `L` a list of integers, which is not empty and does not start below 3.
fn a_typed_list() -> (Problem, Options) {
    let (list, first) = (Term::var("L"), Term::var("N"));
    let cell = Term::app("[|]", [first.clone(), Term::var("Rest")]);
    let guard = Term::app("<", [first, Term::constant("3")]);
    let neg = vec![p([Term::list([])]), Term::app(":-", [p([cell]), guard])];
    let mut options = Options::default();
    options.types = vec![(list.clone(), Term::app("list", [Term::constant("integer")]))];
    options.guards = true;
    (Problem { atom: p([list.clone()]), pos: vec![], neg, ground: vec![list] }, options)
}

#[test]
fn types_and_guards_shape_the_answer() {
    let (problem, options) = a_typed_list();
    assert_eq!(problem.solve(&options), Ok(Some(p([Term::list([Term::constant("3")])]))));
    assert_eq!(problem.conflict(&options), Ok(None));
}

#[test]
fn a_conflict_names_the_heads_that_exhaust_a_type() {
    let (mut problem, mut options) = a_typed_list();
    let nat = Term::constant("nat");
    options.types[0].1 = nat.clone();
    options.type_definitions = vec![(nat.clone(), vec![Term::constant("0"), s(nat)])];
    problem.neg.extend([p([s(Term::var("N"))]), p([Term::constant("0")])]);
    let conflict = problem.conflict(&options).unwrap().unwrap();
    assert_eq!((conflict.pos, conflict.neg), (vec![], vec![2, 3]));
}

#[test]
fn bad_types_and_guards_are_errors() {
    let (mut problem, mut options) = a_typed_list();
    let (x, y) = (Term::var("X"), Term::var("Y"));
    for (test, error) in [("<", Error::Arithmetic), ("likes", Error::InvalidGuard)] {
        let head = p([Term::list([x.clone(), y.clone()])]);
        problem.neg = vec![Term::app(":-", [head, Term::app(test, [x.clone(), y.clone()])])];
        assert_eq!(problem.solve(&options), Err(error));
    }
    problem.neg.clear();
    options.types[0].1 = Term::constant("colour");
    assert_eq!(problem.solve(&options), Err(Error::InvalidType(0)));
}
