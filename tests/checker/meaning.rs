//! What types and guards mean, on plain trees.

use selective_unification::{Options, Term};

/// Reads terms such as `g(f(X),[])`, with `;` between them. `.` stands for `'[|]'` and `&` for `','`.
pub fn parse(text: &str) -> Vec<Term> {
    let mut open = vec![("", Vec::new())];
    for piece in text.split_inclusive(['(', ')', ',', ';']) {
        let (name, end) = piece.split_at(piece.find(['(', ')', ',', ';']).unwrap_or(piece.len()));
        let siblings = &mut open.last_mut().unwrap().1;
        match name.trim() {
            name if end == "(" => open.push((name, Vec::new())),
            "" => {}
            name if name.starts_with(char::is_uppercase) => siblings.push(Term::var(name)),
            name => siblings.push(Term::constant(name)),
        }
        if end == ")" {
            let (name, args) = open.pop().unwrap();
            let name =
                [(".", "[|]"), ("&", ",")].iter().find(|it| it.0 == name).map_or(name, |it| it.1);
            open.last_mut().unwrap().1.push(Term::app(name, args));
        }
    }
    open.remove(0).1
}

pub fn parts(term: &Term) -> (&str, &[Term]) {
    match term {
        Term::App(name, args) => (name, args),
        Term::Var(name) => panic!("{name} is not bound"),
    }
}

/// The sort of a ground term, and its value if it is a number.
fn classify(term: &Term) -> (&'static str, Option<f64>) {
    let (name, args) = parts(term);
    let ratio = |(above, below): (&str, &str)| {
        Some(above.parse::<f64>().ok()? / below.parse::<f64>().ok()?)
    };
    match name {
        _ if !args.is_empty() || name.ends_with("()") => ("compound", None),
        _ if name.ends_with("{}") => ("dict", None),
        _ if name.starts_with('"') => ("string", None),
        _ if name.starts_with(['[', '<']) => ("blob", None),
        _ if name.starts_with(char::is_alphabetic) => ("atom", None),
        _ if name.ends_with("NaN") => ("float", Some(f64::NAN)),
        _ if name.ends_with("Inf") => {
            ("float", Some(f64::INFINITY * name[..name.len() - 3].parse::<f64>().unwrap()))
        }
        _ if name.contains('r') => ("fraction", name.split_once('r').and_then(ratio)),
        _ if name.contains(['.', 'e']) => ("float", name.parse().ok()),
        _ => ("integer", name.parse().ok()),
    }
}

fn passes(test: &str, term: &Term) -> bool {
    let (sort, value) = classify(term);
    match test {
        "any" | "nonvar" => true,
        "number" => value.is_some(),
        "rational" => matches!(sort, "integer" | "fraction"),
        "atomic" => !matches!(sort, "compound" | "dict"),
        "compound" => matches!(sort, "compound" | "dict"),
        "callable" => matches!(sort, "compound" | "atom"),
        "nonneg" => sort == "integer" && value >= Some(0.0),
        "is_list" => match parts(term) {
            ("[|]", [_, tail]) => passes(test, tail),
            (name, _) => name == "[]",
        },
        _ => test == sort,
    }
}

/// Whether a ground guard holds.
pub fn holds(guard: &Term) -> bool {
    match parts(guard) {
        (",", [first, second]) => holds(first) && holds(second),
        (r"\+", [inner]) => !holds(inner),
        ("==", [left, right]) => left == right,
        (r"\==", [left, right]) => left != right,
        (test, [term]) => passes(test, term),
        (comparison, [left, right]) => {
            classify(left).1.zip(classify(right).1).is_some_and(|(x, y)| match comparison {
                "<" => x < y,
                "=<" => x <= y,
                ">" => x > y,
                ">=" => x >= y,
                "=:=" => x == y,
                _ => x != y,
            })
        }
        _ => panic!("{guard} is no guard"),
    }
}

/// What must hold of some variables: each must get a value of each of its types.
type Duties<'a> = Vec<(&'a Term, Term)>;

/// Whether the variables of the terms can be bound so that each is of its type. `values` must
/// have one for every intersection of types that has any.
pub fn can_be_typed(typed: &[(Term, &Term)], options: &Options, values: &[Term]) -> bool {
    let ways = all_of(typed.iter().map(|(term, ty)| ways(term, ty, options)));
    ways.iter().any(|duties| {
        duties.iter().all(|(var, _)| {
            let own = || duties.iter().filter(|(other, _)| other == var);
            values
                .iter()
                .any(|value| own().all(|(_, ty)| !self::ways(value, ty, options).is_empty()))
        })
    })
}

fn all_of<'a>(parts: impl Iterator<Item = Vec<Duties<'a>>>) -> Vec<Duties<'a>> {
    parts.fold(vec![Vec::new()], |ways, part| {
        ways.iter().flat_map(|way| part.iter().map(move |more| [&way[..], more].concat())).collect()
    })
}

/// Each way in which `term` can be of type `ty`.
fn ways<'a>(term: &'a Term, ty: &Term, options: &Options) -> Vec<Duties<'a>> {
    let Term::App(root, args) = term else { return vec![vec![(term, ty.clone())]] };
    let when = |holds: bool| vec![Vec::new(); usize::from(holds)];
    let one_of = |constructors: Vec<Term>| {
        let fitting =
            constructors.iter().map(parts).filter(|it| it.0 == root && it.1.len() == args.len());
        let each =
            |types: &[Term]| all_of(args.iter().zip(types).map(|(arg, ty)| ways(arg, ty, options)));
        fitting.flat_map(|(_, types)| each(types)).collect()
    };
    let (name, parameters) = parts(ty);
    if let Some((head, constructors)) =
        options.type_definitions.iter().find(|it| parts(&it.0).0 == name)
    {
        let scope =
            parts(head).1.iter().map(|it| super::judge::variables(it)[0]).zip(parameters).collect();
        return one_of(
            constructors.iter().map(|it| super::judge::substitute(it, &scope)).collect(),
        );
    }
    match (name, parameters) {
        ("list", [element]) => {
            one_of(vec![Term::list([]), Term::app("[|]", [element.clone(), ty.clone()])])
        }
        ("oneof", [list]) => {
            let just = |term: &Term| Term::app("oneof", [Term::list([term.clone()])]);
            let lists = std::iter::successors(Some(list), |&list| parts(list).1.get(1));
            let elements = lists.filter_map(|list| parts(list).1.first()).map(parts);
            one_of(elements.map(|(name, args)| Term::app(name, args.iter().map(just))).collect())
        }
        ("between", [low, high]) => {
            let value = classify(term).1;
            let sort = if passes("integer", low) { "integer" } else { "number" };
            when(passes(sort, term) && classify(low).1 <= value && value <= classify(high).1)
        }
        _ => when(passes(name, term)),
    }
}
