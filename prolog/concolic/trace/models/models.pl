:- module(concolic_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, max_list/2, member/2, min_list/2, sum_list/2]).
:- use_module(primitives).

/** <module> Built-ins, written in Prolog

The interpreter sees no decisions inside a built-in. So when an argument
depends on the inputs it asks modelled/2 for a goal that has the same
answers, and interprets that. Where modelled/2 fails, which is mostly where
the built-in raises an error, the built-in itself runs.

This is ordinary Prolog, and the tests run it natively against the
built-ins. Only primitives.pl means more to the interpreter than its clauses
say. The built-ins for text are in text_models.pl.
*/

:- public modelled/2.

% Lists
modelled(is_list(L), proper_list(L)).
modelled(memberchk(X, L), Body) :-
    (   fixed(L), concrete(( is_list(L), length(L, N), N =< 16 ))
    ->  Body = listed(L, 1, X)
    ;   Body = first_member(L, X)
    ).
modelled(length(L, N), Body) :-
    (   integer(N), fixed(N), N >= 0, N < 1000, \+ \+ proper_list(L)
    ->  concrete(length(Skeleton, N)),
        Body = (L = Skeleton)
    ;   optional_integer(N),
        skip_list(L, 0, Length, Tail),
        (   Tail == []
        ->  \+ ( integer(N), N < 0 ),
            Body = (N = Length)
        ;   var(Tail), integer(N), N >= 0,
            Body = (Missing is N - Length, Missing >= 0, skeleton(Missing, Tail))
        )
    ).
modelled('$skip_list'(N, L, Tail), (skip_list(L, 0, N0, Tail0), N-Tail = N0-Tail0)) :-
    concrete(acyclic_term(L)).
modelled('$seek_list'(I, L, RestI, Rest), seek_list(I, L, RestI, Rest)) :-
    integer(I), I >= 0, proper_list(L).
% Integers
modelled(between(Low, High, X), Body) :-
    integer(Low),
    (   integer(High)
    ->  true
    ;   fixed(High), ( High == inf ; High == infinite )
    ->  true
    ),
    (   var(X)
    ->  Body = count_up(Low, High, X)
    ;   integer(X),
        Body = (limit(1, Low =< X), ( integer(High) -> limit(2, X =< High) ; true ))
    ).
modelled(succ(X, Y), Body) :-
    (   var(X)
    ->  integer(Y), Y >= 0,
        Body = (Y > 0, X is Y - 1)
    ;   integer(X), X >= 0,
        (   var(Y)
        ->  true
        ;   integer(Y), Y >= 0
        ),
        Body = (Y is X + 1)
    ).
modelled(plus(X, Y, Z), Body) :-
    (   var(X)
    ->  integer(Y), integer(Z), Body = (X is Z - Y)
    ;   var(Y)
    ->  integer(X), integer(Z), Body = (Y is Z - X)
    ;   integer(X), integer(Y), optional_integer(Z), Body = (Z is X + Y)
    ).
modelled(aggregate_all(Spec, Goal, Result), (findall(X, Goal, Xs), Body)) :-
    nonvar(Spec),
    (   Spec = sum(X)
    ->  Body = sum_list(Xs, Result)
    ;   Spec = max(X)
    ->  Body = extreme(max, Xs, Result)
    ;   Spec = min(X)
    ->  Body = extreme(min, Xs, Result)
    ).
% Standard order
modelled(compare(Order, A, B), order(Order, A, B)) :-
    (   var(Order)
    ->  true
    ;   concrete(memberchk(Order, [<, =, >]))
    ).
modelled(sort(L, Sorted), sorted(0, @<, L, Sorted)) :-
    proper_list(L).
modelled(msort(L, Sorted), sorted(0, @=<, L, Sorted)) :-
    proper_list(L).
modelled(keysort(L, Sorted), sorted(1, @=<, L, Sorted)) :-
    proper_list(L),
    pairs(L).
modelled(sort(Key, Order, L, Sorted), sorted(Key, Order, L, Sorted)) :-
    fixed(Key-Order), integer(Key),
    proper_list(L),
    concrete(catch(sort(Key, Order, L, _), error(_, _), fail)).
modelled('$btree_find_node'(Key, Tree, 0x010405, Node, Side), find_node(Key, Tree, Node, Side)) :-
    \+ Tree \= t(_, _, _, _, _).
% Terms
modelled(A =@= B, A == B) :-
    concrete(ground(A-B)).
modelled(A \=@= B, A \== B) :-
    concrete(ground(A-B)).
modelled(subsumes_term(General, Specific), \+ General \= Specific) :-
    concrete(ground(Specific)).
modelled(unify_with_occurs_check(A, B), (A = B, concrete(acyclic_term(A)))) :-
    concrete(acyclic_term(A-B)).
modelled(copy_term(A, B), findall(A, true, [B])).
modelled(copy_term_nat(A, B), findall(A, true, [B])) :-
    concrete(term_attvars(A, [])).
modelled(Term =.. List, Body) :-
    (   nonvar(Term)
    ->  list_start(List),
        Body = decompose(univ, Term, List)
    ;   List = [Name|Args], proper_list(Args),
        (   Args == []
        ->  atomic(Name), Body = (Term = Name)
        ;   atom(Name), Body = compose(univ, compound, List, Term)
        )
    ).
