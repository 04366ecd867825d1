:- module(tap, [run_tap/0, register_test/1]).

/** <module> Enough of the pack `tap` to run a project's tests for their coverage

Each later clause of the file that loads this is a test. Results are not checked.
*/

:- dynamic test_file/1, test/1.

%!  register_test(+Goal) is det.

register_test(Goal) :-
    assertz(test(Goal)).

%!  run_tap is det.

run_tap :-
    forall(test(Goal), ignore(catch(user:Goal, _, true))).

:- multifile system:term_expansion/2.

system:term_expansion((:- use_module(library(tap))), _) :-
    prolog_load_context(source, File),
    assertz(test_file(File)),
    fail.
system:term_expansion(Clause, []) :-
    prolog_load_context(source, File),
    test_file(File),
    Clause \= (:- _),
    Clause \== end_of_file,
    ( Clause = (_ :- Goal) -> true ; Goal = Clause ),
    expand_goal(Goal, Expanded),
    register_test(Expanded).
