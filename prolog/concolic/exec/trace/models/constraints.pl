:- module(concolic_constraint_models, []).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(when), []).
:- use_module(primitives).

/** <module> Models of library(clpfd), library(clpq) and dif/2

A constraint is posted for real. Its model only says, as guards, what it
means: see constrain/5 in locals.pl. The operators of the libraries are not
known here, as they are loaded only if the program loads them.
*/

:- public modelled/2.

modelled(#=(A, B), constrain(clpfd: #=(A, B), [cmp(=:=, A, B)])).
modelled(#\=(A, B), constrain(clpfd: #\=(A, B), [cmp(=\=, A, B)])).
modelled(#<(A, B), constrain(clpfd: #<(A, B), [cmp(<, A, B)])).
modelled(#>(A, B), constrain(clpfd: #>(A, B), [cmp(>, A, B)])).
modelled(#=<(A, B), constrain(clpfd: #=<(A, B), [cmp(=<, A, B)])).
modelled(#>=(A, B), constrain(clpfd: #>=(A, B), [cmp(>=, A, B)])).
modelled(in(X, Domain), constrain(clpfd:in(X, Domain), Guards)) :-
    in_domain(Domain, X, Guards, []).
modelled(ins(Xs, Domain), constrain(clpfd:ins(Xs, Domain), Guards)) :-
    proper_list(Xs),
    foldl(in_domain(Domain), Xs, Guards, []).
modelled(all_different(Xs), constrain(clpfd:all_different(Xs), Guards)) :-
    proper_list(Xs),
    different(Xs, Guards, []).
modelled(all_distinct(Xs), constrain(clpfd:all_distinct(Xs), Guards)) :-
    proper_list(Xs),
    different(Xs, Guards, []).
modelled(sum(Xs, Relation, Total), constrain(clpfd:sum(Xs, Relation, Total), [cmp(Op, Sum, Total)])) :-
    proper_list(Xs),
    nonvar(Relation),
    relation(Relation, Op),
    foldl(add, Xs, 0, Sum).
% What library(clpfd) expands the constraints of a clause to.
modelled(clpfd_equal(A, B), constrain(clpfd:clpfd_equal(A, B), [cmp(=:=, A, B)])).
modelled(clpfd_neq(A, B), constrain(clpfd:clpfd_neq(A, B), [cmp(=\=, A, B)])).
modelled(clpfd_geq(A, B), constrain(clpfd:clpfd_geq(A, B), [cmp(>=, A, B)])).
modelled(clpfd_in(X, Domain), constrain(clpfd:clpfd_in(X, Domain), Guards)) :-
    in_domain(Domain, X, Guards, []).
modelled({Constraints}, constrain(clpq:{Constraints}, Guards)) :-
    linear(Constraints, Guards, []).
modelled(dif(A, B), Body) :-
    (   concrete(?=(A, B))
    ->  Body = (A \== B)
    ;   Body = (when:when(?=(A, B), A \== B), concrete(dif:dif(A, B)))
    ).

relation(#=, =:=).
relation(#\=, =\=).
relation(#<, <).
relation(#>, >).
relation(#=<, =<).
relation(#>=, >=).

add(X, Sum, Sum + X).

in_domain(Domain, X) -->
    { nonvar(Domain) },
    (   { Domain = '..'(Low, High) }
    ->  bound(Low, inf, cmp(>=, X, Low)),
        bound(High, sup, cmp(=<, X, High))
    ;   { fixed(Domain), concrete(phrase(ranges(Domain), Ranges)) },
        [within(X, Ranges)]
    ).

bound(Bound, None, Guard) -->
    (   { fixed(Bound), Bound == None }
    ->  []
    ;   [Guard]
    ).

ranges(Domain) --> { var(Domain) }, !, { fail }.
ranges(A \/ B) --> !, ranges(A), ranges(B).
ranges('..'(Low, High)) --> !, { integer(Low), integer(High) }, [Low-High].
ranges(N) --> { integer(N) }, [N-N].

different([]) --> [].
different([X|Xs]) --> foldl(other_than(X), Xs), different(Xs).

other_than(X, Y) --> [cmp(=\=, X, Y)].

linear(Constraints) -->
    { nonvar(Constraints) },
    (   { Constraints = (A, B) }
    ->  linear(A),
        linear(B)
    ;   { Constraints =.. [Relation, A, B],
          concrete(memberchk(Relation-Op, [ (=)-(=:=), (=:=)-(=:=), (=\=)-(=\=), (<)-(<),
                                            (>)-(>), (=<)-(=<), (>=)-(>=) ]))
        },
        [cmp(Op, A, B)]
    ).
