% An operator, and terms taken apart with =.. and functor/3.

:- op(700, xfx, ~>).

%!  simplify(+Term, -Simple) is det.

simplify(Term, Simple) :-
    compound(Term),
    !,
    Term =.. [Name|Arguments0],
    maplist(simplify, Arguments0, Arguments),
    Rebuilt =.. [Name|Arguments],
    (   Rebuilt ~> Simple
    ->  true
    ;   Simple = Rebuilt
    ).
simplify(Term, Term).

X + 0 ~> X.
X * 1 ~> X.
X - X ~> 0.
-(-X) ~> X.
Term ~> too_wide(Name) :-
    functor(Term, Name, Arity),
    Arity > 2.
