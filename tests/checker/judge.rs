//! The definition of a solution, and a brute-force search, on plain trees.

use std::collections::HashMap;
use std::sync::LazyLock;

use selective_unification::{Options, Problem, Term};

use super::meaning::{can_be_typed, holds, parse};

/// The terms to try where there are types or guards, the more telling ones first.
static TYPED_TERMS: LazyLock<Vec<Term>> = LazyLock::new(|| {
    parse(
        r#"A; B; a; new; 0; 1; 2; 1.0; []; f(0); f(A); .(a,[]); g(a,0); "s"; -1; 0.5; 1r2; 0.0; 1.5NaN;
           f(a); f(f(0)); f(1); f(B); .(0,[]); .(1,[]); .(A,[]); .(A,B); .(a,a); .(0,.(0,[])); g(a,a);
           g(0,0); g(0,a); g(A,B); g(A,A); f(g(a,0)); f(f(f(0))); 3r2; 2.0; h(a)"#,
    )
});
static GROUND_TERMS: LazyLock<Vec<Term>> = LazyLock::new(|| {
    TYPED_TERMS.iter().filter(|term| occurrences(term).is_empty()).cloned().collect()
});

/// Whether `instance` is a solution, and a minimal one if `options` ask for that.
pub fn is_answer(problem: &Problem, options: &Options, instance: &Term) -> bool {
    let mut values = HashMap::new();
    matches(&problem.atom, instance, &mut values);
    let left: Vec<&str> = values.values().flat_map(|value| occurrences(value)).collect();
    let lone = |name: &str| left.iter().filter(|&&other| other == name).count() == 1;
    let can_be_cut = |(&var, &value): (&&str, &&Term)| {
        cuts(value, &lone).iter().any(|cut| {
            let mut values = values.clone();
            values.insert(var, cut);
            is_solution(problem, options, &substitute(&problem.atom, &values))
        })
    };
    is_solution(problem, options, instance) && !(options.minimal && values.iter().any(can_be_cut))
}

/// `term` with a new variable for one occurrence, other than that of a `lone` variable.
fn cuts(term: &Term, lone: &impl Fn(&str) -> bool) -> Vec<Term> {
    let mut found = vec![Term::var("Cut")];
    match term {
        Term::Var(name) if lone(name) => found.clear(),
        Term::Var(_) => {}
        Term::App(name, args) => {
            for (index, arg) in args.iter().enumerate() {
                found.extend(cuts(arg, lone).into_iter().map(|cut| {
                    let mut args = args.clone();
                    args[index] = cut;
                    Term::app(name, args)
                }));
            }
        }
    }
    found
}

fn is_solution(problem: &Problem, options: &Options, instance: &Term) -> bool {
    let mut values = HashMap::new();
    if !matches(&problem.atom, instance, &mut values) {
        return false;
    }
    let mut left: Vec<&str> = values.values().flat_map(|value| occurrences(value)).collect();
    left.sort_unstable();
    let linear = left.windows(2).all(|pair| pair[0] != pair[1]);
    let mut ground = problem.ground.iter().flat_map(occurrences);
    let unifies = |head: &Term| match head {
        Term::App(neck, parts) if options.guards && neck == ":-" => {
            let bindings = unify(instance, &parts[0], options.occurs_check);
            bindings.is_some_and(|bindings| holds(&value((&parts[1], true), &bindings)))
        }
        _ => unify(instance, head, options.occurs_check).is_some(),
    };
    let typed = || -> Vec<_> {
        options.types.iter().map(|(term, ty)| (substitute(term, &values), ty)).collect()
    };

    ground.all(|var| occurrences(values[var]).is_empty())
        && (linear || !options.linear)
        && values
            .values()
            .all(|value| is_allowed(value, options, options.max_depth.unwrap_or(u32::MAX)))
        && problem.pos.iter().all(unifies)
        && !problem.neg.iter().any(unifies)
        && can_be_typed(&typed(), options, &GROUND_TERMS)
}

pub fn small_solution(problem: &Problem, options: &Options) -> Option<Term> {
    small_solutions(problem, options).next()
}

/// Tries a few small terms for each variable.
pub fn small_solutions<'a>(
    problem: &'a Problem,
    options: &'a Options,
) -> impl Iterator<Item = Term> + 'a {
    let vars = variables(&problem.atom);
    let candidates = if options.guards || !options.types.is_empty() {
        let count = [TYPED_TERMS.len(), 13, 6][vars.len().saturating_sub(2).min(2)];
        TYPED_TERMS[..count].to_vec()
    } else {
        plain_terms(vars.len())
    };
    let count = candidates.len().pow(vars.len() as u32);
    let instance = move |mut choice: usize| {
        let values = vars.iter().map(|&var| {
            let value = &candidates[choice % candidates.len()];
            choice /= candidates.len();
            (var, value)
        });
        substitute(&problem.atom, &values.collect())
    };
    (0..count).map(instance).filter(|term| is_solution(problem, options, term))
}

