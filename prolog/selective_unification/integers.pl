:- module(selective_integers,
          [ integer_negation/2,         % +Formulas, -Negation
            post_integers/1,            % +Formulas
            label_near/2,               % +Wishes, :Check
            label_all/2                 % +Vars, :Check
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4, include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(clpfd)).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module(library(solution_sequences), [limit/2]).

/** <module> Solving over the integers, with library(clpfd)

A formula is a goal of library(clpfd), or a truth value. Domains start
unbounded, so that a number of any size is found by propagation alone.

Where no proof of failure is to be had, posting and label_all/2 do not end, so
callers give them a budget.
*/

:- meta_predicate
    label_near(+, 0),
    label_all(+, 0).

near_effort(40 000).                    % Inferences for the values that look best.

%!  integer_negation(+Formulas, -Negation) is det.
%
%   Negation holds if not all of the reifiable Formulas do.

integer_negation([Formula], Negation) :-
    Formula =.. [Relation, A, B],
    opposite(Relation, Opposite),
    !,
    Negation =.. [Opposite, A, B].
integer_negation([], 0).
integer_negation([First|Formulas], #\ All) :-
    foldl(conjoin, Formulas, First, All).

conjoin(Formula, Formulas, Formula #/\ Formulas).

opposite(#=, #\=).
opposite(#\=, #=).
opposite(#<, #>=).
opposite(#=<, #>).
opposite(#>, #=<).
opposite(#>=, #<).

%!  post_integers(+Formulas) is semidet.

post_integers(Formulas) :-
    \+ \+ orderable(Formulas),
    maplist(post, Formulas).

% On a large domain, propagation refutes a cycle such as X < Y, Y < X one
% value at a time. If N variables can be ordered at all, 1..N will do.
orderable(Formulas) :-
    include(between_variables, Formulas, Shared),
    (   Shared = [_, _|_]
    ->  copy_term_nat(Shared, Orders),
        term_variables(Orders, Vars),
        length(Vars, Count),
        Vars ins 1..Count,
        maplist(post, Orders)
    ;   true
    ).

between_variables(Formula) :-
    Formula =.. [Relation, A, B],
    var(A), var(B),
    opposite(Relation, _).

post(Formula) :-
    (   integer(Formula)
    ->  Formula =:= 1
    ;   % A truth value may have become some other integer.
        catch(clpfd:Formula, error(domain_error(clpfd_reifiable_expression, Culprit), Context),
              not_reifiable(Culprit, Context))
    ).

not_reifiable(Culprit, Context) :-
    \+ integer(Culprit),
    throw(error(domain_error(clpfd_reifiable_expression, Culprit), Context)).

%!  label_all(+Vars, :Check) is nondet.
%
%   Binds Vars so that Check holds. Every solution comes, some more than once.

label_all(Vars, Check) :-
    exclude(is_bounded, Vars, Unbounded),
    (   Unbounded == []
    ->  true
    ;   foldl(widen, Vars, 8, Radius),
        window(Radius, Window),
        Unbounded ins Window
    ),
    labeling([ff, bisect], Vars),
    Check.

%!  label_near(+Wishes, :Check) is semidet.
%
%   Binds each Var of wish(Var, Wish, Home) in Wishes to Wish, or to a value
%   near Home, so that Check holds. Its failure proves nothing.

label_near(Wishes, Check) :-
    near_effort(Effort),
    call_with_inference_limit(once(( near(Wishes, []), Check )), Effort, Result),
    Result \== inference_limit_exceeded.

near([], _).
near([wish(X, Wish, Home)|Wishes], Taken) :-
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
    near(Wishes, [X|Taken]).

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

is_bounded(X) :-
    fd_size(X, Size),
    integer(Size).

% The first window takes in the bounds that are known.
widen(X, Radius0, Radius) :-
    fd_inf(X, Low),
    fd_sup(X, High),
    include(integer, [Low, High], Bounds),
    foldl(beyond, Bounds, Radius0, Radius).

beyond(Bound, Radius0, Radius) :-
    Radius is max(Radius0, 2 * abs(Bound) + 8).

window(Radius, 0..Radius).
window(Radius, Low..Radius) :-
    Low is -Radius.
window(Radius, Window) :-
    Wider is 4 * Radius,
    window(Wider, Window).
