:- module(algorithms, [beside_the_paper/0]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(measure).

/** <module> The default algorithm beside the paper's

The problems are linear and solvable, so that every algorithm applies. The positives
put s/1 over each argument, and one negative for each argument has s(a) there.
*/

%!  beside_the_paper is det.

beside_the_paper :-
    forall(( member(Mode, [ground, free]), between(1, 6, Arity) ), beside_the_paper(Mode, Arity)).

beside_the_paper(Mode, Arity) :-
    problem(Mode, Arity, Problem),
    findall(verdict(Problem, [algorithm(Algorithm)], sat),
            member(Algorithm, [auto, naive, basic, extended, linear]),
            Goals),
    maplist(call, Goals),
    seconds_each(Goals, [Auto|Others]),
    findall(time(Seconds), member(Seconds, [Auto|Others]), Shown),
    min_list(Others, Best),
    format(atom(Name), "arity ~d, ~w", [Arity, Mode]),
    row(Name, "auto ~w, naive ~w, basic ~w, extended ~w, linear ~w", Shown,
        'auto within noise of the best'-(Auto =< 1.1 * Best)).

problem(Mode, Arity, problem(Atom, [Successors, Any], Neg, Ground)) :-
    length(Vars, Arity),
    Atom =.. [p|Vars],
    ( Mode == ground -> Ground = Vars ; Ground = [] ),
    findall(s(_), member(_, Vars), Args),
    Successors =.. [p|Args],
    functor(Any, p, Arity),
    findall(Head, ( functor(Head, p, Arity), arg(_, Head, s(a)) ), Neg).
