:- module(tap, [run_tap/0, register_test/1]).

/** <module> Enough of the pack `tap` to run the tests of the measured projects

Each later clause of the file that loads this is a test. It has to succeed, unless
its head has the argument `fail`.
*/

:- dynamic test/1.

%!  register_test(+Head) is det.
%
%   A project's own expansion calls this. Its clause comes by below anyway.

register_test(_).

%!  run_tap is semidet.
%
%   Run all tests, and fail if one does.

run_tap :-
    findall(Goal, ( test(Goal), \+ catch(user:Goal, _, fail) ), Failed),
    Failed == [].

:- multifile system:term_expansion/2.

system:term_expansion(Clause, []) :-
    prolog_load_context(source, File),
    module_property(tap, file(Here)),
    source_file_property(Here, load_context(_, File:_, _)),
    Clause \= (:- _),
    Clause \== end_of_file,
    test_goal(Clause, Goal),
    expand_goal(Goal, Expanded),
    assertz(test(Expanded)).

test_goal((Head :- Body), Goal), Head =.. [_, fail] => Goal = (\+ Body).
test_goal((_ :- Body), Goal) => Goal = Body.
test_goal(Fact, Goal) => Goal = Fact.
