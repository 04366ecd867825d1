:- module(concolic_typed,
          [ within_types/1,             % +Result
            vouched_for/3,              % +Group, +Result, -Untyped
            own_values/4,               % +Group, +Result, -Steps, -Values
            breaks_type/2               % +Type, @Value
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(error), [is_of_type/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module('../common/bodies', [conjuncts/2]).
:- use_module('../common/goals', [goal_call/2, with_world/3]).
:- use_module('../input/types', [vague_type/1]).
:- use_module('../program/program', [defines/2]).
:- use_module(evidence).

/** <module> Whether the author has allowed an input

What goes wrong on an input that we made up may be our own fault. It is the program's if the
input has a declared type that leaves no room for junk, or if the program itself has made it.
*/

%!  within_types(+Result) is semidet.
%
%   Every input of Result has such a type.

within_types(Result) :-
    Entry = Result.entry,
    Entry.arguments == Entry.declared,
    forall(member(Mode, Entry.declared), ( Mode == out ; typed(Mode) )),
    Entry.loose == [].

typed(in(Type)) :-
    \+ vague_type(Type).

%!  vouched_for(+Group, +Result, -Untyped) is semidet.
%
%   Every input of the call has such a type, or was made by the program's predicates. Untyped are
%   the values without a type that those were given.

vouched_for(Group, Result, Untyped) :-
    steps_and_call(Group, Result, Steps, Call),
    Call =.. [_|Arguments],
    (   within_types(Result)
    ->  true
    ;   include(made_by(Steps), Arguments, [_|_]),
        maplist(vouched_argument(Steps), Result.entry.declared, Arguments)
    ),
    findall(Value, ( member(Step, Steps), untyped_value(Group, Result, Step, Value) ), Untyped).

vouched_argument(Steps, Mode, Argument) :-
    (   var(Argument)
    ->  ( made_by(Steps, Argument) -> true ; Mode \= in(_) )
    ;   typed(Mode)
    ).

untyped_value(Group, Result, Step, Value) :-
    step_predicate(Result, Step, PI),
    documented_modes(Group, PI, Entries),
    compound(Step),
    arg(Position, Step, Value),
    nonvar(Value),
    \+ ( Entries = [Entry], nth1(Position, Entry.declared, Mode), typed(Mode) ).

%!  own_values(+Group, +Result, -Steps, -Values) is semidet.
%
%   Steps are the goals before the call of Result, all of the program. They make these of its arguments.

own_values(Group, Result, Steps, Values) :-
    steps_and_call(Group, Result, Steps, Call),
    Call =.. [_|Arguments],
    include(made_by(Steps), Arguments, Values).

steps_and_call(Group, Result, Steps, Call) :-
    result_goal(Result, Goal),
    ( with_world(world(Files, Earlier), Rest, Goal) -> Files == none ; Earlier-Rest = []-Goal ),
    conjuncts(Rest, Goals),
    goal_call(Rest, Call),
    once(( append(Making, [Last|_], Goals), Last == Call )),
    append(Earlier, Making, Steps),
    forall(member(Step, Steps), ( step_predicate(Result, Step, PI), defines(Group.context.program, PI) )).

step_predicate(Result, Step, Owner:Name/Arity) :-
    strip_module(Result.entry.module:Step, Module, Plain),
    functor(Plain, Name, Arity),
    predicate_property(Module:Plain, implementation_module(Owner)).

made_by(Steps, Argument) :-
    var(Argument),
    contains_var(Argument, Steps).

%!  breaks_type(+Type, @Value) is semidet.
%
%   library(error) knows Type, as the documentation writes it, and Value is not of it.

breaks_type(Type, Value) :-
    ground(Type),
    known_type(Type),
    catch(\+ is_of_type(Type, Value), error(_, _), fail).

known_type(Type) :-
    \+ \+ clause(error:has_type(Type, _), _),
    (   ( Type = list(Element) ; Type = list_of(Element) )
    ->  known_type(Element)
    ;   true
    ).
