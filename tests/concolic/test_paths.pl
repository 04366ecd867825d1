:- module(test_paths, []).

/** <module> The interpreter and the solver, on random pure programs */

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(library(concolic)).
:- use_module(library(concolic/exec/trace/interpreter)).
:- use_module(library(concolic/solve/solve)).
:- use_module(library(concolic/exec/trace/symbolic)).
:- use_module(library(concolic/exec/trace/trace)).
:- use_module(harness).

% Predicate pN calls only those after it, so every goal terminates.
random_program(Seed, Tests, Module) :-
    set_random(seed(Seed)),
    format(atom(Module), 'random_~d_~w', [Seed, Tests]),
    forall(( between(0, 3, Level), random_between(1, 3, Count), between(1, Count, _) ),
           ( length(Vars, 3),
             random_call(Level, Vars, Head),
             random_body(2, Level, Tests, Vars, Body),
             assertz(Module:(Head :- Body))
           )),
    compile_predicates([Module:p0/2, Module:p1/2, Module:p2/2, Module:p3/2]).

random_call(Level, Vars, Goal) :-
    atom_concat(p, Level, Name),
    maplist(random_term(2, Vars), [A, B]),
    Goal =.. [Name, A, B].

random_term(Depth, Vars, Term) :-
    random_between(1, 10, Pick),
    Less is Depth - 1,
    (   Pick =< 6, Vars \== []
    ->  random_member(Term, Vars)
    ;   ( Pick =< 7 ; Depth =:= 0 )
    ->  random_member(Term, [a, b, [], 0])
    ;   random_member(Term, [f(_), g(_, _), [_|_]]),
        Term =.. [_|Args],
        maplist(random_term(Less, Vars), Args)
    ).

random_body(Depth, Level, Tests, Vars, Body) :-
    (   Depth > 0
    ->  random_member(Body-Parts, [ (A, B)-[A, B], (A, B)-[A, B], (A, !, B)-[A, B],
                                    (A ; B)-[A, B], (\+ A)-[A], (A -> B ; C)-[A, B, C],
                                    (A *-> B ; C)-[A, B, C], A-[A], true-[] ]),
        Less is Depth - 1,
        maplist(random_body(Less, Level, Tests, Vars), Parts)
    ;   Level < 3, maybe
    ->  First is Level + 1,
        random_between(First, 3, Callee),
        random_call(Callee, Vars, Body)
    ;   maplist(random_term(1, Vars), [X, Y]),
        (   Tests == unify
        ->  random_member(Body, [X = Y, X \= Y, !, true])
        ;   random_member(Body, [X = Y, X \= Y, X == Y, X \== Y, !, true])
        )
    ).

traced(Module, Kind, [A, B], Answers, Path) :-
    trie_new(Code),
    Symbolic = [SA, SB],
    mark_inputs(Kind, Symbolic),
    (   Kind == ground
    ->  Ground = Symbolic
    ;   Ground = []
    ),
    start_trace(Code, Symbolic, Ground, settings(100 000, 10 000, none, false)),
    findall(p0(A, B), interpret(Module, p0(A, B), p0(SA, SB)), Answers),
    finish_trace(Path, _, _).

% Flip the events of a few generations of runs. Each solution gives one
% Verdict: whether it has the native answers and follows its conditions.
verdict(Module, Kind, Generations, Input, Verdict) :-
    Generations > 0,
    traced(Module, Kind, Input, _, Path),
    append(Before, [event(_, _, _, Outcome, Cond)|_], Path),
    length(Before, Length),
    Length < 12,
    memberchk(Outcome-Flipped, [true-false, false-true]),
    maplist(condition, Before, Kept),
    append(Kept, [Flipped-Cond], Conditions),
    memberchk(Kind-Mode, [ground-in(any), open-open(any)]),
    solve([Mode, Mode], Conditions, Input, input(New)),
    (   judge(Module, Kind, New, Conditions, Verdict)
    ;   Less is Generations - 1,
        verdict(Module, Kind, Less, New, Verdict)
    ).

condition(event(_, _, _, Outcome, Cond), Outcome-Cond).

judge(Module, Kind, [A, B], Conditions, Verdict) :-
    traced(Module, Kind, [A, B], Answers, Path),
    findall(p0(A, B), Module:p0(A, B), Native),
    maplist(condition, Path, Followed),
    (   Answers \=@= Native
    ->  Verdict = wrong_answers(Module:p0(A, B))
    ;   same_length(Conditions, Prefix),
        append(Prefix, _, Followed),
        maplist(=@=, Prefix, Conditions)
    ->  Verdict = good
    ;   Verdict = left_its_path(Module:p0(A, B))
    ).

verdicts(Kind, Tests, Programs, Good, Bad) :-
    findall(Verdict,
            ( between(1, Programs, Seed),
              random_program(Seed, Tests, Module),
              maplist(random_term(2, []), [A, B]),
              verdict(Module, Kind, 2, [A, B], Verdict)
            ),
            Verdicts),
    partition(==(good), Verdicts, Goods, Bad),
    length(Goods, Good).

paper_goals(Options, Goals) :-
    once(example(paper, File)),
    concolic_tests(File, Tests, [paths(true)|Options]),
    findall(Goal, member(test(Goal, _), Tests), Goals).

% The clauses that each step of the paper's program selects.
paper_path(p(X), Path) :-
    findall(Nth, ( clause(user:p(X), _, Ref), nth_clause(_, Nth, Ref) ), Heads),
    findall(Goal, ( member(X-Goal, [s(Y)-q(Y), f(Y)-r(Y)]), clause(user:Goal, true) ), Facts),
    Path = Heads-Facts.

:- begin_tests(paths).

test(ground_inputs_follow_their_path, Bad == []) :-
    verdicts(ground, compare, 300, Good, Bad),
    assertion(Good > 1000).

% Without the occurs check a partial input can be bound to a cyclic term,
% which is no pattern for the solver.
test(partial_inputs_follow_their_path,
     [ setup(set_prolog_flag(occurs_check, true)),
       cleanup(set_prolog_flag(occurs_check, false)),
       Bad == [] ]) :-
    verdicts(open, unify, 150, Good, Bad),
    assertion(Good > 500).

test(one_test_per_feasible_path,
     Paths == [ []-[], [1, 2]-[q(a)], [2]-[], [2]-[q(b)], [3]-[], [3]-[r(a)], [3]-[r(c)] ]) :-
    paper_goals([entry(p(+))], Goals),
    maplist(paper_path, Goals, Unsorted),
    msort(Unsorted, Paths).

test(partial_inputs_reach_more_subsets, Subsets == [[], [1, 2], [1, 2, 3], [2], [3]]) :-
    paper_goals([entry(p(?))], Goals),
    aggregate_all(set(Heads), ( member(Goal, Goals), paper_path(Goal, Heads-_) ), Subsets).

test(depth_counts_steps, Count == 4) :-
    paper_goals([entry(p(+)), depth(1)], Goals),
    length(Goals, Count).

:- end_tests(paths).
