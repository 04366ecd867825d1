:- module(test_check_clauses_properties, []).
:- use_module(library(check_clauses)).
:- use_module(library(plunit)).
:- use_module(library(prolog_code)).
:- use_module(library(random)).

% Random predicates are run on many calls, and what happens is held against their issues.
% The last argument of p/3 is the number of the clause whose guard was passed.

:- dynamic p/3.

% Family is `plain` for what the checker reads in full, or `wild`.
program(Seed, Count, Family, Clauses, Modes) :-
    set_random(seed(Seed)),
    between(1, Count, _),
    random_between(2, 5, Length),
    numlist(1, Length, Numbers),
    random_member(Neck, [:-, :-, =>]),
    maplist(random_clause(Family, Neck), Numbers, Clauses),
    Modes = [_, _],
    maplist(random_mode(Family), Modes),
    abolish(p/3),
    maplist(assertz, Clauses).

random_mode(plain, +Type) :-
    random_member(Type, [between(-1, 2), between(0, 1)]).
random_mode(wild, Mode) :-
    random_member(Mode, [+, +, +integer, +number, +atom, +list(boolean), +boolean, -, ?]).

random_clause(Family, Neck, Number, Clause) :-
    Vars = [_, _],
    maplist(random_pattern(Family, Vars), [A, B]),
    random_between(0, 2, Length),
    length(Tests, Length),
    ( Family == plain -> term_variables([A, B], Tested) ; Tested = Vars ),
    maplist(random_test(Family, Tested), Tests),
    comma_list(Guard, [true|Tests]),
    random_member(Cut, [!, true]),
    (   Neck == (=>)
    ->  Clause = ?=>(p(A, B, N), (Guard, !, N = Number))
    ;   Clause = (p(A, B, N) :- Guard, Cut, N = Number)
    ).

random_pattern(plain, [X, Y], Term) :-
    random_member(Term, [X, X, Y, Y, 0, 1]).
random_pattern(wild, [X, Y], Term) :-
    random_member(Term, [X, X, X, Y, Y, Y, 0, a, true, [], [X|_], [_|Y], f(X)]).

random_test(_, [], true) :-
    !.
random_test(Family, Vars, Test) :-
    random_member(X, Vars),
    random_member(Y, Vars),
    Plain = [X > 0, X =< 0, X == 1, X \== Y, X = Y, X \= 0, integer(X), X < Y],
    Wild = [ atom(X), var(X), nonvar(X), \+ number(X), is_list(X), X = f(Y), X = a, X \= f(_),
             X =:= "a", is_no_flag(X), ( X == a ; X == 0 ) ],
    ( Family == plain -> Tests = Plain ; append(Plain, Wild, Tests) ),
    random_member(Test, Tests).

:- public is_no_flag/1.

is_no_flag(X) :-
    X \== false.

call_in([First, Second], p(A, B, _)) :-
    value(First, A),
    ( value(Second, B) ; First-Second == (?)-(?), B = A ).

value(-, _).
value(?, Value) :-
    ( member(Value, [_, f(_), [_|_]]) ; value(+, Value) ).
value(+, Value) :-
    value(+any, Value).
value(+Type, Value) :-
    member(Value, [ -1, 0, 1, 2, 97, 0.5, a, e, true, false, [], [true], [false, true], [a|b], f(a),
                    f(0), 0+1 ]),
    is_of_type(Type, Value).

% The clauses that answer Goal, until there is an error.
answers(Goal, Numbers) :-
    arg(3, Goal, Number),
    findall(Number, ( catch(Goal, error(_, _), true), nonvar(Number) ), Numbers).

is_true(missing(Goal), _) :-
    answers(Goal, []).
is_true(unreachable(Number, _), Modes) :-
    \+ ( call_in(Modes, Goal), answers(Goal, Numbers), memberchk(Number, Numbers) ).
is_true(overlap(N, M, Goal), _) :-
    (   catch(forall(Goal, true), error(_, _), fail)
    ->  answers(Goal, Numbers),
        subset([N, M], Numbers)
    ;   true
    ).

issue([First, Second], Issue) :-
    clause_issue(p(First, Second, -), Issue).

% What brute force finds, where it sees every call.
happens(missing(_), Modes, _) :-
    once(( call_in(Modes, Goal), answers(Goal, []) )).
happens(unreachable(Number, _), Modes, Clauses) :-
    nth1(Number, Clauses, _),
    is_true(unreachable(Number, _), Modes).
happens(overlap(N, M, _), Modes, _) :-
    distinct(N-M, ( call_in(Modes, Goal), answers(Goal, Numbers),
                    append(_, [N|Later], Numbers), member(M, Later) )).

:- begin_tests(check_clauses_properties).

test(each_issue_is_true, [forall(member(Family, [plain, wild])), False == []]) :-
    findall(Issue-Truth,
            ( program(1, 400, Family, Clauses, Modes),
              issue(Modes, Issue),
              ( is_true(Issue, Modes) -> Truth = true ; Truth = false(Modes, Clauses) )
            ),
            Results),
    forall(member(Kind, [missing(_), unreachable(_, [_|_]), overlap(_, _, _)]),
           assertion(memberchk(Kind-_, Results))),
    exclude([_-Outcome]>>(Outcome == true), Results, False).

test(no_issue_is_missed, Missed == []) :-
    findall(Issue-Modes-Clauses,
            ( program(2, 200, plain, Clauses, Modes),
              happens(Issue, Modes, Clauses),
              \+ issue(Modes, Issue)
            ),
            Missed).

:- end_tests(check_clauses_properties).
