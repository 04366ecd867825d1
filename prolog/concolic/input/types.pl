:- module(concolic_types,
          [ input_type/2,               % @Written, -Type
            fits_mode/2,                % +Mode, @Term
            has_input_type/2,           % +Type, @Term
            passes_tests/2,             % +Type, @Term
            vague_type/1,               % +Type
            type_guards/3               % +Type, ?Term, -Guards
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../process/isolate', [isolated/5]).
:- use_module(guards, [filled/1]).
:- set_prolog_flag(optimise, true).

/** <module> The types that narrow an input

Types are written in the words of must_be/2. Inside, a type is one of:

  - any, char, code.
  - kind(Test): the terms that pass a type test such as integer/1.
  - range(Test, Low, High): such numbers. A bound may be `none`.
  - oneof(Terms): a variant of one of these.
  - list(Type), term(Name, Types).
  - either(Types): only for the steps of calls.pl.
  - stream: only for a whole argument. usage.pl replaces it.
  - satisfying(Closure): whatever the user's own predicate accepts.
  - tested(Type): stands around a whole type that has such a part. The solver
    does not see those parts. The search steers through them, as each traced
    run starts with passes_tests/2.
*/

test_limits(limits(100 000, 1)).        % a type is no long computation

%!  input_type(@Written, -Type) is semidet.
%
%   Fails if Written is not a type that can be built. It may be qualified with
%   the module of the predicates that it names.

input_type(Qualified, Type) :-
    strip_module(user:Qualified, Module, Written),
    type(Module, Written, Plain),
    \+ ( compound(Plain), has_part(Plain, stream) ),
    (   has_part(Plain, satisfying(_))
    ->  Type = tested(Plain)
    ;   Type = Plain
    ).

has_part(Type, Type).
has_part(list(Type), Part) :- has_part(Type, Part).
has_part(term(_, Types), Part) :- member(Type, Types), has_part(Type, Part).

type(Module, Written, Type) :-
    nonvar(Written),
    (   synonym(Written, Other)
    ->  type(Module, Other, Type)
    ;   known(Written)
    ->  known_type(Written, Module, Type)
    ;   \+ \+ clause(error:has_type(Written, _), _)
    ->  ground(Written),
        \+ memberchk(Written, [var, cyclic, impossible]),
        Type = satisfying(error:has_type(Written))
    ;   compound(Written)
    ->  compound_name_arguments(Written, Name, Arguments),
        maplist(type(Module), Arguments, Types),
        Type = term(Name, Types)
    ;   \+ atom(Written)
    ->  Type = oneof([Written])
    ).

synonym(list, list(any)).
synonym(proper_list, list(any)).
synonym(list_or_partial_list, list(any)).
synonym(list_of(Type), list(Type)).
synonym(codes, list(code)).
synonym(chars, list(char)).
synonym(pair, any-any).
synonym(pair(Key, Value), Key-Value).
synonym(boolean, oneof([true, false])).
synonym(bool, boolean).
synonym(int, integer).
synonym(nonneg, between(0, inf)).
synonym(positive_integer, between(1, inf)).
synonym(symbol, atom).
synonym(constant, atomic).
synonym(text, atom).
synonym(term, any).
synonym(ground, any).
synonym(nonvar, any).
synonym(acyclic, any).

known(Written) :-
    (   kind_test(Written, _)
    ->  true
    ;   memberchk(Written, [ any, char, code, stream, negative_integer, list(_), between(_, _),
                             oneof(_), satisfying(_) ])
    ).

kind_test(dict, is_dict).
kind_test(Test, Test) :-
    memberchk(Test, [integer, number, float, rational, atom, atomic, string, callable, compound]).

known_type(list(Written), Module, Type) =>
    type(Module, Written, Element),
    Type = list(Element).
known_type(negative_integer, _, Type) => Type = range(integer, none, -1).
known_type(between(Low, High), _, Type) =>
    number(Low),
    (   number(High)
    ->  Low =< High,
        Bound = High
    ;   atom(High),
        memberchk(High, [inf, infinite]),
        Bound = none
    ),
    (   ( float(Low) ; float(High) )
    ->  Type = range(number, Low, Bound)
    ;   Type = range(integer, Low, Bound)
    ).
known_type(oneof(Terms), _, Type) =>
    is_list(Terms),
    Terms \== [],
    Type = oneof(Terms).
known_type(satisfying(Written), Module0, Type) =>
    strip_module(Module0:Written, Module, Closure),
    callable(Closure),
    functor(Closure, Name, Given),
    Arity is Given + 1,
    functor(Head, Name, Arity),
    predicate_property(Module:Head, defined),
    Type = satisfying(Module:Closure).
known_type(Written, _, Type), kind_test(Written, Test) => Type = kind(Test).
known_type(Written, _, Type) => Type = Written.

%!  fits_mode(+Mode, @Term) is semidet.
%
%   True if Term may be passed for in(Type) or open(Type).

fits_mode(in(Type), Term) :-
    (   ( filled(Term) ; Type = oneof(_), nonvar(Term) )
    ->  fits(Type, Term)
    ).
fits_mode(open(Type), Term) :-
    fits(Type, Term).

fits(Type, Term) :-
    has_input_type(Type, Term),
    (   Type = tested(_)
    ->  test_limits(Limits),
        Verdict = passed(false),
        isolated(goal(passes_tests(Type, Term)),
                 \+ \+ ( passes_tests(Type, Term), nb_setarg(1, Verdict, true) ), Limits, _, _),
        Verdict == passed(true)
    ;   true
    ).

%!  has_input_type(+Type, @Term) is semidet.
%
%   True if Term is of Type as far as it is bound, leaving the user's own tests
%   aside.

has_input_type(Type, Term) :-
    (   var(Term)
    ->  true
    ;   has_type(Type, Term)
    ).

has_type(any, _).
has_type(char, Term) :- atom(Term), atom_length(Term, 1).
has_type(code, Term) :-                 % but no surrogate
    integer(Term), Term >= 0, Term =< 0x10FFFF, Term >> 11 =\= 0x1B.
has_type(kind(Test), Term) :- call(Test, Term).
has_type(range(Test, Low, High), Term) :-
    call(Test, Term),
    ( Low == none -> true ; Low =< Term ),
    ( High == none -> true ; Term =< High ).
has_type(oneof(Terms), Term) :- member(Listed, Terms), Listed =@= Term, !.
has_type(list(Type), Term) :- elements(Term, Type).
has_type(term(Name, Types), Term) :-
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    maplist(has_input_type, Types, Arguments).
has_type(either(Types), Term) :- member(Type, Types), has_type(Type, Term), !.
has_type(stream, Term) :- is_stream(Term).
has_type(satisfying(_), _).
has_type(tested(Type), Term) :- has_type(Type, Term).

elements([], _).
elements([X|Xs], Type) :-
    has_input_type(Type, X),
    (   var(Xs)
    ->  true
    ;   elements(Xs, Type)
    ).

%!  passes_tests(+Type, @Term) is semidet.
%
%   The user's predicates in Type accept their parts of Term, which has Type.

passes_tests(_, Term), var(Term) => true.
passes_tests(tested(Type), Term) => passes_tests(Type, Term).
passes_tests(satisfying(Closure), Term) => \+ \+ catch(call(Closure, Term), error(_, _), fail).
passes_tests(list(Type), [X|Xs]) => passes_tests(Type, X), passes_tests(list(Type), Xs).
passes_tests(term(_, Types), Term) => Term =.. [_|Arguments], maplist(passes_tests, Types, Arguments).
passes_tests(_, _) => true.

%!  vague_type(+Type) is semidet.
%
%   True if Type admits any term somewhere, so that a value can be of the
%   type and still be nonsense to the program.

vague_type(any) => true.
vague_type(kind(Test)) => memberchk(Test, [callable, compound, is_dict]).
vague_type(list(Type)) => vague_type(Type).
vague_type(tested(Type)) => vague_type(Type).
vague_type(term(_, Types)) => vague_type(either(Types)).
vague_type(either(Types)) => member(Type, Types), vague_type(Type), !.
vague_type(_) => fail.

%!  type_guards(+Type, ?Term, -Guards) is semidet.
%
%   Term is of Type if Guards hold. Fails for a type that has parts.

type_guards(any, _, []).
type_guards(satisfying(_), _, []).
type_guards(char, X, [type(atom, X), char(X)]).
type_guards(code, X, [type(integer, X), code(X)]).
type_guards(kind(Test), X, Guards) :-
    number_guards(Test, X, Guards, []).
type_guards(range(Test, Low, High), X, Guards) :-
    number_guards(Test, X, Guards, Bounds),
    phrase(( bound(>=, X, Low), bound(=<, X, High) ), Bounds).
type_guards(oneof(Terms), X, [oneof(X, Terms)]) :-
    maplist(atomic, Terms).

% Only a number that is declared one is worth a search among the floats.
number_guards(Test, X) -->
    [type(Test, X)],
    (   { Test == number }
    ->  [real(X)]
    ;   []
    ).

bound(Op, X, Bound) -->
    (   { Bound == none }
    ->  []
    ;   [cmp(Op, X, Bound)]
    ).
