:- module(concolic_types,
          [ input_type/2,               % @Written, -Type
            fits_mode/2,                % +Mode, @Term
            has_input_type/2,           % +Type, @Term
            vague_type/1,               % +Type
            type_guards/3               % +Type, ?Term, -Guards
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(guards, [holds/1]).

/** <module> The types that narrow an input

Types are written in the words of must_be/2. Inside, a type is `any`,
list(Type), `pair`, `char`, or leaf(X, Guards): the terms X that pass Guards.
*/

%!  input_type(@Written, -Type) is semidet.
%
%   Fails if Written is not a known type.

input_type(Written, Type) :-
    nonvar(Written),
    (   synonym(Written, Other)
    ->  input_type(Other, Type)
    ;   Written = list(Element)
    ->  input_type(Element, Inner),
        Type = list(Inner)
    ;   memberchk(Written, [any, pair, char])
    ->  Type = Written
    ;   leaf(Written, X, Guards)
    ->  Type = leaf(X, Guards)
    ).

synonym(list, list(any)).
synonym(proper_list, list(any)).
synonym(list_or_partial_list, list(any)).
synonym(list_of(Type), list(Type)).
synonym(codes, list(code)).
synonym(chars, list(char)).
synonym(boolean, oneof([true, false])).
synonym(bool, boolean).
synonym(int, integer).
synonym(symbol, atom).
synonym(constant, atomic).
synonym(text, atom).
synonym(term, any).
synonym(ground, any).
synonym(nonvar, any).
synonym(acyclic, any).

leaf(Test, X, [type(Test, X)]) :-
    memberchk(Test, [ integer, number, float, rational, atom, atomic, string,
                      callable, compound ]).
leaf(nonneg, X, [type(integer, X), cmp(>=, X, 0)]).
leaf(positive_integer, X, [type(integer, X), cmp(>, X, 0)]).
leaf(negative_integer, X, [type(integer, X), cmp(<, X, 0)]).
leaf(code, X, [type(integer, X), code(X)]).
leaf(between(Low, High), X, [type(Test, X), cmp(>=, X, Low)|Upper]) :-
    number(Low),
    (   number(High)
    ->  Upper = [cmp(=<, X, High)]
    ;   memberchk(High, [inf, infinite]),
        Upper = []
    ),
    (   ( float(Low) ; float(High) )
    ->  Test = number
    ;   Test = integer
    ).
leaf(oneof(Values), X, [oneof(X, Values)]) :-
    is_list(Values),
    ground(Values).
leaf(Declared, X, [declared(Declared, X)]) :-
    ground(Declared),
    Declared \= between(_, _),
    Declared \= oneof(_),
    Declared \== var,
    \+ \+ clause(error:has_type(Declared, _), _).

%!  fits_mode(+Mode, @Term) is semidet.
%
%   True if Term may be passed for in(Type) or open(Type).

fits_mode(in(Type), Term) :-
    ground(Term),
    has_input_type(Type, Term).
fits_mode(open(Type), Term) :-
    has_input_type(Type, Term).

%!  has_input_type(+Type, @Term) is semidet.
%
%   True if Term is of Type, as far as it is bound.

has_input_type(_, Term), var(Term) => true.
has_input_type(any, _) => true.
has_input_type(pair, Term) => Term = _-_.
has_input_type(char, Term) => atom(Term), atom_length(Term, 1).
has_input_type(list(_), []) => true.
has_input_type(list(Type), [X|Xs]) =>
    has_input_type(Type, X),
    has_input_type(list(Type), Xs).
has_input_type(list(_), _) => fail.
has_input_type(Type, Term) =>
    type_guards(Type, Term, Guards),
    maplist(holds, Guards).

%!  vague_type(+Type) is semidet.
%
%   True if Type admits any term somewhere, so that a value can be of the
%   type and still be nonsense to the program.

vague_type(Type) :-
    member(Type, [any, pair]).
vague_type(list(Type)) :-
    vague_type(Type).

%!  type_guards(+Type, ?Term, -Guards) is semidet.
%
%   Term is of the leaf Type if Guards hold.

type_guards(leaf(X, Guards0), Term, Guards) :-
    copy_term(X-Guards0, Term-Guards).
