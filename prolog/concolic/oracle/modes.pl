:- module(concolic_modes, []).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/4]).
:- use_module(library(lists), [member/2, nth1/3, nth1/4]).
:- use_module(library(occurs), [occurrences_of_var/3]).
:- use_module('../input/entries').
:- use_module('../input/shapes', [well_formed/2]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module(evidence).
:- use_module(typed).

/** <module> Check: two documented modes disagree

An answer in one mode is turned round into a call in another. That need not give the first input
back, as many inputs may have one output. But it must give one that the first mode admits and takes to
the same output.

Where an argument is documented as `?`, or the input has no type, the finding is a hint.
*/

:- public check/2.

check(Group, Finding) :-
    entry_results(Group, Results),
    Results = [First|_],
    entry_predicate(First.entry, PI),
    documented_modes(Group, PI, Modes),
    Modes = [_, _|_],
    once(( ( Trials = Results ; borrowing(Group, PI, First, Trials) ),
           answered(Group, Trials, Goal, Result-Answers),
           member(Answer, Answers),
           closed(Answer),
           member(Other, Modes),
           Other.label \== Result.entry.label,
           turned_round(Other, Result.entry, Answer, Back),
           answers(Group, Result, Back, Returned),
           \+ ( member(Instance, Returned), agrees(Group, Result, Answer, Instance) ),
           class(Result, Other, Returned, Class),
           steady(Group, Result, Back, Returned)
         )),
    ( Returned == [] -> Cause = fails ; Cause = modes_disagree ),
    finding(Group, Result,
            _{ class:Class, kind:modes_disagree, cause:Cause, symptom:calls([Goal, Back]),
               says:"the modes of ~w disagree: ~w ~w, but ~w ~w"
                    -[predicate(PI), shown(Goal), answers(Goal, [Answer]), shown(Back), answers(Back, Returned)] },
            Finding).

% Answer is ground, once the end of a difference list is.
closed(Answer) :-
    (   term_variables(Answer, [End]), occurrences_of_var(End, Answer, 2), arg(_, Answer, Last), Last == End
    ->  End = []
    ;   ground(Answer)
    ).

% A text or a term without a type may come back in a normal form that we would not know for one.
class(Result, Other, Returned, Class) :-
    (   within_types(Result), \+ memberchk(open(_), Other.declared)
    ->  Class = bug
    ;   ( Returned == [] -> true ; maplist(number, Result.input) ),
        Class = hint
    ).

% The inputs that matter in one mode are worth trying in the others.
borrowing(Group, PI, Best, Trials) :-
    findall(Value,
            ( member(Result, Group.results),
              Result.entry.name == Best.entry.name,
              Result.entry.label \== Best.entry.label,
              entry_predicate(Result.entry, PI),
              member(Value, Result.input)
            ),
            Repeated),
    sort(Repeated, Values),
    input_modes(Best.entry, Modes),
    nth1(Position, Modes, Mode),
    nth1(Position, Best.input, _, Others),
    findall(Input, ( member(Value, Values), fits_mode(Mode, Value), nth1(Position, Input, Value, Others) ),
            Inputs),
    convlist(with_input(Best), Inputs, Trials).

with_input(Result, Input, Result.put(input, Input)) :-
    well_formed(Result.entry, Input).

% Back is a call in the mode of Other. It is given all the outputs of Entry, and asks for an input.
turned_round(Other, Entry, Answer, Back) :-
    memberchk(out, Entry.arguments),
    Answer =.. [Name|Values],
    maplist(turned_mode, Entry.arguments, Other.declared, Modes),
    memberchk(out, Modes),
    maplist(argument, Modes, Values, Arguments),
    Back =.. [Name|Arguments].

turned_mode(out, Declared, in(Type)) :-
    ( Declared = in(Type) ; Declared = open(Type) ).
turned_mode(in(_), Declared, Mode) :-
    ( Declared = in(_) -> Mode = Declared ; Mode = out ).

argument(out, _, _).
argument(in(Type), Value, Value) :-
    fits_mode(in(Type), Value).

agrees(_, _, Answer, Instance) :-
    subsumes_term(Instance, Answer),
    !.
agrees(Group, Result, Answer, Instance) :-
    Instance =.. [Name|Values],
    maplist(argument, Result.entry.arguments, Values, Arguments),
    Again =.. [Name|Arguments],
    \+ ( answers(Group, Result, Again, Answers),
         \+ ( member(Other, Answers), same_outputs(Result.entry, Answer, Other) )
       ).

same_outputs(Entry, One, Other) :-
    forall(nth1(Position, Entry.arguments, out), ( arg(Position, One, Value), arg(Position, Other, Value) )).
