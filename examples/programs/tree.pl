% `=>` rules and the standard order of terms.

:- module(tree, [insert/3, remove/3]).

%!  insert(+Tree0, +Key, -Tree) is det.

insert(leaf, Key, Tree) =>
    Tree = node(leaf, Key, leaf).
insert(node(Left, Here, Right), Key, Tree), Key @< Here =>
    insert(Left, Key, New),
    Tree = node(New, Here, Right).
insert(node(Left, Here, Right), Key, Tree), Key @> Here =>
    insert(Right, Key, New),
    Tree = node(Left, Here, New).
insert(node(Left, Here, Right), _, Tree) =>
    Tree = node(Left, Here, Right).

%!  remove(+Tree0, +Key, -Tree) is semidet.

remove(node(Left, Here, Right), Key, Tree) :-
    compare(Order, Key, Here),
    remove(Order, Left, Here, Right, Key, Tree).

remove(<, Left, Here, Right, Key, node(New, Here, Right)) :-
    remove(Left, Key, New).
remove(>, Left, Here, Right, Key, node(Left, Here, New)) :-
    remove(Right, Key, New).
remove(=, Left, _, Right, _, Tree) :-
    (   Right == leaf
    ->  Tree = Left
    ;   take_least(Right, Least, Rest),
        Tree = node(Left, Least, Rest)
    ).

take_least(node(leaf, Key, Right), Key, Right) :-
    !.
take_least(node(Left, Key, Right), Least, node(Rest, Key, Right)) :-
    take_least(Left, Least, Rest).
