:- module(mutants, [file_mutants/2, edited/3]).

/** <module> Every small change to a program

Each mutant changes one clause in one way: a comparison to its neighbour or its
opposite, a constant to another, two adjacent arguments swapped, or a goal, a cut or
the whole clause dropped. The choice is mechanical and exhaustive.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(prolog_source)).
:- use_module(library(yall)).

%!  file_mutants(+File, -Mutants) is det.
%
%   Mutants is a list of mutant(Predicate, Nth, Change, Edit). Edit changes the Nth
%   clause of Predicate as the string Change says. A change that fits a clause
%   more than once is numbered from its second use on.

file_mutants(File, Mutants) :-
    setup_call_cleanup(prolog_open_source(File, In),
                       ( set_stream(In, encoding(utf8)), read_clauses(In, Clauses) ),
                       prolog_close_source(In)),
    findall(Mutant, mutant(Clauses, Mutant), Mutants).

%!  edited(+Source, +Edit, -Text) is det.

edited(Source, edit(From-To, Replacement), Text) :-
    sub_string(Source, 0, From, _, Before),
    sub_string(Source, To, _, 0, After),
    atomics_to_string([Before, Replacement, After], Text).

read_clauses(In, Clauses) :-
    prolog_read_source_term(In, Term, _, [variable_names(Names), term_position(Position)]),
    (   Term == end_of_file
    ->  Clauses = []
    ;   Term = (:- _)
    ->  read_clauses(In, Clauses)
    ;   stream_position_data(char_count, Position, From),
        character_count(In, To),
        clause_predicate(Term, Predicate),
        Clauses = [Predicate-clause(Term, Names, From-To)|Rest],
        read_clauses(In, Rest)
    ).

clause_predicate((Head --> _), Predicate) =>
    head_name_arity(Head, Name, Arity),
    Predicate = Name//Arity.
clause_predicate(Clause, Predicate) =>
    (   rule_parts(Clause, _, Head, _)
    ->  true
    ;   Head = Clause
    ),
    head_name_arity(Head, Name, Arity),
    Predicate = Name/Arity.

head_name_arity((Head, _), Name, Arity) => functor(Head, Name, Arity).
head_name_arity(Head, Name, Arity) => functor(Head, Name, Arity).

rule_parts(Clause, Neck, Head, Body) :-
    Clause =.. [Neck, Head, Body],
    memberchk(Neck, [:-, -->, =>]).

mutant(Clauses, mutant(Predicate, Nth, Change, edit(Place, Replacement))) :-
    bagof(Clause, member(Predicate-Clause, Clauses), Siblings),
    nth1(Nth, Siblings, clause(Term, Names, Place)),
    (   Siblings = [_, _|_],
        Change = "drop the clause",
        Replacement = ""
    ;   findall(Words-Written, written_change(Term, Names, Words, Written), Changes),
        numbered(Changes, Change, Replacement)
    ).

% The mutant is written without operators, which the reader of it may not share.
written_change(Term, Names, Words, Written) :-
    clause_change(Term, Mutated, Format-Arguments),
    Mutated \=@= Term,
    format(string(Written), "~W .",
           [Mutated, [quoted(true), ignore_ops(true), variable_names(Names)]]),
    maplist([Name='$VAR'(Name)]>>true, Names),
    term_variables(Term, Anonymous),
    maplist(=('$VAR'('_')), Anonymous),
    format(string(Words), Format, Arguments).

numbered(Changes, Change, Replacement) :-
    append(Earlier, [Words-Replacement|_], Changes),
    findall(x, member(Words-_, [Words-_|Earlier]), Uses),
    length(Uses, Use),
    (   Use =:= 1
    ->  Change = Words
    ;   format(string(Change), "~w (~d)", [Words, Use])
    ).


                 /*******************************
                 *         THE CHANGES          *
                 *******************************/

% Each relates a term, its mutant, and a Format-Arguments that describes the change.

clause_change(Clause, Mutated, Change) :-
    (   rule_parts(Clause, Neck, Head0, Body0)
    ->  (   head_change(Neck, Head0, Head, Change),
            Body = Body0
        ;   body_change(Neck, Body0, Body, Change),
            Head = Head0
        ),
        Mutated =.. [Neck, Head, Body]
    ;   call_change(Clause, Mutated, Change)
    ).

