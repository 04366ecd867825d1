:- module(concolic_term_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(lists).
:- use_module(primitives).

/** <module> Models of the built-ins that inspect and copy terms
*/

:- public modelled/2.

modelled(A =@= B, A == B) :-
    concrete(ground(A-B)).
modelled(A \=@= B, A \== B) :-
    concrete(ground(A-B)).
modelled(same_term(A, B), A == B) :-
    concrete(( atomic(A) ; atomic(B) )).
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
    partly_modelled(current_op/3),
    ignore(first_member(Names, Name)).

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

% One operator of each priority and type, to steer an input towards.
operator_samples(Wanted, Module, Names) :-
    findall(Priority-Type-Name,
            ( current_op(Priority, Type, Module:Name), \+ Type \= Wanted ),
            Operators),
    msort(Operators, Sorted),
    sort(1, @<, Sorted, Samples),
    findall(Name, member(_-Name, Samples), Names).
