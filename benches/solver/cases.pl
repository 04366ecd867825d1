:- module(cases, [search_cases/0, minimal_cases/0, ground_cases_beside_z3/0]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(selective_unification)).
:- use_module('../../tests/solver/problems', [case/5]).
:- use_module(measure).
:- use_module(z3).

/** <module> The random problems of the test suite */

family_problem(Family, Problem) :-
    case(random, Id, _, _, Problem),
    sub_atom(Id, 0, _, _, Family).

%!  search_cases is det.

search_cases :-
    forall(( member(Family, [ground, linear, general, planted]), member(Check, [false, true]) ),
           search_cases(Family, Check)).

search_cases(Family, Check) :-
    findall(Verdict-Seconds,
            ( family_problem(Family, Problem),
              verdict(Problem, [occurs_check(Check)], Verdict),
              seconds_once(forall(between(1, 20, _), verdict(Problem, [occurs_check(Check)], _)),
                           Total),
              Seconds is Total / 20
            ),
            Results),
    findall(Seconds, member(_-Seconds, Results), Unsorted),
    msort(Unsorted, Times),
    length(Times, Count),
    sum_list(Times, Sum),
    Mean is Sum / Count,
    Rank is ceiling(0.99 * Count),
    nth1(Rank, Times, Slow),
    findall(x, member(undecided-_, Results), Open),
    length(Open, Undecided),
    format(atom(Name), "~w, occurs_check(~w)", [Family, Check]),
    row(Name, "mean ~w, 99th percentile ~w, ~d of ~d undecided",
        [time(Mean), time(Slow), Undecided, Count], none).

%!  minimal_cases is det.

minimal_cases :-
    forall(( member(Family, [general, planted]), member(Check, [false, true]) ),
           minimal_cases(Family, Check)).

minimal_cases(Family, Check) :-
    findall(Problem, family_problem(Family, Problem), Problems),
    Goals = [ verdicts(Problems, [occurs_check(Check)], Plain),
              verdicts(Problems, [occurs_check(Check), minimal(true)], Minimal)
            ],
    seconds_each(Goals, [Without, With]),
    maplist(call, Goals),
    Ratio is With / Without,
    format(atom(Name), "~w, occurs_check(~w)", [Family, Check]),
    row(Name, "~2fx the time without minimal(true) (~w, ~w)", [Ratio, time(With), time(Without)],
        'the same verdicts, at most 3x'-(Plain == Minimal, Ratio =< 3)).

verdicts([], _, []).
verdicts([Problem|Problems], Options, [Verdict|Verdicts]) :-
    verdict(Problem, Options, Verdict),
    verdicts(Problems, Options, Verdicts).

%!  ground_cases_beside_z3 is det.

ground_cases_beside_z3 :-
    findall(Problem, family_problem(ground, Problem), Problems),
    maplist(quick_verdict, Problems, Ours),
    seconds(maplist(quick_verdict, Problems, _), Seconds),
    forall(member(Encoding, [quantifiers, selectors]),
           ( z3(script(Encoding, Problems), Theirs, Z3),
             Ratio is Z3 / Seconds,
             format(atom(Name), "200 ground problems, Z3 with ~w", [Encoding]),
             z3_target(Encoding, Ours == Theirs, Ratio, Target),
             row(Name, "~0fx faster (~w, ~w)", [Ratio, time(Seconds), time(Z3)], Target)
           )).

z3_target(quantifiers, Agree, Ratio, 'the same verdicts, at least 100x'-(Agree, Ratio >= 100)).
z3_target(selectors, Agree, _, 'the same verdicts'-Agree).

quick_verdict(problem(Atom, Pos, Neg, Ground), Verdict) :-
    (   selective_unify(Atom, Pos, Neg, Ground, _)
    ->  Verdict = sat
    ;   Verdict = unsat
    ).

% All problems go to one process. With `quantifiers`, "matches a head" is written as it
% is defined. With `selectors`, the quantifiers are eliminated beforehand, at no charge.
script(Encoding, Problems) :-
    format("(declare-datatypes ((T 0)) \c
            (((a) (b) (f (f1 T)) (g (g1 T) (g2 T)) (fresh (id Int)))))~n"),
    forall(between(1, 3, I), format("(declare-const p~d T)~n", [I])),
    forall(member(problem(_, Pos, Neg, _), Problems),
           ( format("(push)~n"),
             forall(member(Head, Pos), format("(assert ~@)~n", [matches(Encoding, Head)])),
             forall(member(Head, Neg), format("(assert (not ~@))~n", [matches(Encoding, Head)])),
             format("(check-sat)~n(pop)~n")
           )).

matches(quantifiers, Head) :-
    Head =.. [p|Args],
    numbervars(Args, 0, Count),
    (   Count =:= 0
    ->  equations(Args)
    ;   format("(exists (~@) ~@)",
               [forall(between(1, Count, I), format("(v~d T)", [I])), equations(Args)])
    ).
matches(selectors, Head) :-
    write_matches(Head).

equations(Args) :-
    format("(and true~@)", [forall(nth1(I, Args, Arg), format(" (= p~d~@)", [I, smt_term(Arg)]))]).

smt_term('$VAR'(Number)) :-
    !,
    I is Number + 1,
    format(" v~d", [I]).
smt_term(Term) :-
    (   Term =.. [Name, Arg|Args]
    ->  format(" (~w~@)", [Name, maplist(smt_term, [Arg|Args])])
    ;   format(" ~w", [Term])
    ).
