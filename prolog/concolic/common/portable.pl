:- module(concolic_portable,
          [ portable/2,                 % @Term, -Copy
            without_handles/2,          % @Term, -Copy
            serialized/2,               % @Term, -Bytes
            deserialized/2,             % +Bytes, -Term
            factorized/2,               % @Term, -Factors
            unfactorized/2,             % +Factors, -Term
            rewritten/3,                % :Rewrite, @Term, -Copy
            rewrite/3,                  % :Rewrite, @Tree, -Copy
            leaf/2                      % @Term, -Leaf
          ]).
:- set_module(base(system)).

/** <module> Terms that mean the same in another process

A program's term may be cyclic, or share its parts so that sixty cells stand for a tree
of 2^60. All that is here takes time in proportion to the cells.
*/

:- meta_predicate
    rewritten(2, +, -),
    rewrite(2, +, -).

unfolded_cycle(200).                    % compound terms; enough to show a cycle

%!  portable(@Term, -Copy) is det.
%
%   Copy is Term without attributes or handles. A cycle is unfolded a little.

portable(Term, Copy) :-
    copy_term_nat(Term, Plain),
    (   acyclic_term(Plain)
    ->  Finite = Plain
    ;   unfolded_cycle(Size),
        size_abstract_term(Size, finite(Plain), finite(Finite))
    ),
    without_handles(Finite, Copy).

%!  without_handles(@Term, -Copy) is det.
%
%   In Copy, a blob such as a stream has become '$blob'(Type). If there is none, Copy is Term.

without_handles(Term, Copy) :-
    (   catch(fast_term_serialized(term(Term), _), error(permission_error(_, _, _), _), fail)
    ->  Copy = Term
    ;   rewritten(without_handle, Term, Copy)
    ).

without_handle(Term, Copy), compound(Term) =>
    compound_name_arguments(Term, Name, Arguments0),
    handle(Name, Type),
    rewrite(without_handle, Arguments0, Arguments),
    compound_name_arguments(Copy, Type, Arguments).
without_handle(Term, Copy) =>
    handle(Term, Type),
    Copy = '$blob'(Type).

handle(Term, Type) :-
    blob(Term, Type),
    \+ atom(Term),
    Type \== reserved_symbol.

%!  serialized(@Term, -Bytes) is det.
%!  deserialized(+Bytes, -Term) is det.
%
%   As fast_term_serialized/2, for a term that may hold dicts. Its reader walks such a term to sort
%   their keys. It moves a variable that first occurs as a value, but not the references to it, so the
%   variables come first. It also reads the cell after a compound such as f(), so one of ours comes last.

serialized(Term, Bytes) :-
    term_variables(Term, Variables),
    fast_term_serialized(term(Variables, Term, end(0)), Bytes).

deserialized(Bytes, Term) :-
    fast_term_serialized(Whole, Bytes),
    arg(2, Whole, Term).

%!  factorized(@Term, -Factors) is det.
%!  unfactorized(+Factors, -Term) is det.
%
%   Factors is a copy of Term as a finite tree, in which each shared part stands once.
%   term_factorized/3 would take quadratic time on a list of equal elements.

factorized(Term, Factors) :-
    findall(Skeleton-Shared, '$factorize_term'(Term, Skeleton, Shared), [Factors]).

unfactorized(Term-Shared, Term) :-
    bind_all(Shared).

bind_all([]).
bind_all([Part = Part|Shared]) :-
    bind_all(Shared).

%!  rewritten(:Rewrite, @Term, -Copy) is det.
%!  rewrite(:Rewrite, @Tree, -Copy) is det.
%
%   Copy is a copy of Term, with New for each outermost part for which call(Rewrite, Part, New)
%   succeeds. Rewrite sees a variable where Part has a shared argument. To go on inside Part,
%   it calls rewrite/3.

rewritten(Rewrite, Term, Copy) :-
    factorized(Term, Skeleton0-Shared0),
    rewrite(Rewrite, Skeleton0, Skeleton),
    rewrite_shared(Shared0, Rewrite, Shared),
    unfactorized(Skeleton-Shared, Copy).

rewrite_shared([], _, []).
rewrite_shared([Variable = Part0|Shared0], Rewrite, [Variable = Part|Shared]) :-
    rewrite(Rewrite, Part0, Part),
    rewrite_shared(Shared0, Rewrite, Shared).

rewrite(_, Term, Copy), var(Term) => Copy = Term.
rewrite(Rewrite, Term, Copy), call(Rewrite, Term, New) => Copy = New.
rewrite(Rewrite, Term, Copy), is_dict(Term) =>
    dict_pairs(Term, Tag, Pairs0),
    rewrite_values(Pairs0, Rewrite, Pairs),
    dict_pairs(Copy, Tag, Pairs).
rewrite(Rewrite, [Head0|Tail0], Copy) =>
    Copy = [Head|Tail],
    rewrite(Rewrite, Head0, Head),
    rewrite(Rewrite, Tail0, Tail).
rewrite(Rewrite, Term, Copy), compound(Term) =>
    compound_name_arguments(Term, Name, Arguments0),
    rewrite(Rewrite, Arguments0, Arguments),
    compound_name_arguments(Copy, Name, Arguments).
rewrite(_, Term, Copy) => Copy = Term.

rewrite_values([], _, []).
rewrite_values([Key-Value0|Pairs0], Rewrite, [Key-Value|Pairs]) :-
    rewrite(Rewrite, Value0, Value),
    rewrite_values(Pairs0, Rewrite, Pairs).

%!  leaf(@Term, -Leaf) is nondet.
%
%   Leaf is an atomic part of Term.

leaf(Term, Leaf) :-
    factorized(Term, Factors),
    tree_leaf(Factors, Leaf).

tree_leaf([Head|Tail], Leaf) => ( tree_leaf(Head, Leaf) ; tree_leaf(Tail, Leaf) ).
tree_leaf(Term, Leaf), compound(Term) => arg(_, Term, Argument), tree_leaf(Argument, Leaf).
tree_leaf(Term, Leaf) => atomic(Term), Leaf = Term.