/// Terms of depth at most 2. The more variables there are to fill, the fewer.
fn plain_terms(vars: usize) -> Vec<Term> {
    let leaves = [
        Term::var("A"),
        Term::var("B"),
        Term::constant("a"),
        Term::constant("b"),
        Term::constant("new"),
    ];
    let mut candidates = leaves.to_vec();
    candidates.push(Term::var("C"));
    if vars <= 3 {
        candidates.extend(leaves.iter().map(|leaf| Term::app("f", [leaf.clone()])));
    }
    if vars <= 2 {
        for (left, right) in
            leaves.iter().flat_map(|left| leaves.iter().map(move |right| (left, right)))
        {
            candidates
                .extend(["f", "g"].map(|name| Term::app(name, [left.clone(), right.clone()])));
        }
    }
    candidates
}

pub fn are_variants(left: &Term, right: &Term) -> bool {
    matches(left, right, &mut HashMap::new()) && matches(right, left, &mut HashMap::new())
}

pub fn variables(term: &Term) -> Vec<&str> {
    let mut names = occurrences(term);
    names.sort_unstable();
    names.dedup();
    names
}

fn occurrences(term: &Term) -> Vec<&str> {
    match term {
        Term::Var(name) => vec![name],
        Term::App(_, args) => args.iter().flat_map(occurrences).collect(),
    }
}

pub fn substitute(term: &Term, values: &HashMap<&str, &Term>) -> Term {
    match term {
        Term::Var(name) => values[name.as_str()].clone(),
        Term::App(name, args) => Term::app(name, args.iter().map(|arg| substitute(arg, values))),
    }
}

fn is_allowed(term: &Term, options: &Options, depth: u32) -> bool {
    let Term::App(name, args) = term else { return true };
    let symbol = (name.clone(), args.len() as u32);
    depth > 0
        && options.signature.as_ref().is_none_or(|symbols| symbols.contains(&symbol))
        && args.iter().all(|arg| is_allowed(arg, options, depth - 1))
}

fn matches<'a>(pattern: &'a Term, term: &'a Term, values: &mut HashMap<&'a str, &'a Term>) -> bool {
    match (pattern, term) {
        (Term::Var(name), _) => *values.entry(name).or_insert(term) == term,
        (Term::App(f, left), Term::App(g, right)) => {
            f == g
                && left.len() == right.len()
                && left.iter().zip(right).all(|(a, b)| matches(a, b, values))
        }
        _ => false,
    }
}

/// A term, and which of the two sides its variables belong to.
type Sided<'a> = (&'a Term, bool);

/// Robinson's algorithm. A pair that comes up again is taken to be equal, which is
/// what makes it end on cyclic bindings.
fn unify<'a>(
    left: &'a Term,
    right: &'a Term,
    occurs_check: bool,
) -> Option<HashMap<Sided<'a>, Sided<'a>>> {
    let mut bindings: HashMap<Sided, Sided> = HashMap::new();
    let mut assumed = Vec::new();
    let mut pairs = vec![((left, false), (right, true))];
    while let Some((a, b)) = pairs.pop() {
        let (a, b) = (resolve(a, &bindings), resolve(b, &bindings));
        if a == b || assumed.contains(&(a, b)) {
            continue;
        }
        assumed.push((a, b));
        match (a, b) {
            (var @ (Term::Var(_), _), value) | (value, var @ (Term::Var(_), _)) => {
                if occurs_check && occurs(var, value, &bindings) {
                    return None;
                }
                bindings.insert(var, value);
            }
            ((Term::App(f, xs), a_side), (Term::App(g, ys), b_side)) => {
                if f != g || xs.len() != ys.len() {
                    return None;
                }
                pairs.extend(xs.iter().zip(ys).map(|(x, y)| ((x, a_side), (y, b_side))));
            }
        }
    }
    Some(bindings)
}

/// The value of a term that the bindings make ground.
fn value<'a>(term: Sided<'a>, bindings: &HashMap<Sided<'a>, Sided<'a>>) -> Term {
    let (term, side) = resolve(term, bindings);
    let (name, args) = super::meaning::parts(term);
    Term::app(name, args.iter().map(|arg| value((arg, side), bindings)))
}

fn resolve<'a>(term: Sided<'a>, bindings: &HashMap<Sided<'a>, Sided<'a>>) -> Sided<'a> {
    bindings.get(&term).map_or(term, |&value| resolve(value, bindings))
}

fn occurs<'a>(var: Sided<'a>, term: Sided<'a>, bindings: &HashMap<Sided<'a>, Sided<'a>>) -> bool {
    match resolve(term, bindings) {
        (Term::App(_, args), side) => args.iter().any(|arg| occurs(var, (arg, side), bindings)),
        other => other == var,
    }
}
