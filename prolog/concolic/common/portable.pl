:- module(concolic_portable,
          [ portable/2                  % @Term, -Copy
          ]).
:- set_module(base(system)).

/** <module> Terms that mean the same in another process
*/

unfolded_cycle(200).                    % compound terms; enough to tell cycles apart

%!  portable(@Term, -Copy) is det.
%
%   Copy is Term without attributes. A cycle is unfolded a little, and a blob
%   such as a stream becomes '$blob'(Type).

portable(Term, Copy) :-
    copy_term_nat(Term, Plain),
    (   acyclic_term(Plain)
    ->  Finite = Plain
    ;   unfolded_cycle(Size),
        size_abstract_term(Size, finite(Plain), finite(Finite))
    ),
    (   catch(fast_term_serialized(term(Finite), _), error(permission_error(_, _, _), _), fail)
    ->  Copy = Finite
    ;   without_blobs(Finite, Copy)
    ).

without_blobs(Term, Copy), is_dict(Term) =>
    dict_pairs(Term, Tag, Pairs0),
    without_blobs(Pairs0, Pairs),
    dict_pairs(Copy, Tag, Pairs).
without_blobs([Head0|Tail0], Copy) =>
    Copy = [Head|Tail],
    without_blobs(Head0, Head),
    without_blobs(Tail0, Tail).
without_blobs(Term, Copy), compound(Term) =>
    compound_name_arguments(Term, Name0, Arguments0),
    (   foreign_blob(Name0, Name)
    ->  true
    ;   Name = Name0
    ),
    without_blobs(Arguments0, Arguments),
    compound_name_arguments(Copy, Name, Arguments).
without_blobs(Term, Copy), foreign_blob(Term, Type) => Copy = '$blob'(Type).
without_blobs(Term, Copy) => Copy = Term.

foreign_blob(Term, Type) :-
    blob(Term, Type),
    \+ atom(Term),
    Type \== reserved_symbol.
