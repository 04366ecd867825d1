:- module(concolic_steadfastness, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2, nth1/3, nth1/4]).
:- use_module(library(solution_sequences), [distinct/2, limit/2]).
:- use_module('../input/entries').
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: to bind an output gains or loses an answer

    lower(X, Y, X) :- X < Y, !.
    lower(_, Y, Y).

Here `lower(1, 2, A)` answers only `A = 1`, yet `lower(1, 2, 2)` succeeds. If nobody has documented
the modes, the last argument is taken for the output if it gets an answer, and the finding is a hint.
*/

:- public check/2.

bindings_per_output(12).

check(Group, Finding) :-
    entry_results(Group, Results),
    once(( member(Kind-Verb, [gains-succeeds, loses-'loses that answer']),
           answered(Group, Results, Free, Result-Answers),
           output(Group, Result.entry, Kind, Position, Type, Class),
           Class-Answers \== hint-[],
           unsteadfast(Kind, at(Group, Results, Result, Position, Type), Free, Answers, Bound),
           steady(Group, Result, Free, Answers)
         )),
    finding(Group, Result,
            _{ class:Class, kind:Kind, cause:not_steadfast, goal:Bound, symptom:calls([Bound]),
               says:"~w is not steadfast: ~w ~w, yet ~w ~w"
                    -[Result.entry.label, shown(Free), answers(Free, Answers), shown(Bound), Verb] },
            Finding).

output(Group, Entry, Kind, Position, Type, Class) :-
    (   undocumented(Entry)
    ->  Kind == gains,
        append([Input|Inputs], [out], Entry.arguments),
        \+ memberchk(out, [Input|Inputs]),
        length(Entry.arguments, Position),
        Class = hint
    ;   member(Position-Type, Entry.outputs),
        \+ input_elsewhere(Group, Entry, Position),
        Class = bug
    ).

% To bind this output is to call the predicate in another of its modes.
input_elsewhere(Group, Entry, Position) :-
    entry_predicate(Entry, PI),
    documented_modes(Group, PI, Modes),
    member(Other, Modes),
    nth1(Position, Other.declared, in(_)).

unsteadfast(gains, At, Free, Answers, Bound) :-
    At = at(Group, _, Result, Position, _),
    bindings_per_output(Most),
    limit(Most, distinct(Value, other_value(At, Free, Value))),
    with_argument(Free, Position, Value, Bound),
    answers(Group, Result, Bound, Gained),
    member(Answer, Gained),
    \+ memberchk(Answer, Answers).
unsteadfast(loses, at(Group, _, Result, Position, _), Free, Answers, Bound) :-
    limit(3, member(Answer, Answers)),
    arg(Position, Answer, Whole),
    whole_or_part(Whole, Value),
    with_argument(Free, Position, Value, Bound),
    answers(Group, Result, Bound, Kept),
    \+ memberchk(Answer, Kept).

whole_or_part(Whole, Value) :-
    nonvar(Whole),
    (   copy_term(Whole, Value)
    ;   compound(Whole),
        \+ is_dict(Whole),
        compound_name_arity(Whole, Name, Arity),
        compound_name_arity(Value, Name, Arity)
    ).

with_argument(Goal0, Position, Value, Goal) :-
    copy_term(Goal0, Copy),
    Copy =.. [Name|Arguments0],
    nth1(Position, Arguments0, _, Others),
    nth1(Position, Arguments, Value, Others),
    Goal =.. [Name|Arguments].

% What a later clause would have answered, and what other inputs get. A value of
% another kind than the entry ever gives would only show that a built-in such as
% atom_length/2 takes any text.
other_value(at(Group, Results, Result, Position, Type), Free, Value) :-
    remembered(Group, given(Result.entry.module, Result.entry.label, Position), Values,
               findall(Given, given_value(Group, Results, Position, Given), Values)),
    (   entry_predicate(Result.entry, Owner:_),
        copy_term(Free, Head),
        limit(50, catch(clause(Owner:Head, _), error(_, _), fail)),
        arg(Position, Head, Value)
    ;   member(Value, Values)
    ),
    ground(Value),
    once(( member(Given, Values), same_kind(Given, Value) )),
    \+ breaks_type(Type, Value).

given_value(Group, Results, Position, Value) :-
    answered(Group, Results, Goal, _-Answers),
    arg(Position, Goal, Output),
    var(Output),
    member(Answer, Answers),
    arg(Position, Answer, Value).

same_kind(One, Other) :-
    forall(member(Test, [atom, string, integer, float, is_list, var]),
           (   call(Test, One)
           ->  call(Test, Other)
           ;   \+ call(Test, Other)
           )).
