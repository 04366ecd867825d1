:- module(check_clauses_promises,
          [ broken_promise/3            % +Head, +Modes, -Fault
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../selective_unification').
:- use_module(issues).

/** <module> The issues that a declaration makes a fault

A PlDoc line promises less than a mode of clause_issue/2. Its `+` allows variables
inside the argument, and where it names no type, there usually is one all the same.
So each kind of issue has its own reading of the line.
*/

%!  broken_promise(+Head, +Modes, -Fault) is nondet.
%
%   Modes has Arguments-Det for each line of the qualified Head, with arguments such as
%   `+(integer)`. Fault is fault(Clause, Det, Issue), with the reference of the clause to point at.

broken_promise(Module:Head, Modes, fault(Clause, Det, Issue)) :-
    has_fixed_clauses(Module:Head),
    functor(Head, Name, _),
    distinct(Kind, ( fault(Module:Name, Modes, Det, Issue), place(Issue, Kind, Number) )),
    nth_clause(Module:Head, Number, Clause),
    \+ ( Issue = unreachable(_, _), is_defensive(Clause) ).

% The clauses of the others may change, or do not answer one by one.
has_fixed_clauses(Head) :-
    \+ ( member(Property, [dynamic, multifile, tabled, foreign, imported_from(_)]),
         predicate_property(Head, Property)
       ).

fault(Predicate, Modes, Det, missing(Goal)) :-
    member(Written-Det, Modes),
    memberchk(Det, [det, multi]),
    maplist(shape, Written, Arguments),
    issue(Predicate, Arguments, [], missing(Goal)).
fault(Predicate, Modes, _, unreachable(Number, HiddenBy)) :-
    maplist(any_call, Modes, [First|Others]),
    issue(Predicate, First, [], unreachable(Number, HiddenBy)),
    HiddenBy \== [],
    forall(member(Other, Others), issue(Predicate, Other, [], unreachable(Number, _))).
fault(Predicate, Modes, Det, overlap(N, M, Goal)) :-
    member(Written-Det, Modes),
    memberchk(Det, [det, semidet]),
    maplist(example, Written, Arguments),
    issue(Predicate, Arguments, [], overlap(N, M, Goal)).

% One warning is enough for each Kind. It points at the clause with this Number.
place(missing(_), missing, 1).
place(unreachable(Number, _), unreachable(Number), Number).
place(overlap(_, Number, _), overlap(Number), Number).

% A call is missing only if it is so whatever stands where the line names no type.
shape(Written, Argument) :-
    (   is_output(Written)
    ->  Argument = new
    ;   input(Written, Type)
    ->  Argument = shape(Type)
    ;   Argument = shape(any)
    ).

% Fails for `?` and its kin, of which some are usually bound, though the line does not say so.
example(undeclared, ground(any)).       % If a ground call leaves a choice, so do others.
example(Written, new) :- is_output(Written).
example(Written, ground(Type)) :- input(Written, Type).

% Many a last clause is for the calls that its line leaves out. So we trust a line only if it
% promises one answer, and then only that inputs are bound and that numbers are numbers.
any_call(Written-Det, Arguments) :-
    maplist(any_argument(Det), Written, Arguments).

any_argument(Det, Written, Argument) :-
    (   \+ memberchk(Det, [det, semidet])
    ->  Argument = unknown
    ;   is_output(Written)
    ->  Argument = new
    ;   input(Written, Type)
    ->  (   selective_unify(X, [(Y :- \+ number(Y))], [], [X], _, [types([X-Type]), guards(true)])
        ->  Argument = bound
        ;   Argument = ground(Type)
        )
    ;   Argument = unknown
    ).

is_output(Written) :-
    Written =.. [Sign, _],
    memberchk(Sign, [-, --]).

input(Written, Type) :-
    Written =.. [Sign, Name],
    memberchk(Sign, [+, ++]),
    type(Name, Type).

type(Name, Type), \+ ground(Name) => Type = any.
type(bool, Type) => Type = boolean.
type(list, Type) => Type = list(any).
type(list(Name), Type) => Type = list(Element), type(Name, Element).
type(Name, Type) =>
    catch(( ignore(selective_unify(X, [], [], [], _, [types([X-Name])])), Type = Name ),
          error(_, _),
          Type = any).

% A clause that raises an error is there for the calls that break the mode.
is_defensive(Clause) :-
    clause(_, Body, Clause),
    comma_list(Body, Goals),
    member(Goal, Goals),
    callable(Goal),
    functor(Goal, Name, _),
    ( memberchk(Name, [throw, must_be]) ; sub_atom(Name, _, _, 0, '_error') ),
    !.
