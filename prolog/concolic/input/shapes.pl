:- module(concolic_shapes,
          [ shape/3,                    % +Places, -Roots, -Nodes
            joined_shapes/4,            % +Nodes0, +More, -Offset, -Nodes
            well_formed/2,              % +Entry, @Input
            oddities/3,                 % +Entry, @Input, -Count
            odd/3,                      % +Nodes, +Node, @Term
            at_work/4,                  % +Entry, @Input, +Notes, -How
            holds_codes/2,              % +Entry, +Likely
            input_roots/3,              % +Entry, -Roots, -Nodes
            node_parts/5                % +Nodes, +Node, +Term, -Rebuilt, -Parts
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply),
              [ convlist/3, foldl/5, include/3, maplist/2, maplist/3, maplist/4, maplist/5,
                partition/4 ]).
:- use_module(library(lists),
              [append/2, append/3, is_set/1, last/2, member/2, nth1/3, nth1/4, selectchk/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(calls, [input_nodes/2]).
:- use_module(classes).
:- use_module(types, [has_input_type/2, vague_type/1]).
:- use_module(worlds, [input_world/4]).

/** <module> The shape of an input

A _shape_ is the declared type of an input, made narrower wherever that says
`any` by what the program does with the input. It is a guess, so it rules
nothing out: it fills in what a path leaves open, and an input that is not
well-formed becomes a test only for coverage that no other gives.

A shape is a graph in a plain term. Node N is argument N of Nodes, and is a
list of alternatives, the most typical first:

  - term(Name, Nodes), list(Node), const(Atom).
  - ordset(Node): a list that strictly ascends, by its keys if it has pairs.
  - dict(Pairs): a dict, with the nodes of the keys that are asked for.
  - number, float, code, char, atom, text, string.
  - goal(Arity), grammar: a closure.
  - typed(Type): all of a declared type that has no parts.
  - any(Kind): any term. A new one is of Kind, `atom` or `number`.
*/

max_nodes(48).                          % a shape travels with every case
max_borrowed(8).                        % alternatives; more means that all has been joined

%!  shape(+Places, -Roots, -Nodes) is det.
%
%   Places is a list of Type-Class, and Roots has the node of each. A Class here
%   is Own/Shared, from the two readings of flow.pl.

shape(Places, Roots, Nodes) :-
    findall(Roots0-Nodes0,
            ( foldl(node_number, Places, Roots0, queue(1, Queue), State),
              nodes(Queue, State, List),
              inhabited([[any(atom)]|List], Inhabited),
              compound_name_arguments(Nodes0, nodes, Inhabited)
            ),
            [Roots-Nodes]).

%!  joined_shapes(+Nodes0, +More, -Offset, -Nodes) is det.
%
%   Nodes has Nodes0, and then the nodes of More, whose numbers have grown by Offset.

joined_shapes(Nodes0, More, Offset, Nodes) :-
    Nodes0 =.. [nodes|First],
    More =.. [nodes|Second],
    length(First, Offset),
    maplist(maplist(shifted(Offset)), Second, Shifted),
    append(First, Shifted, All),
    Nodes =.. [nodes|All].

shifted(Offset, Alternative0, Alternative) :-
    (   children(Alternative0, Nodes0, Alternative, Nodes)
    ->  maplist(plus(Offset), Nodes0, Nodes)
    ;   Alternative = Alternative0
    ).

% A program may show no more of a term than that it can hold another of its kind. No term
% would have that shape, so the deepest node without one takes any.
inhabited(Nodes0, Nodes) :-
    findall(Node-Alternatives, nth1(Node, Nodes0, Alternatives), Pairs),
    without_terms(Pairs, Empty),
    (   last(Empty, Node-Alternatives)
    ->  nth1(Node, Nodes0, _, Others),
        nth1(Node, Nodes1, [any(atom)|Alternatives], Others),
        inhabited(Nodes1, Nodes)
    ;   Nodes = Nodes0
    ).

without_terms(Pairs0, Pairs) :-
    include(needs_one_of(Pairs0), Pairs0, Pairs1),
    ( Pairs1 == Pairs0 -> Pairs = Pairs0 ; without_terms(Pairs1, Pairs) ).

needs_one_of(Pairs, _-Alternatives) :-
    forall(member(Alternative, Alternatives),
           ( Alternative = term(_, Children), member(Child, Children), memberchk(Child-_, Pairs) )).

% Node 1 is any term. The others are numbered breadth first, so that the limit
% cuts off what lies deepest. A class remembers its number.
node_number(Type-Class0, Node, queue(Last, Tail0), State) :-
    telling(Class0, Class),
    Class = Own/_,
    (   Type == any, get_attr(Own, concolic_shapes, Known)
    ->  Node = Known,
        State = queue(Last, Tail0)
    ;   Type == any, ( evidence(Own, []) ; max_nodes(Max), Last >= Max )
    ->  Node = 1,
        State = queue(Last, Tail0)
    ;   Node is Last + 1,
        (   Type == any
        ->  put_attr(Own, concolic_shapes, Node)
        ;   true
        ),
        Tail0 = [Type-Class|Tail],
        State = queue(Node, Tail)
    ).

% Where a predicate asks nothing of a term, the rest of the program decides. If
% that has mixed numbers with other terms, a number is the safe choice.
telling(Own/Shared, Class) :-
    evidence(Shared, Pairs),
    (   \+ says_nothing(Own), Own \== Shared
    ->  Class = Own/Shared
    ;   has_evidence(Shared, number), has_evidence(Shared, term(_, _)), Own \== Shared
    ->  add_evidence(number, Number),
        Class = Number/Number
    ;   length(Pairs, Count), max_borrowed(Max), Count > Max
    ->  (   Own \== Shared, has_evidence(Own, compared)
        ->  Class = Own/Own
        ;   Class = _/_
        )
    ;   Class = Shared/Shared
    ).

says_nothing(Class) :-
    evidence(Class, Pairs),
    forall(member(Key-_, Pairs), memberchk(Key, [all_but(_), compared])).

nodes(Queue, _, []) :-
    var(Queue),
    !.
nodes([Type-Class|Queue], State0, [Alternatives|Nodes]) :-
    alternatives(Type, Class, Open),
    foldl(numbered, Open, Alternatives, State0, State),
    nodes(Queue, State, Nodes).

numbered(Open, Alternative) -->
    (   { children(Open, Places, Alternative, Nodes) }
    ->  foldl(node_number, Places, Nodes)
    ;   { Alternative = Open }
    ).

children(term(Name, Places), Places, term(Name, Nodes), Nodes).
children(list(Place), [Place], list(Node), [Node]).
children(ordset(Place), [Place], ordset(Node), [Node]).
children(dict(Open), Places, dict(Pairs), Nodes) :-
    pairs_keys_values(Open, Keys, Places),
    pairs_keys_values(Pairs, Keys, Nodes).

% Each child is still a Type-Class.
alternatives(tested(Type), Class, Alternatives) => alternatives(Type, Class, Alternatives).
alternatives(constructors(Terms), Class, Alternatives) =>
    maplist(constructor_alternative(Class), Terms, Alternatives).
alternatives(list(Type), Class, Alternatives) =>
    Alternatives = [List],
    list_alternative(Class, Type, List).
alternatives(Type, Class, Alternatives), ( vague_type(Type) ; Type = satisfying(_) ) =>
    inferred(Class, Alternatives).
alternatives(Type, _, Alternatives) => Alternatives = [typed(Type)].

constructor_alternative(Class, Constructor, Alternative) :-
    (   compound(Constructor)
    ->  compound_name_arguments(Constructor, Name, Types),
        length(Types, Arity),
        child_classes(Class, term(Name, Arity), Arity, Fields),
        pairs_keys_values(Places, Types, Fields),
        Alternative = term(Name, Places)
    ;   Alternative = typed(oneof([Constructor]))
    ).

child_classes(Own/Shared, Key, Count, Classes) :-
    maplist(children_under(Key, Count), [Own, Shared], [Owns, Shareds]),
    maplist(both, Owns, Shareds, Classes).

children_under(Key, Count, Class, Children) :-
    length(Children, Count),
    evidence(Class, Pairs),
    ignore(memberchk(Key-Children, Pairs)).

both(Own, Shared, Own/Shared).

either_has(Own/Shared, Key) :-
    once(( has_evidence(Own, Key) ; has_evidence(Shared, Key) )).

list_alternative(Class, Type, List) :-
    child_classes(Class, list, 1, [Element]),
    (   either_has(Class, ordered)
    ->  List = ordset(Type-Element)
    ;   List = list(Type-Element)
    ).

% One atom alone is more likely a default than all that there can be.
inferred(Class, Alternatives) :-
    Class = Own/_,
    evidence(Own, Pairs),
    convlist(alternative(Class), Pairs, Found),
    partition(is_rare, Found, Rare, Usual),
    (   either_has(Class, compared)
    ->  Any = any(number)
    ;   Any = any(atom)
    ),
    (   Usual == [], ( Rare == [] ; Rare = [const(_)] )
    ->  Alternatives = [Any]
    ;   is_open(Pairs)
    ->  append([Usual, [Any], Rare], Alternatives)
    ;   append(Usual, Rare, Alternatives)
    ).

is_rare(const(_)).
is_rare(dict(_)).

alternative(Class, Key-_, Alternative) :-
    once(key_alternative(Key, Class, Alternative)).

key_alternative(term(Name, Arity), Class, term(Name, Places)) :-
    child_classes(Class, term(Name, Arity), Arity, Fields),
    maplist(any_place, Fields, Places).
key_alternative(list, Class, List) :-
    list_alternative(Class, any, List).
key_alternative(nil, Class, List) :-
    Class = Own/_,
    \+ has_evidence(Own, list),
    \+ either_has(Class, compared),
    list_alternative(Class, any, List).
key_alternative(dict, Class, dict(Places)) :-
    Class = Own/_,
    evidence(Own, Pairs),
    convlist(key_place(Class), Pairs, Places).
key_alternative(number, Own/_, Kind) :-
    \+ has_evidence(Own, code),
    (   has_evidence(Own, printable)
    ->  Kind = code
    ;   Kind = number
    ).
key_alternative(output_stream, _, typed(oneof([current_output]))).
key_alternative(just(Value), _, typed(oneof([Value]))).
key_alternative(Key, _, Key) :-
    memberchk(Key, [const(_), goal(_), grammar, float, code, char, atom, text, string]).

any_place(Class, any-Class).

key_place(Class, key(Key)-_, Key-(any-Value)) :-
    child_classes(Class, key(Key), 1, [Value]).

% A clause takes whatever those before it do not, and they take all that is known.
is_open(Pairs) :-
    (   ( memberchk(any-_, Pairs) ; memberchk(indexed-_, Pairs) )
    ->  true
    ;   member(all_but(Taken)-_, Pairs),
        forall(( member(Key-_, Pairs), memberchk(Key, [nil, list, term(_, _), const(_)]) ),
               memberchk(Key, Taken)),
        \+ ( memberchk(list, Taken), \+ memberchk(nil, Taken) )
    ->  true
    ).


                 /*******************************
                 *        TERMS OF A SHAPE      *
                 *******************************/

%!  input_roots(+Entry, -Roots, -Nodes) is semidet.
%
%   Roots has the node of each input. Fails if Entry has no shape.

input_roots(Entry, Roots, Nodes) :-
    get_dict(shape, Entry, Nodes),
    input_nodes(Entry, Roots).

%!  well_formed(+Entry, @Input) is semidet.
%
%   Input has the shape of Entry, as far as it is bound, and is not one that the
%   program's own predicates should have built.

well_formed(Entry, Input) :-
    \+ get_dict(contrived, Entry, true),
    (   input_roots(Entry, Roots, Nodes)
    ->  maplist(has_shape(Nodes), Roots, Input)
    ;   true
    ).

has_shape(Nodes, Node, Term) :-
    node_parts(Nodes, Node, Term, _, Parts),
    maplist(part_has_shape(Nodes), Parts).

part_has_shape(Nodes, part(Node, Term, _)) :-
    has_shape(Nodes, Node, Term).

%!  oddities(+Entry, @Input, -Count) is det.
%!  odd(+Nodes, +Node, @Term) is semidet.
%
%   Term is _odd_ if Node takes it only because it takes anything, though it
%   knows terms of its own. Input has Count such parts.

oddities(Entry, Input, Count) :-
    aggregate_all(count, ( input_part(Entry, Input, Nodes, Node, Term), odd(Nodes, Node, Term) ), Count).

odd(Nodes, Node, Term) :-
    nonvar(Term),
    arg(Node, Nodes, Alternatives),
    selectchk(any(_), Alternatives, [Known|More]),
    \+ ( member(Alternative, [Known|More]),
         ( compound(Term), structure(Alternative, Node, Term, _, _) ; leaf(Alternative, Term) )
       ).

input_part(Entry, Input, Nodes, Node, Term) :-
    input_roots(Entry, Roots, Nodes),
    pairs_keys_values(Pairs, Roots, Input),
    member(Root-Whole, Pairs),
    term_part(Nodes, Root, Whole, Node, Term).

term_part(_, Node, Term, Node, Term).
term_part(Nodes, Root, Whole, Node, Term) :-
    compound(Whole),
    node_parts(Nodes, Root, Whole, _, Parts),
    member(part(Child, Part, _), Parts),
    term_part(Nodes, Child, Part, Node, Term).

%!  at_work(+Entry, @Input, +Notes, -How) is nondet.
%
%   A run of Input with these Notes shows Entry at work. Coverage comes from
%   lists of one element. It takes longer ones, with distinct elements, to show
%   an order or a lost element.

at_work(Entry, Input, Notes, How) :-
    ( input_world(Entry, Input, Arguments, _) -> true ; Arguments = Input ),
    include(is_list, Arguments, Lists),
    maplist(is_set, Lists),
    (   memberchk(recurred, Notes),
        How = recurs
    ;   \+ \+ memberchk([_, _, _|_], Lists),
        forall(member(List, Lists), List = [_, _|_]),
        (   How = long_lists
        ;   has_long_inner_list(Entry, Input),
            How = inner_lists
        )
    ).

has_long_inner_list(Entry, Input) :-
    input_part(Entry, Input, Nodes, Node, Term),
    subsumes_term([_, _|_], Term),
    arg(Node, Nodes, [Alternative|_]),
    memberchk(Alternative, [list(_), ordset(_)]),
    input_roots(Entry, Roots, _),
    \+ memberchk(Node, Roots),
    is_set(Term),
    !.

%!  holds_codes(+Entry, +Likely) is semidet.
%
%   The lists of integers in the arguments of Entry are text. Likely is `true` if the
%   program deals in codes elsewhere.

holds_codes(Entry, Likely) :-
    findall(Element, list_element(Entry, Element), Elements),
    \+ ( member(Element, Elements), numeric(Element) ),
    once(( Likely == true ; memberchk(code, Elements) ; memberchk(typed(code), Elements) )).

list_element(Entry, Element) :-
    get_dict(shape, Entry, Nodes),
    arg(_, Nodes, Alternatives),
    member(Alternative, Alternatives),
    memberchk(Alternative, [list(Node), ordset(Node)]),
    arg(Node, Nodes, [Element|_]).

numeric(Element) :-
    memberchk(Element, [number, float, any(number), typed(between(_, _)), typed(integer), typed(number)]).

%!  node_parts(+Nodes, +Node, +Term, -Rebuilt, -Parts) is semidet.
%
%   The top of Term is an alternative of Node. Parts has part(Child, Subterm,
%   Hole) for what lies below, and Rebuilt is Term with those holes.

node_parts(Nodes, Node, Term, Rebuilt, Parts) :-
    arg(Node, Nodes, Alternatives),
    (   compound(Term),
        member(Alternative, Alternatives),
        structure(Alternative, Node, Term, Found, Below)
    ->  Rebuilt-Parts = Found-Below
    ;   (   var(Term)
        ;   member(Alternative, Alternatives), leaf(Alternative, Term)
        )
    ->  Rebuilt-Parts = Term-[]
    ).

structure(term(Name, Nodes), _, Term, Rebuilt, Parts) :-
    compound_name_arguments(Term, Name, Arguments),
    maplist(part, Nodes, Arguments, Holes, Parts),
    compound_name_arguments(Rebuilt, Name, Holes).
structure(list(Element), Node, [X|Xs], [Y|Ys], [part(Element, X, Y), part(Node, Xs, Ys)]) :-
    list_start(Xs).
structure(ordset(Element), Node, [X|Xs], Rebuilt, Parts) :-
    \+ ( nonvar(Xs), Xs = [Next|_], \+ ascending(X, Next) ),
    structure(list(Element), Node, [X|Xs], Rebuilt, Parts).
structure(dict(Known), _, Dict, Rebuilt, Parts) :-
    is_dict(Dict),
    dict_pairs(Dict, Tag, Pairs),
    maplist(value_part(Known), Pairs, Holes, Parts),
    dict_pairs(Rebuilt, Tag, Holes).

part(Node, Term, Hole, part(Node, Term, Hole)).

value_part(Known, Key-Value, Key-Hole, part(Node, Value, Hole)) :-
    (   memberchk(Key-Found, Known)
    ->  Node = Found
    ;   Node = 1
    ).

list_start(List), var(List) => true.
list_start(List) => ( List == [] -> true ; List = [_|_] ).

ascending(Key-_, Next-_) => Key @< Next.
ascending(X, Next) => X @< Next.

leaf(any(_), Term) :- \+ ( Term = [_|Tail], \+ list_start(Tail) ).
leaf(typed(Type), Term) :- has_input_type(Type, Term).
leaf(list(_), []).
leaf(ordset(_), []).
leaf(const(Atom), Atom).
leaf(number, N) :- number(N).
leaf(float, N) :- number(N).
leaf(code, Code) :- integer(Code), between(0, 0x10FFFF, Code).
leaf(char, Char) :- has_input_type(char, Char).
leaf(atom, Atom) :- atom(Atom).
leaf(text, Text) :- ( atom(Text) ; string(Text) ).
leaf(string, Text) :- leaf(text, Text).
leaf(goal(_), Closure) :- closure(Closure).
leaf(grammar, Body) :- ( is_list(Body) ; closure(Body) ).

% Whether it is defined shows when it is called. This only tells made-up names.
closure(Closure) :-
    callable(Closure),
    \+ ( functor(Closure, Name, _, _), atom(Name), atom_length(Name, 1), char_type(Name, alpha) ).