head_change(Neck, (Head0, Guard0), Mutated, Change) =>
    Mutated = (Head, Guard),
    (   call_change(Head0, Head, Change),
        Guard = Guard0
    ;   body_change(Neck, Guard0, Guard, Change),
        Head = Head0
    ).
head_change(_, Head0, Head, Change) =>
    call_change(Head0, Head, Change).

body_change(Neck, Goal0, Goal, Change) :-
    (   goal_arguments(Neck, Goal0, Positions, Inner)
    ->  change_argument(Goal0, Goal, Position, Old, New),
        (   memberchk(Position, Positions)
        ->  body_change(Inner, Old, New, Change)
        ;   constant_change(Old, New, Change)
        )
    ;   no_goal(Neck, Goal),
        Change = "drop ~p"-[Goal0]
    ;   nonvar(Goal0),
        goal_change(Goal0, Goal, Change)
    ).

no_goal(-->, Goal) => Goal = [].
no_goal(_, Goal) => Goal = true.

% The arguments of Goal at Positions are bodies, of a clause with the neck Inner.
goal_arguments(Neck, Goal, Positions, Inner) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    control(Name/Arity, Positions),
    (   Name == {}
    ->  Inner = (:-)
    ;   Inner = Neck
    ).

control((',')/2, [1, 2]).
control((;)/2, [1, 2]).
control((->)/2, [1, 2]).
control((*->)/2, [1, 2]).
control((\+)/1, [1]).
control({}/1, [1]).
control(once/1, [1]).
control(forall/2, [1, 2]).
control(catch/3, [1, 3]).
control(findall/3, [2]).
control(bagof/3, [2]).
control(setof/3, [2]).
control((^)/2, [2]).

goal_change(Goal0, Goal, "~w for ~p"-[New, Goal0]) :-
    Goal0 =.. [Old, Left, Right],
    comparison(Old, Others),
    member(New, Others),
    Goal =.. [New, Left, Right].
goal_change(Goal0, Goal, Change) :-
    (   is_list(Goal0)                  % The terminals of a grammar rule.
    ;   string(Goal0)
    ),
    !,
    constant_change(Goal0, Goal, Change).
goal_change(Goal0, Goal, Change) :-
    call_change(Goal0, Goal, Change).

comparison(<, [=<, >=]).
comparison(=<, [<, >]).
comparison(>, [>=, =<]).
comparison(>=, [>, <]).
comparison(@<, [@=<, @>=]).
comparison(@=<, [@<, @>]).
comparison(@>, [@>=, @=<]).
comparison(@>=, [@>, @<]).
comparison(=:=, [=\=]).
comparison(=\=, [=:=]).
comparison(==, [\==]).
comparison(\==, [==]).
comparison(=, [\=]).
comparison(\=, [=]).

call_change(Call0, Call, "swap arguments ~d and ~d of ~p"-[I, J, Call0]) :-
    Call0 =.. [Name|Arguments0],
    \+ memberchk(Name, [=, \=, ==, \==, =:=, =\=, dif]),        % These are symmetric.
    append(Before, [A, B|After], Arguments0),
    append(Before, [B, A|After], Arguments),
    Call =.. [Name|Arguments],
    length([A|Before], I),
    J is I + 1.
call_change(Call0, Call, Change) :-
    change_argument(Call0, Call, _, Old, New),
    constant_change(Old, New, Change).

constant_change(Term0, Term, Change) :-
    (   other_constant(Term0, Term)
    ->  Change = "~q for ~q"-[Term, Term0]
    ;   change_argument(Term0, Term, _, Old, New),
        constant_change(Old, New, Change)
    ).

other_constant(Old, New) :- number(Old), New is Old + 1.
other_constant(Old, New) :- atom(Old), ( Old == x -> New = y ; New = x ).
other_constant(Old, New) :- string(Old), ( Old == "x" -> New = "y" ; New = "x" ).

% Term is Term0 with New for its argument Old.
change_argument(Term0, Term, Position, Old, New) :-
    compound(Term0),
    compound_name_arguments(Term0, Name, Arguments0),
    nth1(Position, Arguments0, Old, Rest),
    nth1(Position, Arguments, New, Rest),
    compound_name_arguments(Term, Name, Arguments).
