:- module(concolic_types,
          [ input_type/2,               % @Written, -Type
            fits_mode/2,                % +Mode, @Term
            has_input_type/2,           % +Type, @Term
            passes_tests/2,             % +Type, @Term
            vague_type/1,               % +Type
            type_guards//2,             % +Type, ?Term
            solver_types/3,             % +Types, -Expressions, -Definitions
            from_solver/2               % +Value, -Term
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2, same_length/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../process/isolate', [isolated/5]).
:- use_module(guards, [filled/1]).
:- set_prolog_flag(optimise, true).

/** <module> The types that narrow an input

A type is written as for the option types/1 of selective_unify/6: `any`, `atom`, `string`,
`integer`, `float`, `number`, `atomic`, between(Low, High), oneof(Terms) or list(Type).
Words such as `nonneg` are read as short forms of these. An entry can say a little more
than the solver can:

  - constructors(Terms): a type definition without a name. The structure `atom-integer`
    is read as constructors([atom-integer]).
  - oneof(Terms) with variables: a variant of one of these.
  - char, code, callable, compound, dict, rational: the solver gets a wider type, and
    type_guards//2 says the rest.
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
has_part(constructors(Terms), Part) :- field_type(Terms, Type), has_part(Type, Part).

field_type(Constructors, Type) :-
    member(Constructor, Constructors),
    compound(Constructor),
    arg(_, Constructor, Type).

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
        compound_name_arguments(Constructor, Name, Types),
        Type = constructors([Constructor])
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
synonym(negative_integer, between(-inf, -1)).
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
    ;   memberchk(Written, [any, char, code, stream, list(_), between(_, _), oneof(_), satisfying(_)])
    ).

kind_test(dict, is_dict).
kind_test(Test, Test) :-
    memberchk(Test, [integer, number, float, rational, atom, atomic, string, callable, compound]).

known_type(list(Written), Module, Type) =>
    type(Module, Written, Element),
    Type = list(Element).
known_type(between(Low, Written), _, Type) =>
    ( Low == -inf -> true ; number(Low) ),
    ( number(Written) -> High = Written ; ( Written == inf ; Written == infinite ) -> High = inf ),
    Low =< High,
    Type = between(Low, High).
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
known_type(Written, _, Type) => Type = Written.

% As for must_be/2, bounds that are integers ask for an integer.
range_test(Low, High, Test) :-
    (   member(Bound, [Low, High]), number(Bound), \+ integer(Bound)
    ->  Test = number
    ;   Test = integer
    ).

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

has_type(any, _) => true.
has_type(integer, Term) => integer(Term).
has_type(atom, Term) => atom(Term).
has_type(char, Term) => atom(Term), atom_length(Term, 1).
has_type(code, Term) =>                 % but no surrogate
    integer(Term), Term >= 0, Term =< 0x10FFFF, Term >> 11 =\= 0x1B.
has_type(between(Low, High), Term) =>
    ( integer(Term) -> true ; number(Term), range_test(Low, High, number) ),
    ( number(Low) -> Low =< Term ; true ),
    ( number(High) -> Term =< High ; true ).
has_type(oneof(Terms), Term) => member(Listed, Terms), Listed =@= Term, !.
has_type(list(Type), Term) => elements(Term, Type).
has_type(constructors(Terms), Term) =>
    fields(Terms, Term, Types, Arguments),
    maplist(has_input_type, Types, Arguments).
has_type(stream, Term) => is_stream(Term).
has_type(satisfying(_), _) => true.
has_type(tested(Type), Term) => has_type(Type, Term).
has_type(Kind, Term) => kind_test(Kind, Test), !, call(Test, Term).

% Term is made by one of Constructors, which gives its Arguments these Types.
fields(Constructors, Term, Types, Arguments) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        same_length(Arguments, Types),
        compound_name_arguments(Constructor, Name, Types),
        memberchk(Constructor, Constructors)
    ;   memberchk(Term, Constructors),
        Types-Arguments = []-[]
    ).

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
passes_tests(constructors(Constructors), Term) =>
    fields(Constructors, Term, Types, Arguments),
    maplist(passes_tests, Types, Arguments).
passes_tests(_, _) => true.

%!  vague_type(+Type) is semidet.
%
%   True if Type admits any term somewhere, so that a value can be of the
%   type and still be nonsense to the program.

vague_type(Kind), atom(Kind) => memberchk(Kind, [any, callable, compound, dict]).
vague_type(list(Type)) => vague_type(Type).
vague_type(tested(Type)) => vague_type(Type).
vague_type(constructors(Terms)) => field_type(Terms, Type), vague_type(Type), !.
vague_type(_) => fail.


                 /*******************************
                 *        FOR THE SOLVER        *
                 *******************************/

%!  type_guards(+Type, ?Term)// is semidet.
%
%   The guards, as for holds/1, that Type implies for the variables of Term. A variable whose
%   type has one constructor is bound to it. Fails if Term is plainly of another type.

type_guards(Type, Term) -->
    (   { Type = tested(Inner) }
    ->  type_guards(Inner, Term)
    ;   { Type = constructors([Only]), var(Term) }
    ->  { functor(Only, Name, Arity, Kind), functor(Term, Name, Arity, Kind) },
        type_guards(Type, Term)
    ;   { var(Term) }
    ->  leaf_guards(Type, Term)
    ;   { Type = list(Element), Term = [X|Xs] }
    ->  type_guards(Element, X),
        type_guards(Type, Xs)
    ;   { Type = constructors(Terms) }
    ->  { fields(Terms, Term, Types, Arguments) },
        foldl(type_guards, Types, Arguments)
    ;   { Type = oneof(_) -> true ; has_type(Type, Term) }
    ).

leaf_guards(char, X) --> !, [type(atom, X), char(X)].
leaf_guards(code, X) --> !, [type(integer, X), code(X)].
leaf_guards(list(_), X) --> !, [type(is_list, X)].
leaf_guards(constructors(_), X) --> !, [type(nonvar, X)].
leaf_guards(oneof(Terms), X) -->
    !,
    (   { maplist(integer, Terms) }
    ->  [type(integer, X), oneof(X, Terms)]
    ;   { ground(Terms) }
    ->  [oneof(X, Terms)]
    ;   [type(nonvar, X)]
    ).
leaf_guards(between(Low, High), X) -->
    !,
    { range_test(Low, High, Kind) },
    leaf_guards(Kind, X),
    ( { number(Low) } -> [cmp(>=, X, Low)] ; [] ),
    ( { number(High) } -> [cmp(=<, X, High)] ; [] ).
leaf_guards(number, X) --> !, [type(number, X), real(X)].
leaf_guards(Kind, X) --> { kind_test(Kind, Test) }, !, [type(Test, X)].
leaf_guards(_, _) --> [].

%!  solver_types(+Types, -Expressions, -Definitions) is det.
%!  from_solver(+Value, -Term) is det.
%
%   Expressions, under Definitions, are the narrowest types of the solver that hold Types.
%   The solver's oneof/1 has no variables, so a numbered marker stands for each. Term is
%   Value with variables for the markers again.

solver_types(Types, Expressions, Definitions) :-
    foldl(solver_type, Types, Expressions, [], Definitions).

solver_type(list(Type), list(Expression)) --> !, solver_type(Type, Expression).
solver_type(tested(Type), Expression) --> !, solver_type(Type, Expression).
solver_type(constructors(Terms), Name) -->
    !,
    foldl(solver_constructor, Terms, Constructors),
    define(Name, Constructors).
solver_type(oneof(Terms), oneof(Marked)) -->
    !,
    { copy_term(Terms, Marked), numbervars(Marked, 0, _, [functor_name('$concolic_hole')]) }.
solver_type(Type, Expression) -->
    { wider(Type, Wider) -> Expression = Wider ; Expression = Type }.

wider(char, atom).
wider(code, between(0, 0x10FFFF)).
wider(rational, number).
wider(callable, any).
wider(compound, any).
wider(dict, any).
wider(stream, any).
wider(satisfying(_), any).

solver_constructor(Term, Constructor) -->
    (   { compound(Term) }
    ->  { compound_name_arguments(Term, Name, Types) },
        foldl(solver_type, Types, Expressions),
        { compound_name_arguments(Constructor, Name, Expressions) }
    ;   { Constructor = Term }
    ).

define(Name, Constructors, Definitions, [type(Name, Constructors)|Definitions]) :-
    length(Definitions, Count),
    atom_concat(type_, Count, Name).

from_solver(Value, Term) :-
    (   sub_term(Part, Value), subsumes_term('$concolic_hole'(_), Part)
    ->  mapsubterms(marked_variable(_), Value, Term)
    ;   Term = Value
    ).

marked_variable(Vars, Marker, Var) :-
    subsumes_term('$concolic_hole'(_), Marker),
    memberchk(Marker-Var, Vars).
