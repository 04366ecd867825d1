:- module(concolic_unseen_calls,
          [ may_call_anything/1,        % +Goal
            expansion_hook/2,           % ?PI, ?Mode
            hook/2                      % +PI, -Triggers
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).

/** <module> Calls that the text of a program does not show

    run(Command, Result) :- atom_concat(do_, Command, Name), call(Name, Result).

No clause names `do_start/1`, and yet `run/2` reaches it. Nor does a clause name `portray/1`,
which print/1 calls. The report must not say of either that no entry reaches it.
*/

%!  may_call_anything(+Goal) is semidet.
%
%   The qualified Goal calls, asserts or loads something that is known only at run time.

may_call_anything(Goal) :-
    once(open_closure(user, 0, Goal)).

open_closure(_, _, Closure), var(Closure) => true.
open_closure(_, Extra, Module:Closure) => ( var(Module) ; open_closure(Module, Extra, Closure) ).
open_closure(Module, _, _ ^ Goal) => open_closure(Module, 0, Goal).
open_closure(Module, _, _ >> Goal) => open_closure(Module, 0, Goal).
open_closure(Module, _, {Goal}) => open_closure(Module, 0, Goal).
open_closure(_, _, Goal), compound(Goal), compound_name_arguments(Goal, '.', [_, Function, _]) =>
    compound(Function),
    \+ ( compound_name_arity(Function, Name, _), memberchk(Name, [get, put]) ).
open_closure(Module, Extra, Closure), atom(Module), callable(Closure) =>
    functor(Closure, Name, Given, _),
    ( Arity = Given ; Extra > 0, Arity is Given + Extra ),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, meta_predicate(Meta)),
    arg(Place, Meta, Spec),
    ( Place =< Given -> arg(Place, Closure, Argument) ; true ),
    open_argument(Spec, Module, Closure, Argument).
open_closure(_, _, _) => fail.

open_argument(Extra, Module, _, Closure), integer(Extra) => open_closure(Module, Extra, Closure).
open_argument(^, Module, _, Goal) => open_closure(Module, 0, Goal).
open_argument(//, Module, _, Body) => open_closure(Module, 2, Body).
open_argument(:, Module, Goal, Argument) =>
    functor(Goal, Name, _, _),
    (   memberchk(Name, [assert, asserta, assertz])
    ->  strip_module(Module:Argument, Home, Clause),
        ( var(Clause) ; Clause = _:_ ; Clause = (_ :- Body), open_closure(Home, 0, Body) )
    ;   memberchk(Name, [format, debug])
    ->  \+ ( compound(Goal), format_text(Goal, Text), \+ sub_string(Text, _, _, _, "@") )
    ;   \+ only_looks(Name)
    ).
open_argument(_, _, _, _) => fail.

format_text(Goal, Text) :-
    compound_name_arity(Goal, _, Arity),
    Place is Arity - 1,
    arg(Place, Goal, Format),
    catch(text_to_string(Format, Text), error(_, _), fail).

only_looks(Name) :-
    memberchk(Name, [ retract, retractall, clause, abolish, dynamic, current_predicate,
                      predicate_property, listing, op, current_op, abolish_table_subgoals ]).

%!  expansion_hook(?PI, ?Mode) is nondet.
%
%   The compiler calls the unqualified PI in that Mode.

expansion_hook(term_expansion/2, term_expansion(+, -)).
expansion_hook(term_expansion/4, term_expansion(+, -, -, -)).
expansion_hook(goal_expansion/2, goal_expansion(+, -)).
expansion_hook(goal_expansion/4, goal_expansion(+, -, -, -)).

%!  hook(+PI, -Triggers) is semidet.
%
%   Prolog itself calls the qualified PI, for a program that calls a predicate named in Triggers.
%   That is `any` if there is no telling.

hook(Module:Name/Arity, Triggers) :-
    (   memberchk(Name/Arity, [attr_unify_hook/2, attribute_goals/3, attr_portray_hook/2])
    ->  Triggers = [put_attr, put_attrs]
    ;   expansion_hook(Name/Arity, _)
    ->  Triggers = [expand_term, expand_goal]
    ;   functor(Head, Name, Arity),
        predicate_property(Module:Head, multifile),
        Module == user
    ->  Triggers = any
    ).
