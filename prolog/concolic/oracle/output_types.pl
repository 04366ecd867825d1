:- module(concolic_output_types, []).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [occurrences_of_var/3, sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: an output is not of its documented type, or is left unbound

An output that at other times has variables inside it may well be a variable itself. One that is only
constrained is a bug if its type promises a value, which that of a list does not, as it may be lazy.
It is a hint if other inputs get a number there.
*/

:- public check/2.

constrained_per_entry(100).

check(Group, Finding) :-
    entry_results(Group, Results),
    Results = [First|_],
    member(Position-Type, First.entry.outputs),
    findall(Answered, answered(Group, Results, _, Answered), All),
    (   once(outside_type(All, Position, Type, Result, Value)),
        Fields = _{ class:bug, kind:outside_type, symptom:gives(Position, Value),
                    says:"~w documents argument ~w as ~w, but ~w gives ~w"
                         -[Label, Position, shown(Type), shown(Goal), shown(Value)] }
    ;   Type \== var,
        (   unbound(All, Position, Result)
        ->  Class = bug
        ;   promises_value(All, Position, Type, Class),
            once(only_constrained(Group, Results, Position, Result))
        ),
        Fields = _{ class:Class, kind:unbound_output, symptom:unbound(Position),
                    says:"~w has an output as argument ~w, but ~w leaves it unbound"
                         -[Label, Position, shown(Goal)] }
    ),
    Label = Result.entry.label,
    result_goal(Result, Goal),
    finding(Group, Result, Fields, Finding).

output(All, Position, Result, Answer, Value) :-
    member(Result-Answers, All),
    member(Answer, Answers),
    arg(Position, Answer, Value).

outside_type(All, Position, Type, Result, Value) :-
    output(All, Position, Result, _, Value),
    ground(Value),
    (   within_types(Result)
    ->  true
    ;   atomic(Value),                  % What came out of a vague input may be our own junk.
        \+ ( sub_term(Part, Result.input), Part == Value )
    ),
    breaks_type(Type, Value).

unbound(All, Position, Result) :-
    output(All, Position, Result, Answer, Value),
    var(Value),
    occurrences_of_var(Value, Answer, 1),
    \+ ( output(All, Position, _, _, Other), compound(Other), \+ ground(Other) ).

promises_value(All, Position, Type, Class) :-
    (   forall(member(Open, [_, []]), breaks_type(Type, Open))
    ->  Class = bug
    ;   once(( output(All, Position, _, _, Value), number(Value) )),
        Class = hint
    ).

only_constrained(Group, Results, Position, Result) :-
    constrained_per_entry(Most),
    limit(Most, ( member(Result, Results), Result.status == succeeds, ground(Result.input) )),
    result_goal(Result, Goal),
    Goal \= (_, _),
    \+ answers(Group, Result, Goal, _),
    in_time(Group),
    native_run(Group, Result, Goal, [], Run),
    member(Answer-[_|_], Run.answers),
    arg(Position, Answer, Value),
    var(Value).