modelled(functor(Term, Name, Arity), Body) :-
    (   var(Term)
    ->  atom(Name), integer(Arity), Arity >= 0,
        Body = (skeleton(Arity, Args), Term =.. [Name|Args])
    ;   fixed(Name-Arity), atom(Name), integer(Arity), Arity >= 0, Arity < 1000
    ->  concrete(functor(Skeleton, Name, Arity)),
        Body = (Term = Skeleton)
    ;   Body = (decompose(univ, Term, [Name|Args]), skip_list(Args, 0, Arity, _))
    ).
modelled(arg(N, Term, Arg), Body) :-
    compound(Term),
    (   fixed(N), concrete(list_up_to(N, Parts, Found))
    ->  Body = (decompose(univ, Term, Parts), Arg = Found)
    ;   optional_integer(N),
        Body = (decompose(univ, Term, [_|Args]), argument(Args, 1, N, Arg))
    ).
modelled(compound_name_arguments(Term, Name, Args), decompose(univ, Term, [Name|Args])) :-
    compound(Term).
modelled(compound_name_arity(Term, Name, Arity), functor(Term, Name, Arity)) :-
    compound(Term).
modelled(current_op(Priority, Type, Module:Name),
         concrete(current_op(Priority, Type, Module:Name))) :-
    atom(Module), nonvar(Name),
    concrete(operator_samples(Type, Module, Names)),
    ignore(first_member(Names, Name)).

seek_list(I, L, RestI, Rest) :-
    (   L = [_|Tail], I > 0
    ->  J is I - 1,
        seek_list(J, Tail, RestI, Rest)
    ;   RestI-Rest = I-L
    ).

first_member(L, X) :-
    (   nonvar(L), L = [First|Rest]
    ->  (   X = First
        ->  true
        ;   first_member(Rest, X)
        )
    ;   L \== [],
        concrete(memberchk(X, L))
    ).

listed([First|Rest], I, X) :-
    (   X = First, case(I)
    ->  true
    ;   J is I + 1,
        listed(Rest, J, X)
    ).

% Parts is an open list with Last at place N, counted from 0.
list_up_to(N, Parts, Last) :-
    integer(N), N > 0, N < 1000,
    length(Front, N),
    append(Front, [Last|_], Parts).

argument([First|Rest], I, N, Arg) :-
    (   N = I,
        Arg = First
    ;   J is I + 1,
        argument(Rest, J, N, Arg)
    ).

at_most(X, High) :-
    (   integer(High)
    ->  X =< High
    ;   true
    ).

count_up(Low, High, X) :-
    at_most(Low, High),
    (   X = Low
    ;   Next is Low + 1,
        count_up(Next, High, X)
    ).

extreme(Which, Xs, Result) :-
    (   Xs = [_|_], \+ ( member(X, Xs), \+ number(X) )
    ->  (   Which == max
        ->  max_list(Xs, Result)
        ;   min_list(Xs, Result)
        )
    ;   Spec =.. [Which, Y],
        concrete(aggregate:aggregate_all(Spec, lists:member(Y, Xs), Result))
    ).

pairs([]).
pairs([Pair|Pairs]) :-
    nonvar(Pair), Pair = _-_,
    pairs(Pairs).

sorted(Key, Order, L, Sorted) :-
    insert_all(L, Key, Order, [], Found),
    Sorted = Found.

insert_all([], _, _, Sorted, Sorted).
insert_all([X|Xs], Key, Order, Sorted0, Sorted) :-
    insert(Sorted0, X, Key, Order, Sorted1),
    insert_all(Xs, Key, Order, Sorted1, Sorted).

insert([], X, _, _, [X]).
insert([Y|Ys], X, Key, Order, Sorted) :-
    sort_key(Key, X, KeyX),
    sort_key(Key, Y, KeyY),
    order(Found, KeyY, KeyX),
    (   memberchk(Order-Found, [(@<)-(=), (@>)-(=)])
    ->  Sorted = [Y|Ys]
    ;   memberchk(Order-Found, [(@<)-(>), (@=<)-(>), (@>)-(<), (@>=)-(<)])
    ->  Sorted = [X, Y|Ys]
    ;   Sorted = [Y|Rest],
        insert(Ys, X, Key, Order, Rest)
    ).

sort_key(Key, X, Part) :-
    (   Key == 0
    ->  Part = X
    ;   arg(Key, X, Part)
    ->  true
    ).

find_node(Key, Tree, Node, Side) :-
    Tree = t(Here, _, _, Left, Right),
    order(Order, Key, Here),
    (   (   Order == (<)
        ->  Next = Left
        ;   Order == (>),
            Next = Right
        ),
        nonvar(Next), Next = t(_, _, _, _, _)
    ->  find_node(Key, Next, Node, Side)
    ;   Node-Side = Tree-Order
    ).

% One operator of each priority and type, to steer an input towards.
operator_samples(Wanted, Module, Names) :-
    findall(Priority-Type-Name,
            ( current_op(Priority, Type, Module:Name), \+ Type \= Wanted ),
            Operators),
    msort(Operators, Sorted),
    sort(1, @<, Sorted, Samples),
    findall(Name, member(_-Name, Samples), Names).
