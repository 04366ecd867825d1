:- module(concolic_guards,
          [ holds/1,                    % +Constraint
            filled/1,                   % @Term
            kind/2,                     % @Term, -Kind
            kind_sample/2,              % ?Kind, ?Term
            var_value/3,                % @Var, +Pairs, -Value
            occurs_in/2                 % @Term, @Var
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).

/** <module> What the constraints on the leaves of an input mean

The solvers only propose values. This module judges them, with the same
built-ins that the program will use.
*/

%!  holds(+Constraint) is semidet.
%
%   Constraint is a guard, or not(Guards) if not all of them may hold.

holds(not(Guards)) :-
    \+ maplist(holds, Guards).
holds(same(X, X)).
holds(type(Test, X)) :-
    call(Test, X).
holds(cmp(Op, A, B)) :-
    catch(call(Op, A, B), error(_, _), fail).
holds(less(A, B)) :-
    A @< B.
holds(within(X, Ranges)) :-
    integer(X),
    member(Low-High, Ranges),
    between(Low, High, X),
    !.
holds(code(X)) :-
    holds(within(X, [0-0xD7FF, 0xE000-0x10FFFF])).
holds(oneof(X, Values)) :-
    memberchk(X, Values).
holds(real(_)).
holds(almost(A, B)) :-
    A \== B,
    unifiable(A, B, _).

%!  filled(@Term) is semidet.
%
%   Term is ground, but for the tags of dicts.

filled(Term), ground(Term) => true.
filled(Term), is_dict(Term) => forall(get_dict(_, Term, Value), filled(Value)).
filled(Term) => compound(Term), forall(arg(_, Term, Argument), filled(Argument)).

%!  kind(@Term, -Kind) is det.
%!  kind_sample(?Kind, ?Term) is nondet.
%
%   The kinds are the classes of terms that no type test splits.

kind(Term, Kind) :-
    (   Term == []
    ->  Kind = nil
    ;   is_dict(Term)
    ->  Kind = dict
    ;   member(Kind, [var, integer, float, atom, string, compound]),
        call(Kind, Term)
    ->  true
    ;   Kind = other
    ).

kind_sample(atom, a).
kind_sample(integer, 1).
kind_sample(nil, []).
kind_sample(compound, f(a)).
kind_sample(float, 1.5).
kind_sample(string, "a").
kind_sample(dict, t{}).
kind_sample(var, _).

%!  var_value(@Var, +Pairs, -Value) is semidet.

var_value(Var, Pairs, Value) :-
    member(Key-Found, Pairs),
    Key == Var,
    !,
    Value = Found.

%!  occurs_in(@Term, @Var) is semidet.

occurs_in(Term, Var) :-
    term_variables(Term, Vars),
    member(Other, Vars),
    Other == Var,
    !.
