:- module(test_surface, []).
:- use_module(library(apply)).
:- use_module(library(plunit)).
:- use_module(library(predicate_options)).
:- use_module(library(selective_unification)).

% Programs rely on these. The lists may grow, but nothing may leave them.
% The error terms are pinned in test_terms.pl and test_steps.pl.

:- begin_tests(surface).

test(exports, Sorted == [ positive_unify/4, selective_conflict/6, selective_heads/2,
                          selective_solution/6, selective_subset/6, selective_unify/4,
                          selective_unify/5, selective_unify/6
                        ]) :-
    module_property(selective_unification, exports(Exports)),
    msort(Exports, Sorted).

test(options, [ forall(member(Name, [ selective_unify, selective_solution, selective_subset,
                                      selective_conflict ])),
                Sorted == [ algorithm, constraints, guards, linear, max_depth, max_steps, minimal,
                            occurs_check, signature, type_definitions, types
                          ]
              ]) :-
    findall(OptionName,
            ( current_predicate_option(selective_unification:Name/6, 6, Option),
              functor(Option, OptionName, 1)
            ),
            Options),
    sort(Options, Sorted).

% They take longer to load than most calls take to run.
test(no_constraint_library_is_loaded_without_an_attribute, Loaded == []) :-
    selective_unify(p(X), [], [p(0)], [X], _, [constraints(true), minimal(true)]),
    include(current_module, [clpfd, clpq], Loaded).

:- end_tests(surface).
