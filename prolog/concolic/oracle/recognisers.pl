:- module(concolic_recognisers, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2, subtract/3]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../common/bodies', [conjunction/2]).
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: a recogniser rejects what the module itself has made

The recogniser for the values that start from empty_heap/1 or heap_new/1 is the export is_heap/1.
*/

:- public check/2.

values_per_group(200).

check(Group, Finding) :-
    values_per_group(Most),
    distinct(Recogniser,
             ( limit(Most, recognised(Group, Result, Made, Test)),
               rejected(Group, Result, Made, Test),
               functor(Test, Recogniser, 1)
             )),
    Module = Result.entry.module,
    once(nth_clause(Module:Test, _, Ref)),
    append(Made, [Test], Goals),
    conjunction(Goals, Goal),
    finding(Group, Result,
            _{ class:bug, kind:rejects_own, goal:Goal, symptom:fails_after_steps,
               says:"~w rejects a value that its own module has made: ~w fails"
                    -[predicate(user:Recogniser/1), shown(Goal)] },
            Found),
    at_clause(Ref, Found, Finding).

recognised(Group, Result, Steps, Test) :-
    member(Result, Group.results),
    own_values(Group, Result, Steps, [Value]),
    Steps = [Maker|_],
    functor(Maker, Name, 1),
    atomic_list_concat(Words, '_', Name),
    subtract(Words, [empty, new, init], Type),
    atomic_list_concat([is|Type], '_', Recogniser),
    module_property(Result.entry.module, exports(Exports)),
    memberchk(Recogniser/1, Exports),
    Test =.. [Recogniser, Value].

rejected(Group, Result, Steps, Test) :-
    conjunction(Steps, Making),
    answers(Group, Result, \+ \+ ( once(Making), \+ Test ), [_]),
    answers(Group, Result, \+ ( Making, Test ), [_]).
