:- module(concolic_mutation_operators,
          [ clause_changes/3            % +Ref, -Rule, -Changes
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, select/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../../common/bodies', [subgoals/4]).
:- use_module('../trace/translate', [inlined_constraint/1]).
:- use_module(instrument, [plain_rule/2]).

/** <module> The mutants of a clause: small mistakes that an edit could make

    small([X|_], yes) :- X < 10, !.

could lose a goal or be lost altogether, compare with `=<`, have 11 or another atom,
or have its arguments the other way round. A grammar rule is changed as its author
sees it: a part that is left out consumes nothing.
*/

constants_per_goal(4).                  % more are a table or a message
changes_per_clause(60).

%!  clause_changes(+Ref, -Rule, -Changes) is det.
%
%   Rule is the clause, as for plain_rule/2. Changes has Part-Changed for each change, where Changed
%   shares its variables with Rule. Part is what a test that kills it depends on: `clause`, `cut`,
%   goal(PI), `terminal`, limit(Comparison), `constant` or order(PI).

clause_changes(Ref, Rule, Changes) :-
    plain_rule(Ref, Rule),
    clause_property(Ref, predicate(Owner:_)),
    clause_property(Ref, module(Module)),
    arg(2, Rule, Head),
    (   predicate_property(Owner:Head, non_terminal)
    ->  Context = grammar(Module)
    ;   Context = plain
    ),
    changes_per_clause(Most),
    term_variables(Rule, Variables),
    findall(Variables-(Part-Changed), limit(Most, rule_change(Context, Rule, Part, Changed)), Copies),
    pairs_keys_values(Copies, Shared, Changes),
    maplist(=(Variables), Shared).

rule_change(_, rule(Neck0, Head, _), clause, rule(Neck, Head, fail)) :-
    ( Neck0 == (:-) -> Neck = Neck0 ; Neck = (?=>) ).
rule_change(Context, rule(Neck, Head, Body0), Part, rule(Neck, Head, Body)) :-
    body_change(Context, Body0, Part, Body).
rule_change(Context, rule(Neck, Head0, Body), Part, rule(Neck, Head, Body)) :-
    (   Context == plain
    ->  call_change(0, Head0, Part, Head)
    ;   threaded(Head0, Front, Start, End),
        (   Part = terminal,
            terminal_change(Start, Other),
            threaded(Head, Front, Other, End)
        ;   call_change(2, Head0, Part, Head)
        )
    ).

body_change(Context, Goal0, Part, Goal) :-
    (   var(Goal0)
    ->  Part-Goal = goal(call/1)-true
    ;   Goal0 = Module:Inner0
    ->  Goal = Module:Inner,
        body_change(Context, Inner0, Part, Inner)
    ;   inlined_constraint(Goal0)
    ->  inlined_change(Goal0, Part, Goal)
    ;   subgoals(Goal0, _, Parts, Goal)
    ->  select(part(Old, New, _), Parts, Others),
        maplist(unchanged, Others),
        body_change(Context, Old, Part, New)
    ;   Context = grammar(Module), grammar_goal(Module, Goal0)
    ->  grammar_change(Goal0, Part, Goal)
    ;   Goal0 \== true,
        goal_change(Goal0, Part, Goal)
    ).

unchanged(part(Goal, Goal, _)).

% The last resort of an inlined constraint is the constraint.
inlined_change((_ ; Else), Part, Goal) => inlined_change(Else, Part, Goal).
inlined_change(Constraint, Part, Goal) =>
    (   Part-Goal = goal(constraint)-true
    ;   body_change(plain, Constraint, Part, Goal), Part \= goal(_)
    ).

goal_change(!, Part, Goal) =>
    Part-Goal = cut-true.
goal_change(Goal0, Part, Goal) =>
    (   indicator(0, Goal0, PI), Part-Goal = goal(PI)-true
    ;   limit_change(Goal0, Goal), functor(Goal0, Name, _), Part = limit(Name)
    ;   call_change(0, Goal0, Part, Goal)
    ).

limit_change(A < B, Goal) => member(Goal, [A =< B, A < B - 1]).
limit_change(A > B, Goal) => member(Goal, [A >= B, A > B + 1]).
limit_change(A =< B, Goal) => member(Goal, [A < B, A =< B + 1]).
limit_change(A >= B, Goal) => member(Goal, [A > B, A >= B - 1]).
limit_change(A @< B, Goal) => Goal = (A @=< B).
limit_change(A @> B, Goal) => Goal = (A @>= B).
limit_change(A @=< B, Goal) => Goal = (A @< B).
limit_change(A @>= B, Goal) => Goal = (A @> B).
limit_change(_, _) => fail.

% The last Hidden arguments are those that a grammar rule has added.
call_change(Hidden, Call0, Part, Call) :-
    compound(Call0),
    compound_name_arguments(Call0, Name, All0),
    length(Added, Hidden),
    once(append(Arguments0, Added, All0)),
    (   constants_per_goal(Most),
        limit(Most, ( append(Front, [Old|Back], Arguments0), constant_change(Old, New) )),
        append(Front, [New|Back], Arguments),
        Part = constant
    ;   \+ memberchk(Name, [=, \=, ==, \==, =:=, =\=, =@=, dif, is]),
        append(Front, [A, B|Back], Arguments0),
        A \== B,
        append(Front, [B, A|Back], Arguments),
        indicator(Hidden, Call0, PI),
        Part = order(PI)
    ),
    append(Arguments, Added, All),
    compound_name_arguments(Call, Name, All).

indicator(Hidden, Goal, PI) :-
    functor(Goal, Name, Arity, _),
    Shown is Arity - Hidden,
    ( Hidden =:= 0 -> PI = Name/Shown ; PI = Name//Shown ).

constant_change(Old, New), number(Old) => catch(New is Old + 1, error(_, _), fail).
constant_change(Old, New), atom(Old) => atom_concat(Old, '_', New).
constant_change(Old, New), string(Old) => string_concat(Old, "_", New).
constant_change(Dict0, Dict), is_dict(Dict0) =>
    dict_pairs(Dict0, _, Pairs),
    member(Key-Old, Pairs),
    constant_change(Old, New),
    put_dict(Key, Dict0, New, Dict).
constant_change(Term0, Term), compound(Term0), Term0 \= _:_ =>
    with_argument(Term0, Old, New, Term),
    constant_change(Old, New).
constant_change(_, _) => fail.

with_argument(Term0, Old, New, Term) :-
    compound_name_arguments(Term0, Name, Arguments0),
    append(Front, [Old|Back], Arguments0),
    append(Front, [New|Back], Arguments),
    compound_name_arguments(Term, Name, Arguments).


                 /*******************************
                 *         GRAMMAR RULES        *
                 *******************************/

grammar_goal(_, Left = Right) =>
    var(Left),
    ( var(Right) -> true ; Right = [_|_], \+ is_list(Right) ).
grammar_goal(Module, Goal) =>
    predicate_property(Module:Goal, non_terminal).

grammar_change(Start = List, Part, Goal) =>
    Part-Goal = terminal-(Start = Other),
    terminal_change(List, Other).
grammar_change(Goal0, Part, Goal) =>
    (   threaded(Goal0, _, Start, End),
        indicator(2, Goal0, PI),
        Part-Goal = goal(PI)-(Start = End)
    ;   call_change(2, Goal0, Part, Goal)
    ).

% The terminals are left out, or the first is another.
terminal_change([First|More], Other) =>
    (   open_end(More, Other)
    ;   once(constant_change(First, New)), Other = [New|More]
    ).
terminal_change(_, _) => fail.

open_end([_|More], End) => open_end(More, End).
open_end(Tail, End) => End = Tail.

threaded(Goal, Name-Front, Start, End) :-
    (   var(Goal)
    ->  append(Front, [Start, End], Arguments),
        Goal =.. [Name|Arguments]
    ;   Goal =.. [Name|Arguments],
        once(append(Front, [Start, End], Arguments))
    ).
