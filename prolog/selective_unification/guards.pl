:- module(selective_guards,
          [ guarded/3,                  % +Term, -Plain, -Guard
            post_guard/1,               % +Guard
            may_hold/1,                 % @Literal
            typed_variables/2,          % @Literals, -Types
            has_type/3,                 % +Types, +Type, @Term
            is_number/2                 % +Type, @Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(dif), [dif/2]).
:- use_module(library(error), [type_error/2]).
:- use_module(library(lists), [append/3]).
:- use_module(integers, [post_integers/1]).
:- use_module(rationals, [post_rational/1]).
:- use_module(variables).

/** <module> Constraints as plain data

A _guard_ is a list of literals:

  - type(Type, X)
    X is an `integer`, or a `rational`. Each variable of the next two has a type.
  - fd(Goal)
    A goal of library(clpfd).
  - q(Relation)
    A relation of library(clpq).
  - dif(A, B)
  - relation(Comparison)
    A comparison of a guard, until relations.pl has translated it.

Terms with guards have no attributes. So they can be copied and unified freely,
and a term where a number is wanted makes a literal false and raises no error.
*/

%!  guarded(+Term, -Plain, -Guard) is det.
%
%   Plain is a copy of Term without attributes, and Guard says what they said.
%
%   @error type_error(free_of_attvar, Term) for an attribute of another library.

guarded(Term, Plain, Guard) :-
    term_attvars(Term, Vars),
    (   maplist(is_known, Vars),
        copy_term(Term, Copy, Residue),
        copy_term_nat(Copy-Residue, Plain-Goals),  % dif/2 can leave attributes in these
        phrase(foldl(literals, Goals), Literals0)
    ->  foldl(types, Literals0, Types0, []),
        sort(Types0, Types),
        typed_variables(Types, Known),
        foldl(arithmetic(Known), Literals0, Literals, []),
        append(Types, Literals, Guard)
    ;   type_error(free_of_attvar, Term)
    ).

is_known(Var) :-
    get_attrs(Var, Attributes),
    known_attributes(Attributes).

known_attributes([]).
known_attributes(att(Module, Value, Others)) :-
    (   ( Module == dif ; sub_atom(Module, 0, _, _, clpfd) )
    ->  true
    ;   sub_atom(Module, 0, _, _, clpqr_),      % library(clpr) has the same modules
        arg(1, Value, Library),
        Library == clpq
    ),
    known_attributes(Others).

literals(clpfd:Goal) --> !, [fd(Goal)].
literals(_:Goal) --> literals(Goal).
literals(dif(A, B)) --> [dif(A, B)].
literals({Relations}) --> relations(Relations).

relations((A, B)) --> !, relations(A), relations(B).
relations(Relation) --> [q(Relation)].

types(fd(Goal)) --> { term_variables(Goal, Vars) }, foldl(type(integer), Vars).
types(q(Relation)) --> { term_variables(Relation, Vars) }, foldl(type(rational), Vars).
types(dif(_, _)) --> [].

type(Type, Var) --> [type(Type, Var)].

arithmetic(Types, Literal) -->
    (   { Literal = dif(A, B), maplist(has_type(Types, integer), [A, B]) }
    ->  [fd(A #\= B)]
    ;   { Literal = dif(A, B), maplist(has_type(Types, rational), [A, B]) }
    ->  [q(A =\= B)]
    ;   [Literal]
    ).

%!  post_guard(+Guard) is semidet.
%
%   Turns Guard into attributes again.

post_guard(Guard) :-
    maplist(post, Guard).

post(type(_, _)).
post(fd(Goal)) :- post_integers([Goal]).
post(q(Relation)) :- post_rational(Relation).
post(dif(A, B)) :- dif(A, B).

%!  may_hold(@Literal) is semidet.
%
%   Fails if Literal is false at a glance.

may_hold(type(Type, X)) => ( var(X) -> true ; is_number(Type, X) ).
may_hold(dif(A, B)) => A \== B.
may_hold(_) => true.

%!  typed_variables(@Literals, -Types) is det.
%
%   Types is types(Integers, Rationals), the variables that Literals give each
%   type. The integers are not among the rationals.

typed_variables(Literals, types(Integers, Rationals)) :-
    foldl(typed(integer), Literals, Whole, []),
    foldl(typed(rational), Literals, Any, []),
    term_variables(Whole, Integers),
    other_variables(Any, Integers, Rationals).

typed(Type, Literal) -->
    (   { Literal = type(Type, X) }
    ->  [X]
    ;   []
    ).

%!  has_type(+Types, +Type, @Term) is semidet.
%
%   Term is a number of Type, or a variable that Types say will be one.

has_type(Types, Type, Term) :-
    (   nonvar(Term)
    ->  is_number(Type, Term)
    ;   Type == integer
    ->  Types = types(Integers, _),
        occurs_in(Integers, Term)
    ;   occurs_in(Types, Term)
    ).

%!  is_number(+Type, @Term) is semidet.

is_number(integer, Term) :- integer(Term).
is_number(rational, Term) :- rational(Term).
