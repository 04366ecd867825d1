:- module(test_models, []).

/** <module> Each model answers as its built-in does */

:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(random)).
:- use_module(library(solution_sequences)).
:- use_module(library(concolic/exec/trace/models/models)).

argument(Value) :-
    random_member(Value,
                  [ _, _, _, _, _, _, 0, 0, 1, 1, 2, 3, -1, 97, 49, 1.5, inf, a, b, ab, aba, '',
                    '7', '-12', "a", "ab", "12", [], [a], [b, a, b], [2, 1, 2], [97, 98], [49, 50],
                    ['1', '2'], [b-1, a-2, b-0], [a|_], [_], [f, a], [a|b], f(a), f(a, b), f(_),
                    <, =, @<, @>=, digit, digit(_), upper(_), alpha, 'Ab', "f(a)", "f(",
                    t{}, t{a:1}, u{a:2, b:_}, get(a), get(b, 0), put(a, 3), put(t{c:1}) ]).

result(Goal, Template, Result) :-
    catch(findall(Template, limit(8, Goal), Result), error(_, _), Result = error).

% The other families need a trace, and test_inputs.pl tries them.
models(Module) :-
    family(Module),
    \+ memberchk(Module, [concolic_constraint_models, concolic_file_models, concolic_stream_models]).

modelled_head(Head) :-
    models(Module),
    clause(Module:modelled(Pattern, _), _),
    functor(Pattern, Name, Arity),
    \+ memberchk(Name, [aggregate_all, '$btree_find_node', current_op, format, normalize_space]),
    functor(Head, Name, Arity).

% Goal is a random call that has a model, and Same says if they agree.
trial(Head, Goal, Same) :-
    functor(Head, Name, Arity),
    Tries is 400 * Arity ** 2,
    between(1, Tries, _),
    length(Args, Arity),
    maplist(argument, Args),
    Goal =.. [Name|Args],
    agreement(Goal, Same).

agreement(Goal, Same) :-
    copy_term(Goal, Copy),
    catch(once(( models(Module), Module:modelled(Copy, Body) )), error(_, _),
          Module:Body = system:throw(error(_, _))),
    result(Module:Body, Copy, Modelled),
    result(Goal, Goal, Native),
    (   ( Modelled =@= Native ; Native == error, Modelled == [] )
    ->  Same = true
    ;   Same = false
    ).

:- begin_tests(models).

% Where the built-in raises an error on an output argument, a model may fail.
test(random_calls, [forall(modelled_head(Head)), Wrong == []]) :-
    set_random(seed(1)),
    findall(Goal-Same, trial(Head, Goal, Same), Trials),
    assertion(Trials \== []),
    findall(Goal, limit(3, member(Goal-false, Trials)), Wrong).

test(aggregates, [ forall(( member(Spec, [sum(X), max(X), min(X)]),
                            member(List, [[], [2, 5, 1], [1+2, 2]]) )),
                   Same == true ]) :-
    agreement(aggregate_all(Spec, member(X, List), _), Same).

test(formats, [ forall(( member(Sink, [atom(_), string(_), codes(_), codes(_, _), chars(_), atom(a)]),
                         member(Format-Arguments, [ '~d'-[-12], "~w and ~a~n"-[1.5, "b"], '~w'-a,
                                                    `~~~s`-[`ab`], ''-[] ]) )),
                Same == true ]) :-
    agreement(format(Sink, Format, Arguments), Same).

test(tree_lookup, [forall(between(0, 4, Key)), Same == true]) :-
    Tree = t(2, b, -, t(1, a, -, t, t), t(3, c, -, t, t)),
    agreement('$btree_find_node'(Key, Tree, 0x010405, _, _), Same).

:- end_tests(models).
