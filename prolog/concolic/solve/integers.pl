:- module(concolic_integers,
          [ solve_integers/2            % +Numbers, +Constraints
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(clpfd)).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> Integer constraints, for library(clpfd)

Domains start unbounded, so that a magic number of any size is found by
propagation alone. This file is loaded when it is first needed, because
library(clpfd) takes longer to load than most programs take to cover.
*/

%!  solve_integers(+Numbers, +Constraints) is semidet.
%
%   Bind each Var of number(Var, Kinds, Wish, Home) in Numbers: to Wish if
%   that can be, else to a value near Home.
%
%   @error resource_error(integers) if the search takes too long.

solve_integers(Numbers, Constraints) :-
    maplist(arg(1), Numbers, Vars),
    copy_term_nat(Vars-Constraints, Copies-Copied),
    convlist(formula, Copied, Formulas),
    \+ \+ orderable(Copies, Formulas),
    limited(300 000, maplist(post, Formulas), Posted),
    (   Posted == false
    ->  throw(error(resource_error(integers), _))
    ;   limited(40 000, ( label_near(Numbers, Copies, []), Vars = Copies ), true)
    ->  true
    ;   limited(300 000, ( label_all(Copies, Copied), Vars = Copies ), Labelled),
        (   Labelled == false
        ->  throw(error(resource_error(integers), _))
        ;   true
        )
    ).

% On a large domain, propagation refutes a cycle such as X < Y, Y < X one
% value at a time. If N variables can be ordered at all, 1..N will do.
orderable(Vars, Formulas) :-
    include(between_variables, Formulas, Orders),
    (   Orders = [_, _|_]
    ->  length(Vars, Count),
        Vars ins 1..Count,
        maplist(post, Orders)
    ;   true
    ).

between_variables(Formula) :-
    Formula =.. [Op, A, B],
    var(A), var(B),
    memberchk(Op, [#<, #=<, #>, #>=, #=, #\=]).

limited(Limit, Goal, Finished) :-
    call_with_inference_limit(Goal, Limit, Result),
    !,
    (   Result == inference_limit_exceeded
    ->  Finished = false
    ;   Finished = true
    ).

post(Formula) :-
    (   integer(Formula)
    ->  Formula =:= 1
    ;   call(Formula)
    ).

formula(not([Guard]), Formula) :-
    formula(Guard, Positive),
    Positive =.. [Op, A, B],
    relation(_, Op, Opposite),
    !,
    Formula =.. [Opposite, A, B].
formula(not(Guards), #\ Formula) :-
    maplist(formula, Guards, Formulas),
    foldl(conjoin, Formulas, 1, Formula).
formula(cmp(Op, A, B), Formula) :-
    expression(A, X),
    expression(B, Y),
    relation(Op, Relation, _),
    !,
    Formula =.. [Relation, X, Y].
formula(less(A, B), A #< B) :-
    maplist(integral, [A, B]).
formula(same(A, B), Formula) :-
    (   maplist(integral, [A, B])
    ->  Formula = (A #= B)
    ;   Formula = 0
    ).
formula(type(Test, X), Truth) :-
    integral(X),
    (   call(Test, 0)
    ->  Truth = 1
    ;   Truth = 0
    ).
formula(code(X), Formula) :-
    formula(within(X, [0-0xD7FF, 0xE000-0x10FFFF]), Formula).
formula(within(X, Ranges), X in Domain) :-
    integral(X),
    foldl(add_range, Ranges, 1..0, Domain).
formula(oneof(X, Values), Formula) :-
    findall(N-N, ( member(N, Values), integer(N) ), Ranges),
    formula(within(X, Ranges), Formula).

integral(X) :-
    (   var(X)
    ->  true
    ;   integer(X)
    ).

conjoin(Formula, Formulas, Formula #/\ Formulas).

add_range(Low-High, Domain, Domain \/ Low..High).

relation(=:=, #=, #\=).
relation(=\=, #\=, #=).
relation(<, #<, #>=).
relation(=<, #=<, #>).
relation(>, #>, #=<).
relation(>=, #>=, #<).

expression(E, X), integral(E) => X = E.
expression(E, X), ground(E) => catch(X is E, error(_, _), fail), integer(X).
expression(+A, X) => expression(A, X).
expression(A + 0, X) => expression(A, X).
expression(succ(A), X) => expression(A + 1, X).
expression(A ** B, X) => expression(A ^ B, X).
expression(sign(A), X) => expression(max(-1, min(1, A)), X).
expression(A >> B, X), integer(B) => expression(A div 2^B, X).
expression(A << B, X), integer(B) => expression(A * 2^B, X).
expression(A /\ Mask, X), integer(Mask), Mask > 0, Mask /\ (Mask + 1) =:= 0 =>
    expression(A mod (Mask + 1), X).
expression(E, X), E =.. [Name, A], memberchk(Name, [integer, truncate, floor, ceiling, round]) =>
    expression(A, X).
expression(E, X) =>
    compound_name_arguments(E, Name, Args),
    length(Args, Arity),
    memberchk(Name/Arity, [ (+)/2, (-)/2, (*)/2, (//)/2, (div)/2, (mod)/2, (rem)/2,
                            (^)/2, min/2, max/2, (-)/1, abs/1, (/\)/2, (\/)/2, (xor)/2 ]),
    maplist(expression, Args, Xs),
    compound_name_arguments(X, Name, Xs).

label_near([], [], _).
label_near([number(_, _, Wish, Home)|Numbers], [X|Xs], Taken) :-
    (   integer(X)
    ->  true
    ;   integer(Wish),
        X = Wish
    ;   near_values(X, Home, Near),
        partition(taken(Taken), Near, Used, Unused),
        (   member(X, Unused)
        ;   member(X, Used)
        ;   member(X, [10, -10, 100, -100, 1000, 1 000 000])
        )
    ),
    label_near(Numbers, Xs, [X|Taken]).

taken(Taken, Value) :-
    memberchk(Value, Taken).

% The values of X closest to Home, from above and then from below.
near_values(X, Home, Values) :-
    fd_dom(X, Domain),
    phrase(intervals(Domain), Rising),
    reverse(Rising, Falling),
    findall(V, limit(3, ( member(Interval, Rising), upward(Interval, Home, V) )), Above),
    findall(V, limit(3, ( member(Interval, Falling), downward(Interval, Home, V) )), Below),
    (   Above = [Up|_], Below = [Down|_], Up - Home > 4 * (Home - Down) + 100
    ->  append(Below, Above, Values)
    ;   append(Above, Below, Values)
    ).

intervals(A \/ B) --> !, intervals(A), intervals(B).
intervals(Low..High) --> !, [Low-High].
intervals(N) --> [N-N].

upward(Low-High, Home, Value) :-
    (   Low == inf
    ->  From = Home
    ;   From is max(Low, Home)
    ),
    (   High == sup
    ->  between(From, inf, Value)
    ;   between(From, High, Value)
    ).

downward(Low-High, Home, Value) :-
    (   High == sup
    ->  From is Home - 1
    ;   From is min(High, Home - 1)
    ),
    between(0, 2, Step),
    Value is From - Step,
    (   Low == inf
    ->  true
    ;   Value >= Low
    ).

% A complete search, within bounds that the constants suggest.
label_all(Vars, Constraints) :-
    findall(N, ( sub_term(N, Constraints), integer(N) ), Constants),
    foldl(widen, Constants, 8, Bound),
    Negative is -Bound,
    member(Low, [0, Negative]),
    Vars ins Low..Bound,
    labeling([ff, bisect], Vars).

widen(Constant, Bound0, Bound) :-
    Bound is max(Bound0, 2 * abs(Constant) + 8).
