:- module(test_limits, []).

/** <module> Running out of stack or memory is an error, and the next call works */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(yall)).
:- use_module('../support/subprocess').
:- use_module(workload).

still_works :-
    selective_unify(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N], Instance),
    Instance == p(s(a)).

outcome(Goal, Outcome) :-
    catch(( \+ \+ Goal -> Outcome = true ; Outcome = false ),
          error(resource_error(_), _),
          Outcome = resource_error).


                 /*******************************
                 *         STACK LIMIT          *
                 *******************************/

% The answer is about as large as the problem, so some limits fit one and not both.
large_call(Shape, Predicate, Goal) :-
    member(Shape, [list, wide, deep, strings, big_integers, variables]),
    member(Predicate, [unify, solution, subset, prepared, positive]),
    Goal = ( large(Shape, Term), call_with(Predicate, Term) ).

large(list, Term) :- numlist(1, 10_000, Term).
large(wide, Term) :- numlist(1, 30_000, List), Term =.. [f|List].
large(deep, Term) :- length(List, 10_000), foldl([_, T, g(T, a)]>>true, List, z, Term).
large(strings, Term) :- findall(S, ( between(1, 5000, N), number_string(N, S) ), Term).
large(big_integers, Term) :- findall(B, ( between(1, 5000, N), B is 2^100 + N ), Term).
large(variables, Term) :- length(Term, 10_000).

call_with(unify, Term) :-
    selective_unify(p(X), [p(Term)], [], [X], p(Answer)),
    subsumes_term(Term, Answer).
call_with(solution, Term) :-
    selective_solution(p(X), [p(Term)], [], [X], p(Answer), []),
    subsumes_term(Term, Answer).
call_with(subset, Term) :-
    selective_subset(p(X), [p(Term)], [X], [1], p(Answer), []),
    subsumes_term(Term, Answer).
call_with(prepared, Term) :-
    selective_heads([p(Term)], Heads),
    selective_subset(p(X), Heads, [X], [1], p(Answer), []),
    subsumes_term(Term, Answer).
call_with(positive, Term) :-
    positive_unify(p(_), [p(Term)], p(Answer), _),
    \+ Answer \= Term.

% The limit is set once the problem stands, to leave Spare bytes beside it.
outcome_with_spare_stack(( Build, Call ), Spare, Outcome) :-
    thread_self(Parent),
    thread_create(( Build,
                    garbage_collect,
                    trim_stacks,
                    statistics(stack, Allocated),
                    Limit is Allocated + Spare,
                    set_prolog_flag(stack_limit, Limit),
                    outcome(Call, Result),
                    garbage_collect,
                    still_works,
                    thread_send_message(Parent, outcome(Result))
                  ),
                  Thread),
    thread_join(Thread, Status),
    (   Status == true
    ->  thread_get_message(outcome(Outcome))
    ;   Outcome = Status
    ).

:- begin_tests(stack_limit).

test(answer_or_resource_error, [Wrong, Seen] == [[], [resource_error, true]]) :-
    scaled(2, 40, Steps),
    findall(Shape-Predicate-Spare-Outcome,
            ( large_call(Shape, Predicate, Goal),
              (   between(0, Steps, Step),
                  Spare is Step * 1_000_000 // Steps
              ;   Spare = 100_000_000
              ),
              outcome_with_spare_stack(Goal, Spare, Outcome)
            ),
            Runs),
    exclude([_-Result]>>memberchk(Result, [true, resource_error]), Runs, Wrong),
    setof(Outcome, Run^member(Run-Outcome, Runs), Seen).

test(recursion_with_open_enumerations, [forall(enumeration(Job)), Outcome == resource_error]) :-
    outcome_with_spare_stack(( true, open_for_ever(Job) ), 1_000_000, Outcome).

:- end_tests(stack_limit).

open_for_ever(Job) :-
    copy_term(Job, _-Goal),
    call(Goal),
    open_for_ever(Job).


                 /*******************************
                 *        SOLVER'S MEMORY       *
                 *******************************/

% Problems that are small in Prolog and that the solver may make large.
hungry(shared_head, selective_unify(p(X), [p(Term)], [], [X], _)) :-
    doubled(60, Term).
hungry(shared_prepared_head, selective_heads([p(Term)], _)) :-
    doubled(60, Term).
hungry(shared_atom, selective_unify(p(Term, X), [p(_, a)], [p(_, b)], [X], _)) :-
    doubled(60, Term).
hungry(doubling_solution, selective_unify(p(Xs, Xs), [p(Left, Right)], [p(a, a)], Xs, _)) :-
    length(Xs, 60),
    length(Left, 60),
    append(Init, [_], Left),
    maplist([V, f(V, V)]>>true, Init, Doubles),
    Right = [z|Doubles].
hungry(many_witnesses, selective_unify(p(Xs, _, _), Pos, [p(_, b, a)], [], _, Options)) :-
    length(Xs, 20_000),
    length(Others, 20_000),
    maplist(=(p(_, b, _)), Others),
    Pos = [p(_, _, a)|Others],
    Options = [max_steps(1_000_000_000_000)].
hungry(large_signature_search, selective_unify(p(Xs), [], Neg, Xs, _, Options)) :-
    length(Xs, 300),
    findall(p(Ys), ( length(Ys, 300), between(2, 300, I), Ys = [Y|_], nth1(I, Ys, Y) ), Neg),
    Options = [signature([a, f/2, g/3]), max_depth(30)].
hungry(open_enumerations, ( numlist(1, 100_000, List), open_for_ever(_-Goal) )) :-
    Goal = selective_subset(p(X), [p(List), p(a), p(b)], [X], _, _, []).

doubled(Levels, Term) :-
    length(List, Levels),
    foldl([_, T, f(T, T)]>>true, List, z, Term).

% Runs in the child process. Each of these problems has a solution.
:- public survives/1.
survives(Name) :-
    hungry(Name, Goal),
    outcome(Goal, Outcome),
    Outcome \== false,
    still_works.

address_space(Kilobytes) :-
    scaled([300_000], [150_000, 200_000, 300_000, 500_000, 1_000_000, 4_000_000], Sizes),
    member(Kilobytes, Sizes).

survives_under_ulimit(Name, Kilobytes, Verdict) :-
    current_prolog_flag(executable, Swipl),
    module_property(test_limits, file(Here)),
    format(atom(Goal), "test_limits:survives(~q)", [Name]),
    project_path('.', Root),
    run(path(sh), [ '-c', 'ulimit -v "$0" && exec "$@"', Kilobytes,
                    Swipl, '-f', none, '-p', 'library=prolog', '-g', Goal, '-t', halt, Here ],
        [cwd(Root), time_limit(120)], Status, Output),
    (   Status == exit(0)
    ->  Verdict = survives
    ;   Verdict = Status-Output
    ).

:- begin_tests(solver_memory, [condition(exists_directory('/proc/self'))]).

test(under_ulimit, [ forall(( clause(hungry(Name, _), _), address_space(Kilobytes) )),
                     Verdict == survives ]) :-
    survives_under_ulimit(Name, Kilobytes, Verdict).

:- end_tests(solver_memory).
