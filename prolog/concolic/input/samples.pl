:- module(concolic_samples,
          [ typical_inputs/2,           % +Entry, -Inputs
            conform/4                   % +Entry, :Keeps, +Input0, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply),
              [foldl/4, foldl/5, include/3, maplist/2, maplist/3, maplist/4, maplist/5]).
:- use_module(library(lists), [append/3, list_to_set/2, max_list/2, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [map_list_to_pairs/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../exec/trace/closures', [stock_closure/2, stock_grammar/1]).
:- use_module(calls, [input_modes/2]).
:- use_module(shapes).
:- use_module(types, [has_input_type/2]).

/** <module> Values of a shape

All values in one input differ, so that a test shows which went where. The
grammar rules here pass along the atomic values that are taken.
*/

:- meta_predicate
    conform(+, 1, +, -).

typical_length(0, 3).                   % of a list, by how many lie around it
typical_length(1, 2).
typical_depth(2).                       % of a recursive term
replacements(12).                       % tried for one ill-formed part

%!  typical_inputs(+Entry, -Inputs) is det.
%
%   Inputs, one at most, has lists and trees large enough to recur on.

typical_inputs(Entry, Inputs) :-
    (   input_roots(Entry, Roots, Nodes),
        foldl(sample(Nodes, typical(0, [])), Roots, Input, [], _),
        of_types(Entry, Input)
    ->  Inputs = [Input]
    ;   Inputs = []
    ).

of_types(Entry, Input) :-
    input_modes(Entry, Modes),
    maplist(of_type, Modes, Input).

of_type(Mode, Term) :-
    arg(1, Mode, Type),
    has_input_type(Type, Term).

%!  conform(+Entry, :Keeps, +Input0, -Input) is det.
%
%   Input is Input0 with each ill-formed part replaced by a small well-formed
%   one, wherever call(Keeps, Input) then still holds.

conform(Entry, Keeps, Input0, Input) :-
    (   input_roots(Entry, Roots, Nodes)
    ->  maplist(part, Roots, Input0, Input, Parts),
        mend(Parts, mending(Entry, Nodes, Keeps, Input))
    ;   Input = Input0
    ).

part(Node, Old, New, part(Node, Old, New)).

mend([], _).
mend([part(Node, Old, New)|Parts0], Mending) :-
    Mending = mending(_, Nodes, _, _),
    (   \+ stand_in(Nodes, Node, Old),
        node_parts(Nodes, Node, Old, New, Below)
    ->  append(Below, Parts0, Parts)
    ;   replacements(Max),
        limit(Max, replacement(Mending, Node, Old, Parts0, Origin, Better)),
        (   Rest = Parts0
        ;   atomic(Old), maplist(substituted(Old, Better), Parts0, Rest), Rest \== Parts0
        ),
        acceptable(Mending, [part(Node, Better, New)|Rest])
    ->  (   Origin == repaired, node_parts(Nodes, Node, Better, New, Below)
        ->  append(Below, Rest, Parts)
        ;   New-Parts = Better-Rest
        )
    ;   New = Old,
        Parts = Parts0
    ),
    mend(Parts, Mending).

% The solver's made-up atom, where a value of another kind is more at home.
stand_in(Nodes, Node, Term) :-
    atom(Term),
    atom_length(Term, 1),
    arg(Node, Nodes, [First|Others]),
    (   memberchk(First, [any(number), number, code, string])
    ->  \+ memberchk(const(Term), Others)
    ;   odd(Nodes, Node, Term)
    ).

% A repaired term is made of the old one's parts, which may need mending in turn.
% A new one is left as it is, so mending ends.
replacement(mending(_, Nodes, _, Input), Node, Old, Parts, Origin, New) :-
    arg(Node, Nodes, Alternatives),
    (   member(Alternative, Alternatives),
        repaired(Alternative, Old, New),
        Origin = repaired
    ;   Origin = new,
        findall(Value, taken(Input-Old, Parts, Value), Taken),
        (   Size = least([Node])
        ;   Size = longer([Node])
        ),
        plainest([Node], Alternatives, Alternative),
        value(Alternative, Nodes, Size, New, Taken, _),
        New \== Old,
        \+ ( odd(Nodes, Node, New), odd(Nodes, Node, Old) )
    ).

taken(Done, Parts, Value) :-
    ( Term = Done ; member(part(_, Term, _), Parts) ),
    sub_term(Value, Term),
    atomic(Value).

repaired(list(_), [X|Junk], [X|Xs]) :-
    \+ is_list(Junk),
    member(Xs, [[], [Junk]]).
repaired(ordset(Node), Old, New) :-
    (   is_list(Old)
    ->  (   catch(sort(1, @<, Old, New), error(_, _), sort(Old, New))
        ;   Old = [X, Y|Rest], later(X, Y, Z), New = [X, Z|Rest]
        )
    ;   repaired(list(Node), Old, New)
    ).

later(Key-_, Next-Value, Pair) => later(Key, Next, Later), Pair = Later-Value.
later(X, _, Later) => integer(X), Later is X + 1.

% Two places may have to stay equal.
substituted(Old, New, part(Node, Term0, Hole), part(Node, Term, Hole)) :-
    mapsubterms(replace(Old, New), Term0, Term).

replace(Old, New, Term, New) :-
    Term == Old.

acceptable(mending(Entry, _, Keeps, Input), Parts) :-
    \+ \+ ( maplist(keep_part, Parts),
            of_types(Entry, Input),
            call(Keeps, Input)
          ).

keep_part(part(_, Term, Term)).


                 /*******************************
                 *          NEW VALUES          *
                 *******************************/

% Size is typical(Lists, Above), least(Above) or, for a list of one element,
% longer(Above). Above holds the nodes around this one, and Lists counts the
% lists among them.
sample(Nodes, Size0, Node, Term) -->
    { arg(Node, Nodes, Alternatives),
      below(Size0, Node, Size),
      preferred(Size, Alternatives, Alternative)
    },
    value(Alternative, Nodes, Size, Term),
    !.

below(typical(Lists, Above), Node, Size) :-
    include(==(Node), Above, Visits),
    length(Visits, Depth),
    length(Above, Nesting),
    typical_depth(Max),
    (   Depth < Max, Nesting < 2 * Max
    ->  Size = typical(Lists, [Node|Above])
    ;   Size = least([Node|Above])
    ).
below(least(Above), Node, least([Node|Above])).
below(longer(Above), Node, least([Node|Above])).

preferred(typical(_, Above), Alternatives, Alternative) :-
    (   Above = [_, _|_], memberchk(number, Alternatives)
    ->  Alternative = number
    ;   Alternatives = [Alternative|_]
    ).
preferred(least(Above), Alternatives, Alternative) :-
    (   plainest(Above, Alternatives, Alternative),
        length(Above, Nesting), typical_depth(Max),
        \+ ( Alternative = term(_, _), ( Nesting >= 4 * Max ; recurs(Above, Alternative) ) )
    ->  true
    ;   Alternative = any(atom)
    ).

% A small value should still say something: a number, a word of a vocabulary or a
% flat term comes before an empty list.
plainest(Above, Alternatives, Alternative) :-
    map_list_to_pairs(plainness(Above, Alternatives), Alternatives, Pairs),
    keysort(Pairs, Sorted),
    member(_-Alternative, Sorted).

plainness(_, _, number, Rank) => Rank = 1.
plainness(_, Alternatives, const(_), Rank) =>
    (   include(subsumes_term(const(_)), Alternatives, [_, _, _|_])
    ->  Rank = 2
    ;   Rank = 5
    ).
plainness(Above, _, term(Name, Nodes), Rank) => ( recurs(Above, term(Name, Nodes)) -> Rank = 7 ; Rank = 4 ).
plainness(_, _, Alternative, Rank), memberchk(Alternative, [list(_), ordset(_), dict(_)]) => Rank = 5.
plainness(_, _, any(_), Rank) => Rank = 6.
plainness(_, _, _, Rank) => Rank = 3.

recurs(Above, term(_, Nodes)) :-
    member(Node, Nodes),
    memberchk(Node, Above),
    !.

value(term(Name, Fields), Nodes, Size, Term) -->
    { Size \= longer(_) },
    foldl(sample(Nodes, Size), Fields, Arguments),
    { compound_name_arguments(Term, Name, Arguments) }.
value(list(Node), Nodes, Size, List) -->
    elements(Size, Nodes, Node, Ascending),
    { list_to_set(Ascending, Distinct),
      shuffled(Distinct, List)
    }.
value(ordset(Node), Nodes, Size, List) -->
    elements(Size, Nodes, Node, List).
value(dict(_), _, Size, t{}) -->
    { Size \= longer(_) }.
value(Leaf, _, Size, Value) -->
    { Size \= longer(_) },
    leaf(Leaf, Value).

elements(least(_), _, _, []) --> [].
elements(longer(Above), Nodes, Node, [X]) --> sample(Nodes, least(Above), Node, X).
elements(typical(Lists, Above), Nodes, Node, List) -->
    { ( typical_length(Lists, Length) -> true ; Length = 1 ),
      length(List, Length),
      Inner is Lists + 1
    },
    foldl(sample(Nodes, typical(Inner, Above), Node), List).

% Numbers in order would not show whether they are sorted.
shuffled([A, B, C], List), number(A), A < 0'a => List = [B, C, A].
shuffled(List0, List) => List = List0.

leaf(const(Atom), Atom) --> [].
leaf(any(Kind), Value) --> leaf(Kind, Value).
leaf(number, N) --> integer_from(1, N).
leaf(float, X) --> integer_from(1, N), { X is N + 0.5 }.
leaf(code, Code) --> fresh(between(0'a, inf), Code).
leaf(char, Char) --> fresh(letter, Char).
leaf(atom, Atom) --> fresh(letter, Atom).
leaf(text, Atom) --> fresh(letter, Atom).
leaf(string, String) --> fresh(letter_string, String).
leaf(goal(Arity), Closure) --> { stock_closure(Arity, Closure) }.
leaf(grammar, Body) --> { stock_grammar(Body) }.
leaf(typed(oneof(Terms)), Term) --> { member(Listed, Terms), copy_term(Listed, Term) }.
leaf(typed(between(Low, High)), N) -->
    (   { Low == -inf }
    ->  { N = High }
    ;   { From is max(1, ceiling(Low)) },
        integer_from(From, N),
        { N =< High }
    ->  []
    ;   { N = Low }
    ).
leaf(typed(Type), Value) -->
    { atom(Type),
      once(( member(Type-Kind, [integer-number, rational-number, atomic-atom]) ; Kind = Type ))
    },
    leaf(Kind, Value).

% Above the small numbers so far, so that a list that ascended still does.
integer_from(Low, N, Taken, [N|Taken]) :-
    findall(Next, ( member(Old, Taken), integer(Old), Old >= Low, Old < Low + 30, Next is Old + 1 ),
            Nexts),
    max_list([Low|Nexts], N).

fresh(Generate, Value, Taken, [Value|Taken]) :-
    call(Generate, Value),
    \+ memberchk(Value, Taken),
    !.

letter(Letter) :-
    (   between(0'a, 0'z, Code)
    ;   between(0'A, inf, Code)
    ),
    char_code(Letter, Code).

letter_string(String) :-
    letter(Letter),
    atom_string(Letter, String).
