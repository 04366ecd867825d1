:- module(concolic_locals,
          [ as_input/3,                 % +Site, ?S, -Input
            constrain/5                 % +Site, :Goal, +Guards, ?SGoal, ?SGuards
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(symbolic).
:- use_module(trace).

/** <module> Numbers of the program's own that the solver must also find

A _local_ is a variable under a constraint, or the result of arithmetic that
is taken apart as text. It is solved for as if it were an input, and a view of
kind `local` gives it the same name in every event.

    N in 900..999, Weight #= 7 * N

puts 900 =< N, N =< 999 and Weight =:= 7 * N on the path. To make a constraint
fail, the solver finds one value of the locals that breaks it, where all
should. So with locals the model is partial, and says so.
*/

:- meta_predicate
    constrain(+, 0, +, ?, ?).

max_views(16).                          % every event copies them all

%!  as_input(+Site, ?S, -Input) is semidet.
%
%   Input is S if that is part of the inputs, or a local for it if it is the
%   result of arithmetic on them.

as_input(Site, S, Input) :-
    (   input(S, _)
    ->  Input = S
    ;   expression(S, E, _),
        new_local(Input),
        record(Site, fact, true, [type(integer, Input), cmp(=:=, Input, E)])
    ).

new_local(Var) :-
    mark_inputs(local, Var),
    add_view(view(local, Var, [])),
    tick.

%!  constrain(+Site, :Goal, +Guards, ?SGoal, ?SGuards) is semidet.
%
%   Post Goal, and record that SGuards hold or do not.

constrain(Site, Goal, Guards, SGoal, SGuards) :-
    tick,
    strip_module(Goal, Library, Plain),
    (   recording,
        acyclic_term(Guards),
        number_type(Library, Type),
        input_values(Guards, SGuards, Pairs),
        maplist(numeric(Site, Type), Pairs),
        add_locals(Site, Type, SGuards)
    ->  (   term_attvars(SGuards, Vars), member(Var, Vars), input(Var, local)
        ->  note_concrete(Plain)
        ;   true
        ),
        role(Pairs, Role),
        expanded(SGuards, Meaning),
        (   call(Goal)
        *-> record(Site, Role, true, Meaning)
        ;   Role == choice,
            record(Site, Role, false, Meaning),
            fail
        )
    ;   concretely(Goal, Library:Plain, SGoal)
    *-> note_concrete(Plain)
    ;   note_concrete(Plain),
        fail
    ).

number_type(clpfd, integer).
number_type(clpq, number).

numeric(Site, Type, Var-Value) :-
    (   input(Var, Kind), Kind \== local
    ->  nonvar(Value),
        (   call(Type, Value)
        ->  record(Site, needs, true, [type(Type, Var)])
        ;   note(ill_typed),
            record(Site, needs, false, [type(Type, Var)]),
            fail
        )
    ;   true
    ).

add_locals(Site, Type, SGuards) :-
    term_variables(SGuards, Vars),
    exclude(attvar, Vars, New),
    views(Views),
    length(Views, Known),
    length(New, Count),
    max_views(Max),
    Known + Count =< Max,
    maplist(new_local, New),
    maplist(typed(Type), New, Guards),
    (   New == []
    ->  true
    ;   record(Site, fact, true, Guards)
    ).

typed(Type, Var, type(Type, Var)).

% No input can change a constraint until one on this branch has involved one.
role(Pairs, Role) :-
    (   marked(constrained_input)
    ->  Role = choice
    ;   member(Var-_, Pairs), \+ input(Var, local)
    ->  mark(constrained_input),
        Role = choice
    ;   Role = fact
    ).

expanded(S, Term) :-
    (   expression(S, E, _)
    ->  Term = E
    ;   compound(S)
    ->  compound_name_arguments(S, Name, Args),
        maplist(expanded, Args, Terms),
        compound_name_arguments(Term, Name, Terms)
    ;   Term = S
    ).

% The report names what the user wrote, not what library(clpfd) made of it.
note_concrete(Goal) :-
    functor(Goal, Name, Arity),
    (   memberchk(Name-Written, [clpfd_equal- #=, clpfd_neq- #\=, clpfd_geq- #>=, clpfd_in-in])
    ->  note(concrete(Written/Arity))
    ;   note(concrete(Name/Arity))
    ).
