:- module(concolic_guards,
          [ holds/1,                    % +Constraint
            filled/1,                   % @Term
            is_type_test/1,             % +Constraint
            can_be/3,                   % +Constraints, +Var, @Sample
            has_guard/2,                % +Constraints, @Constraint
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

%!  is_type_test(+Constraint) is semidet.
%!  can_be(+Constraints, +Var, @Sample) is semidet.
%
%   Sample passes the type tests that Constraints make of Var.

is_type_test(type(_, _)).
is_type_test(not([type(_, _)])).

can_be(Constraints, Var, Sample) :-
    \+ ( member(Constraint, Constraints),
         (   Constraint = type(Test, X), X == Var
         ->  \+ call(Test, Sample)
         ;   Constraint = not([type(Test, X)]), X == Var,
             call(Test, Sample)
         )
       ).

%!  has_guard(+Constraints, @Constraint) is semidet.

has_guard(Constraints, Constraint) :-
    member(Other, Constraints),
    Other == Constraint,
    !.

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
