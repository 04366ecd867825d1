:- module(test_shrink, []).

/** <module> Each pass of the shrinker, on tests that need no program */

:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(plunit)).
:- use_module(library(concolic/input/shrink)).
:- use_module(library(concolic/input/types)).

% Passes may also name a use.
shrunk(Passes0, Written, Keeps, Old, New) :-
    ( atom(Passes0) -> shrinking_passes(Passes0, Passes) ; Passes = Passes0 ),
    input_type(Written, Type),
    shrink(Passes, entry{arguments:[in(Type)], setup:[]}, on_argument(Keeps), [Old], [New]).

on_argument(Keeps, [Term]) :-
    call(Keeps, Term).

contains(Part, Text) :- sub_string(Text, _, _, _, Part).
mentions(Part, Term) :- sub_term(Found, Term), Found == Part, !.
at_least(Least, N) :- N >= Least.
unsorted(List) :- \+ msort(List, List).
head_is_length([N|Rest]) :- length(Rest, Length), Length >= N, Length >= 1.
anything(_).
nothing(_) :- fail.

counted(Counter, Keeps, Term) :-
    arg(1, Counter, Before),
    Count is Before + 1,
    nb_setarg(1, Counter, Count),
    call(Keeps, Term).

% shrinks(Passes, Type, Keeps, Old, New)
shrinks(corpus, string, contains("key"), "a long text with a key in it", "key").
shrinks(corpus, list, mentions(key), [f(x), g(h(1000, key), y), z], [key]).
shrinks(finding, integer, at_least(1234), 1 000 000, 1234).
shrinks(finding, integer, anything, -77, 0).
shrinks(finding, between(5, 90), anything, 77, 5).
shrinks(finding, list(integer), unsorted, [3, 50, 7, 80, 9], [1, 0]).
shrinks(finding, any, mentions(key), d{a:1, b:f(x, key)}, key).
shrinks(test, list(integer), unsorted, [3, 20, 7], [2, 1]).
shrinks(test, integer, at_least(50), 123 456, 100).
shrinks(test, atom, anything, plain_name, plain_name).
shrinks(test, any, is_list, [x, y|junk], []).
shrinks([letters], list(atom), anything, [x, k, x], [b, a, b]).
shrinks([numbers], list(integer), anything, [6, 1, 12], [2, 1, 3]).
shrinks([reduce(minimal)], list(nonneg), head_is_length, [3, 5, 5, 5], [0, 0, 0, 0]).
shrinks([repeat(reduce(minimal))], list(nonneg), head_is_length, [3, 5, 5, 5], [0, 0]).

:- begin_tests(shrink).

test(passes, [forall(shrinks(Passes, Type, Keeps, Old, Expected)), New == Expected]) :-
    shrunk(Passes, Type, Keeps, Old, New).

test(an_input_that_cannot_change_is_kept, [forall(shrinking_passes(Use, _)), New =@= Old]) :-
    Old = f([3, b|c], "text", t{k:9999}, _),
    shrunk(Use, any, nothing, Old, New).

test(a_tag_goes, New =@= _{k:1}) :-
    shrunk([tags], any, anything, point{k:1}, New).

test(one_element_of_a_thousand_is_found_in_few_runs, true(( New == [777], Runs < 50 ))) :-
    numlist(1, 1000, Old),
    Counter = runs(0),
    shrunk(corpus, list, counted(Counter, mentions(777)), Old, New),
    arg(1, Counter, Runs).

:- end_tests(shrink).
