:- module(concolic_reals,
          [ solve_reals/2               % +Numbers, +Constraints
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(clpq), [{}/1, inf/2, sup/2]).
:- use_module(library(lists), [member/2, reverse/2, same_length/2]).

/** <module> Constraints with floats, for library(clpq)

The linear constraints are solved over the rationals. Rounding a solution to
floats can break it, and then the next candidate is tried.
*/

%!  solve_reals(+Numbers, +Constraints) is semidet.
%
%   As solve_integers/2. A number stays an integer where its kinds and the
%   constraints allow.
%
%   @error resource_error(reals) if the search takes too long.

solve_reals(Numbers, Constraints) :-
    maplist(arg(1), Numbers, Vars),
    copy_term_nat(Vars-Constraints, Copies-Copied),
    convlist(formula, Copied, Formulas),
    call_with_inference_limit(( maplist(post, Formulas),
                                pick_all(Numbers, Copies, Values),
                                Vars = Values
                              ), 300 000, Result),
    !,
    (   Result == inference_limit_exceeded
    ->  throw(error(resource_error(reals), _))
    ;   true
    ).

post(Formula) :-
    {Formula}.

formula(not([Guard]), Formula) :-
    formula(Guard, Positive),
    Positive =.. [Op, A, B],
    memberchk(Op-Opposite, [ (=:=)-(=\=), (=\=)-(=:=), (<)-(>=), (>=)-(<),
                             (>)-(=<), (=<)-(>) ]),
    Formula =.. [Opposite, A, B].
formula(less(A, B), Formula) :-
    formula(cmp(<, A, B), Formula).
formula(cmp(Op, A, B), Formula) :-
    expression(A, X),
    expression(B, Y),
    Formula =.. [Op, X, Y].

expression(E, X), var(E) => X = E.
expression(E, X), ground(E) => catch(X is rationalize(E), error(_, _), fail).
expression(float(A), X) => expression(A, X).
expression(E, X) =>
    compound_name_arguments(E, Name, Args),
    memberchk(Name, [+, -, *, /, abs, min, max]),
    maplist(expression, Args, Xs),
    compound_name_arguments(X, Name, Xs).

% A product becomes linear once one factor is known, so the order matters.
pick_all(Numbers, Xs, Values) :-
    same_length(Numbers, Values),
    (   maplist(pick, Numbers, Xs, Values)
    ;   Numbers = [_, _|_],
        maplist(reverse, [Numbers, Xs, Values], [Numbers1, Xs1, Values1]),
        maplist(pick, Numbers1, Xs1, Values1)
    ).

pick(number(_, Kinds, Wish, _), X, Value) :-
    (   var(X)
    ->  findall(Candidate, candidate(X, Wish, Candidate), Candidates),
        (   member(Exact, Candidates), integer(Exact)
        ;   member(Exact, Candidates), \+ integer(Exact)
        ),
        catch({X =:= Exact}, error(evaluation_error(_), _), fail)
    ;   Exact = X
    ),
    (   integer(Exact), memberchk(integer, Kinds)
    ->  Value = Exact
    ;   memberchk(float, Kinds),
        Value is float(Exact)
    ).

candidate(_, Wish, Exact) :-
    Exact is rationalize(Wish).
candidate(X, _, Exact) :-
    inf(X, Low),
    (   Exact is floor(Low) + 1
    ;   sup(X, High),
        Exact is (Low + High) rdiv 2
    ;   Exact = Low
    ).
candidate(X, _, Exact) :-
    sup(X, High),
    Exact is ceiling(High) - 1.
candidate(_, _, Exact) :-
    member(Exact, [0, 1, -1, 2, 10, -10, 100, -100, 1000, 1r2]).
