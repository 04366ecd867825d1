:- module(test_check_clauses, []).
:- use_module(library(check_clauses)).
:- use_module(library(plunit)).
:- use_module('../support/subprocess').

size([], empty).
size([_], one).
size([_, _, _|_], many).

light(red, stop).
light(green, go).

sign(N, plus) :- N > 0, !.
sign(N, minus) :- N < 0, !.
sign(7, lucky).
sign(N, zero) :- N =:= 0.

larger(X, Y, X) :- X >= Y.
larger(X, Y, Y) :- X =< Y.

parity(N, even) :- is_even(N), !.
parity(N, odd) :- \+ is_even(N).
parity(0, none).

is_even(N) :- N mod 2 =:= 0.

value(X, V) :- number(X), !, V = X.
value(X, V) :- X > 0, V is X.

step(f(X), Y), X > 0 => Y = X.
step(f(1), Y) => Y = one.
step(_, out) => true.

same(X, X) => true.
same(a, _) => true.
same(a, a) => true.

digit(D) --> [D], { D >= 0'0, D =< 0'9 }, !.
digit(five) --> "5".

issues(Mode, Issues) :-
    findall(Issue, clause_issue(Mode, Issue), Issues).

:- begin_tests(clause_issues).

test(issues, [forall(expected(Mode, Expected)), Issues =@= Expected]) :-
    issues(Mode, Issues).

expected(size(+list(atom), -), [missing(size([a, b], _))]).
expected(light(?, +oneof([go])), [unreachable(1, [])]).
expected(light(+oneof([red, amber, green, off]), -), [missing(light(amber, _)), missing(light(off, _))]).
expected(light(+oneof([red]), -), [unreachable(2, [])]).
expected(light(-, -), [overlap(1, 2, light(_, _))]).
expected(sign(+integer, -), [unreachable(3, [1])]).
expected(sign(+float, -), [unreachable(3, [])]).
expected(larger(+integer, +integer, -), [overlap(1, 2, larger(0, 0, _))]).
expected(parity(+integer, -), []).
expected(value(+, -), []).
expected(value(+integer, -), [unreachable(2, [1])]).
expected(step(+oneof([f(0), f(1)]), -), [missing(step(f(0), _)), unreachable(2, [1]), unreachable(3, [])]).
expected(digit(-, +oneof([`5`]), -), [unreachable(2, [1])]).

test(a_rule_that_subsumes_a_later_one, Unreachable == [3-[1]]) :-
    findall(N-HiddenBy, clause_issue(same(?, ?), unreachable(N, HiddenBy)), Unreachable).

test(defined_types, Issues =@= [missing(light(amber, _))]) :-
    Options = [type_definitions([type(colour, [red, amber, green])])],
    findall(Issue, clause_issue(light(+colour, -), Issue, Options), Issues).

test(error, [forall(bad_mode(Mode, Formal)), error(Formal)]) :-
    clause_issue(Mode, _).

bad_mode(light(+colour, -), existence_error(type, colour)).
bad_mode(light(in, -), domain_error(mode, in)).
bad_mode(light(_, -), instantiation_error).
bad_mode(light(+), existence_error(procedure, _:light/1)).
bad_mode(_, instantiation_error).

test(check_warns_of_the_faults_alone, Warnings == Expected) :-
    current_prolog_flag(executable, Prolog),
    project_path('.', Root),
    run(Prolog, [ '-q', '-f', none, '-p', 'library=prolog', '-g', 'use_module(library(check_clauses))',
                  '-g', 'set_prolog_flag(message_context, [])',
                  '-g', check, '-t', halt, 'tests/check_clauses/fixtures/documented.pl' ],
        [cwd(Root)], _, Output),
    split_string(Output, "\n", "", Lines),
    findall(Line-Text, warning(Lines, Line, Text), Warnings),
    Expected = [ 4-"size/2 is det, but no clause matches size([a,b],_)",
                 9-"Clause 2 of sign/2 is unreachable: clause 1 commits first",
                 14-"factorial/2 is det, but clauses 1 and 2 both match factorial(0,_)",
                 18-"count_down/1 is det, but clauses 1 and 2 both match count_down(0)",
                 22-"Clause 2 of kind/2 is unreachable: clause 1 commits first",
                 26-"Clause 2 of step/2 is unreachable: clause 1 commits first"
               ].

warning(Lines, Line, Text) :-
    nextto(Place, Message, Lines),
    split_string(Place, ":", " ", ["Warning", File, Digits, ""]),
    sub_string(File, _, _, 0, "documented.pl"),
    number_string(Line, Digits),
    split_string(Message, "", " ", [Padded]),
    string_concat("Warning:     ", Text, Padded).

:- end_tests(clause_issues).
