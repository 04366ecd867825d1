:- module(selective_relations,
          [ with_relations/2,           % +Head0, -Head
            has_relations/1,            % +Head
            passes/1,                   % +Guard
            over_numbers/4,             % +Domain, +Problem, -Translated, -Exact
            has_no_order/1              % +Problem
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(clpfd), [op(_, _, _)]).
:- use_module(library(error), [domain_error/2]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module(library(terms), [mapargs/3]).
:- use_module('../selective_unification', []).
:- use_module(numbers, [some_model/1]).
:- use_module(variables).

/** <module> The comparisons of a guard that the core cannot decide

In `p(X, Y) :- integer(X), X + 1 < Y`, the comparison is a _relation_. It leaves the
head, whose literals get relation(X + 1 < Y) instead.

A relation holds of any numbers, and each constraint library knows only some. So
the problem is translated, first to the integers and then to the reals. Whatever
a translation gives is checked by running the guards. Its failure is a proof only
if it is _exact_: nothing but integers can be compared, and every operation has
its like in library(clpfd).
*/

comparison(<, #<).
comparison(=<, #=<).
comparison(>, #>).
comparison(>=, #>=).
comparison(=:=, #=).
comparison(=\=, #\=).

is_comparison(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Op, 2),
    comparison(Op, _).

%!  with_relations(+Head0, -Head) is det.
%
%   Evaluates the constant expressions in the guard of Head0, and takes out the
%   relations that are left. The integer bounds of their variables go with them.
%
%   @error domain_error(guard, Goal) if Goal has no fixed value, as with random/1.

with_relations(head(Clause, Literals0), Head), subsumes_term((_ :- _), Clause) =>
    Clause = (Pattern :- Guard),
    comma_list(Guard, Written),
    maplist(evaluated, Written, Goals),
    partition(is_relation, Goals, Relations, Others),
    term_variables(Relations, Vars),
    partition(is_bound_of(Vars), Others, Bounds, Tests),
    append(Bounds, Relations, Comparisons),
    foldl(wrapped(number), Vars, Kept, Tests),
    foldl(wrapped(relation), Comparisons, Literals, Literals0),
    comma_list(Rest, Kept),
    Head = head((Pattern :- Rest), Literals).
with_relations(Head0, Head) =>
    Head = Head0.

wrapped(Name, Term) -->
    { Wrapped =.. [Name, Term] },
    [Wrapped].

evaluated(Goal, Evaluated) :-
    (   \+ is_comparison(Goal)
    ->  Evaluated = Goal
    ;   sub_term(Part, Goal),
        member(Varying, [random(_), random_float, random_rational, cputime, realtime]),
        subsumes_term(Varying, Part)
    ->  domain_error(guard, Goal)
    ;   mapargs(value, Goal, Found)
    ->  Evaluated = Found
    ;   Evaluated = fail
    ).

value(Expression, Value), var(Expression) => Value = Expression.
value(Expression, Value), ground(Expression) =>
    \+ string(Expression),
    arithmetic(Value is Expression).
value(Expression, Value) =>
    mapargs(value, Expression, Value).

% An expression without a value is a mismatch.
arithmetic(Goal) :-
    catch(Goal, error(Formal, Context), no_value(Formal, Context)).

no_value(Formal, Context) :-
    Formal = resource_error(_),
    throw(error(Formal, Context)).

is_relation(Goal) :-
    is_comparison(Goal),
    \+ ( is_plain(Goal), arg(_, Goal, Side), number(Side) ).

is_bound_of(Vars, Goal) :-
    is_comparison(Goal),
    forall(arg(_, Goal, Side), ( integer(Side) ; var(Side), occurs_in(Vars, Side) )),
    \+ ground(Goal).

is_plain(Comparison) :-
    forall(arg(_, Comparison, Side), \+ compound(Side)).

%!  has_relations(+Head) is semidet.

has_relations(head(_, Literals)) :-
    memberchk(relation(_), Literals).

%!  passes(+Guard) is semidet.
%
%   Guard, which is ground, holds.

passes((First, Second)) =>
    passes(First),
    passes(Second).
passes(Goal), is_comparison(Goal) =>
    forall(arg(_, Goal, Side), number(Side)),
    call(Goal).
passes(relation(Comparison)) =>         % The tests before it have seen to its variables.
    arithmetic(Comparison).
passes(Goal) =>
    call(Goal).


                 /*******************************
                 *         TRANSLATION          *
                 *******************************/

%!  over_numbers(+Domain, +Problem, -Translated, -Exact) is det.
%
%   Translated has constraints over Domain, `integer` or `rational`, for the
%   relations of Problem. Exact is `true` if it has just the same solutions.

over_numbers(Domain, Problem, problem(Atom, Ground, Guard, Pos, Neg, Options), Exact) :-
    Problem = problem(Atom, Ground, Guard, Pos0, Neg0, Options0),
    maplist(translated(Domain), Pos0, Pos),
    maplist(translated(Domain), Neg0, Neg1),
    append(Pos0, Neg0, Heads),
    (   Domain == rational
    ->  Neg-Options-Exact = Neg1-[any_number(true)|Options0]-false
    ;   findall(Head, ( member(Some, Neg0), other_number(Some, -inf, Head) ), Unwanted),
        append(Neg1, Unwanted, Neg),
        Options = Options0,
        ( maplist(is_exact(Problem), Heads) -> Exact = true ; Exact = false )
    ).

translated(Domain, head(Term, Literals0), head(Term, Literals)) :-
    foldl(literal(Domain), Literals0, Literals, []).

literal(Domain, relation(Comparison)) -->
    !,
    { term_variables(Comparison, Vars) },
    foldl(type(Domain), Vars),
    ( constraint(Domain, Comparison) -> [] ; [] ).
literal(_, Literal) -->
    [Literal].

type(Domain, Var) -->
    [type(Domain, Var)].

constraint(integer, Comparison) -->
    { Comparison =.. [Op, A, B], comparison(Op, Relation) },
    whole(A, X),
    whole(B, Y),
    { Formula =.. [Relation, X, Y] },
    [fd(Formula)].
constraint(rational, Comparison) -->
    { mapargs(rational_expression, Comparison, Relation) },
    [q(Relation)].

% An expression that library(clpfd) evaluates as is/2 does. The list says when it has a value.
whole(X, X) --> { var(X) ; integer(X) }, !.
whole(Power, X ^ N) -->
    { Power = Base ** N ; Power = Base ^ N },
    !,
    { integer(N), N >= 0 },
    whole(Base, X).
whole(Expression, Translated) -->
    { compound(Expression),
      compound_name_arguments(Expression, Op, Args),
      length(Args, Arity),
      memberchk(Op/Arity, [ (+)/2, (-)/2, (-)/1, (*)/2, abs/1, min/2, max/2, (//)/2, (div)/2,
                            (mod)/2, (rem)/2, (/\)/2, (\/)/2, (xor)/2 ])
    },
    foldl(whole, Args, Parts),
    { Translated =.. [Op|Parts] },
    (   { memberchk(Op, [//, div, mod, rem]), Parts = [_, Divisor] }
    ->  [fd(Divisor #\= 0)]
    ;   []
    ).

rational_expression(X, Translated), var(X) => Translated = X.
rational_expression(X, Translated), number(X) => arithmetic(Translated is rationalize(X)).
rational_expression(Expression, Translated) =>
    functor(Expression, Op, Arity),
    memberchk(Op/Arity, [(+)/2, (-)/2, (-)/1, (*)/2, (/)/2, abs/1, min/2, max/2]),
    mapargs(rational_expression, Expression, Translated).

% Head matches where the other would compare a number that is no integer. With `-inf` for
% Least, that leaves out the NaN, which fails a comparison as a term that is no number does.
other_number(head((Pattern :- Tests), Literals), Least, head((Pattern :- Tests, Other), [])) :-
    convlist(relation, Literals, Comparisons),
    term_variables(Comparisons, Vars),
    member(Var, Vars),
    (   Least == none
    ->  Other = (\+ integer(Var))
    ;   Bound is Least,
        Other = (\+ integer(Var), Var >= Bound)
    ).

relation(relation(Comparison), Comparison).

is_exact(problem(Atom, Ground, _, Pos, _, Options), Head) :-
    Head = head(_, Literals),
    forall(member(relation(Comparison), Literals), phrase(constraint(integer, Comparison), _)),
    \+ ( other_number(Head, none, Other),
         maplist(arg(1), [Other|Pos], Terms),
         selective_core:selective_unify(Atom, Terms, [], Ground, _, Options)
       ).


                 /*******************************
                 *            ORDER             *
                 *******************************/

%!  has_no_order(+Problem) is semidet.
%
%   The plain comparisons of Problem, such as `X < Y`, cannot come out as they
%   must, whatever kinds of number there are.

has_no_order(problem(Atom, Ground, _, Pos, Neg, _)) :-
    \+ ( maplist(wanted(Atom-Ground), Pos, Lists),
         append(Lists, Goals),
         include(is_order, Goals, Comparisons),
         foldl(order, Comparisons, Orders, []),
         term_variables(Orders, Vars),
         foldl(type(rational), Vars, Types, []),
         convlist(unwanted(Atom, Vars), Neg, Negations),
         append([Types, Orders, Negations], Literals),
         some_model(Literals)
       ).

wanted(Atom-Ground, Head, Goals) :-
    copy_term(Atom-Ground, Own-Ground),
    parts(Head, Own, Goals, _).

% Any comparison but =\= shows that its sides are not the NaN.
is_order(Goal) :-
    is_comparison(Goal),
    Goal \= (_ =\= _),
    is_plain(Goal).

order(Comparison) -->
    ( constraint(rational, Comparison) -> [] ; [] ).

% A negative that matches unless one of its comparisons fails.
unwanted(Atom, Vars, Head, not(Vars, Guard)) :-
    parts(Head, Pattern, Goals, []),
    subsumes_term(Pattern, Atom),
    Pattern = Atom,
    other_variables(Goals, Vars, []),
    foldl(condition, Goals, Guard, []).

condition(true) --> !.
condition(number(X)) --> { var(X) }, !.
condition(Goal) --> { is_comparison(Goal), is_plain(Goal) }, constraint(rational, Goal).

% A copy of the pattern of Head, the goals of its guard, and its other literals.
parts(Head, Pattern, Goals, Others) :-
    copy_term(Head, head(Term, Literals)),
    ( subsumes_term((_ :- _), Term) -> Term = (Pattern :- Guard) ; Term-Guard = Pattern-true ),
    comma_list(Guard, Tests),
    partition(subsumes_term(relation(_)), Literals, Relations, Others),
    maplist(relation, Relations, Comparisons),
    append(Tests, Comparisons, Goals).
