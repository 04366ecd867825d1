//! The definition of a solution, and a brute-force search, on plain trees.

use std::collections::HashMap;

use selective_unification::{Options, Problem, Term};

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
    let unifies = |head| unify(instance, head, options.occurs_check);

    ground.all(|var| occurrences(values[var]).is_empty())
        && (linear || !options.linear)
        && values
            .values()
            .all(|value| is_allowed(value, options, options.max_depth.unwrap_or(u32::MAX)))
        && problem.pos.iter().all(unifies)
        && !problem.neg.iter().any(unifies)
}

/// Tries, for each variable, a few terms of depth at most 2.
pub fn small_solution(problem: &Problem, options: &Options) -> Option<Term> {
    let vars = variables(&problem.atom);
    let leaves = [
        Term::var("A"),
        Term::var("B"),
        Term::constant("a"),
        Term::constant("b"),
        Term::constant("new"),
    ];
    let mut candidates = leaves.to_vec();
    candidates.push(Term::var("C"));
    if vars.len() <= 3 {
        candidates.extend(leaves.iter().map(|leaf| Term::app("f", [leaf.clone()])));
    }
    if vars.len() <= 2 {
        for (left, right) in
            leaves.iter().flat_map(|left| leaves.iter().map(move |right| (left, right)))
        {
            candidates
                .extend(["f", "g"].map(|name| Term::app(name, [left.clone(), right.clone()])));
        }
    }
    let instance = |mut choice: usize| {
        let values = vars.iter().map(|&var| {
            let value = &candidates[choice % candidates.len()];
            choice /= candidates.len();
            (var, value)
        });
        substitute(&problem.atom, &values.collect())
    };
    (0..candidates.len().pow(vars.len() as u32))
        .map(instance)
        .find(|term| is_solution(problem, options, term))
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

fn substitute(term: &Term, values: &HashMap<&str, &Term>) -> Term {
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
fn unify(left: &Term, right: &Term, occurs_check: bool) -> bool {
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
                    return false;
                }
                bindings.insert(var, value);
            }
            ((Term::App(f, xs), a_side), (Term::App(g, ys), b_side)) => {
                if f != g || xs.len() != ys.len() {
                    return false;
                }
                pairs.extend(xs.iter().zip(ys).map(|(x, y)| ((x, a_side), (y, b_side))));
            }
        }
    }
    true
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
