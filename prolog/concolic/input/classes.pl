:- module(concolic_classes,
          [ add_evidence/3,             % +Key, ?Children, ?Class
            add_evidence/2,             % +Key, ?Class
            evidence/2,                 % @Class, -Pairs
            has_evidence/2,             % ?Class, ?Key
            list_class/2                % ?Class, ?Element
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3]).

/** <module> Classes of terms that meet in a program

A _class_ is a variable that stands for all the terms that can be in some
places of the program. Its attribute is the evidence of what they are: a list
of Key-Children, where the children are classes too. Unifying two classes joins
their evidence, and unifies the children under each key that both have. The
graph may have cycles: a list is its own tail.
*/

max_evidence(80).                       % more says little, and makes joins slow

attr_unify_hook(Pairs, Class) :-
    var(Class),
    maplist(add_pair(Class), Pairs).

add_pair(Class, Key-Children) :-
    add_evidence(Key, Children, Class).

%!  add_evidence(+Key, ?Children, ?Class) is det.
%!  add_evidence(+Key, ?Class) is det.

add_evidence(Key, Class) :-
    add_evidence(Key, [], Class).

add_evidence(Key, Children, Class) :-
    evidence(Class, Pairs),
    (   memberchk(Key-Known, Pairs)
    ->  Known = Children
    ;   compound(Key), length(Pairs, Count), max_evidence(Max), Count >= Max
    ->  wider(Key, Wider),
        add_evidence(Wider, Class)
    ;   append(Pairs, [Key-Children], More),
        put_attr(Class, concolic_classes, More)
    ).

wider(const(_), Wider) => Wider = atom.
wider(_, Wider) => Wider = any.

%!  evidence(@Class, -Pairs) is det.
%!  has_evidence(@Class, ?Key) is semidet.

evidence(Class, Pairs) :-
    (   get_attr(Class, concolic_classes, Found)
    ->  Pairs = Found
    ;   Pairs = []
    ).

has_evidence(Class, Key) :-
    evidence(Class, Pairs),
    memberchk(Key-_, Pairs).

%!  list_class(?Class, ?Element) is det.
%
%   Class has lists of the class Element.

list_class(Class, Element) :-
    add_evidence(list, [Element], Class).
