:- module(tap, [run_tap/0, register_test/1]).

/** <module> Enough of the pack `tap` to run a project's tests for their coverage

Each later clause of the file that loads this is a test. Results are not checked.
*/

:- dynamic test/1.

%!  register_test(+Goal) is det.

register_test(Goal) :-
    assertz(test(Goal)).

%!  run_tap is det.

run_tap :-
    forall(test(Goal), ignore(catch(user:Goal, _, true))).

:- multifile system:term_expansion/2.

system:term_expansion(Clause, []) :-
    prolog_load_context(source, File),
    module_property(tap, file(Here)),
    source_file_property(Here, load_context(_, File:_, _)),
    Clause \= (:- _),
    Clause \== end_of_file,
    ( Clause = (_ :- Goal) -> true ; Goal = Clause ),
    expand_goal(Goal, Expanded),
    register_test(Expanded).
