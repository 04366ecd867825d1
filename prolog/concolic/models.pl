:- module(concolic_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, max_list/2, member/2, min_list/2, sum_list/2]).

/** <module> Built-ins, written in Prolog

The interpreter sees no decisions inside a built-in. So when an argument
depends on the inputs it asks modelled/2 for a goal that has the same
answers, and interprets that. Where modelled/2 fails, which is mostly where
the built-in raises an error, the built-in itself runs.

This is ordinary Prolog, and the tests run it natively against the
built-ins. Only the primitives at the end mean more to the interpreter than
their clauses say.
*/

:- public
    modelled/2, list_start/1, within/2, decompose/3, compose/4.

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
modelled(current_op(Priority, Type, Module:Name), concrete(current_op(Priority, Type, Module:Name))) :-
    atom(Module), nonvar(Name),
    concrete(operator_samples(Type, Module, Names)),
    ignore(first_member(Names, Name)).
% Text
modelled(atom_codes(A, Codes), Body) :- spelling(atom, codes, A, Codes, Body).
modelled(atom_chars(A, Chars), Body) :- spelling(atom, chars, A, Chars, Body).
modelled(string_codes(S, Codes), Body) :- spelling(string, codes, S, Codes, Body).
modelled(string_chars(S, Chars), Body) :- spelling(string, chars, S, Chars, Body).
modelled(atom_length(A, N), Body) :- text_length(A, N, Body).
modelled(string_length(S, N), Body) :- text_length(S, N, Body).
modelled(atom_concat(A, B, C), Body) :- concatenation(atom, A, B, C, Body).
modelled(string_concat(A, B, C), Body) :- concatenation(string, A, B, C, Body).
modelled(sub_atom(A, B, L, R, Sub), Body) :- part(atom, A, B, L, R, Sub, Body).
modelled(sub_string(S, B, L, R, Sub), Body) :- part(string, S, B, L, R, Sub, Body).
modelled(char_code(Char, Code), Body) :-
    (   var(Char)
    ->  code(Code), Body = compose(text, atom, [Code], Char)
    ;   char(Char, Found), optional_integer(Code), Body = (Code = Found)
    ).
modelled(atom_string(A, S), Body) :-
    (   var(A)
    ->  text(S, Codes), Body = spelled(atom, Codes, A)
    ;   text(A, Codes), optional_text(S), Body = spelled(string, Codes, S)
    ).
modelled(atomic_list_concat(Parts, Atom), spelled(atom, Codes, Atom)) :-
    var(Atom), proper_list(Parts), joined(Parts, Codes).
modelled(number_codes(N, Codes), N = Value) :-
    var(N), proper_list(Codes), numeral(Codes, Value).
modelled(number_chars(N, Chars), N = Value) :-
    var(N), proper_list(Chars), chars(Chars, Codes), numeral(Codes, Value).
modelled(atom_number(A, N), N = Value) :-
    atom(A), text(A, Codes), numeral(Codes, Value).
modelled(number_string(N, S), N = Value) :-
    var(N), string(S), text(S, Codes), numeral(Codes, Value).
modelled(char_type(Char, Type), Body) :- classified(char_type, Char, Type, Body).
modelled(code_type(Code, Type), Body) :- classified(code_type, Code, Type, Body).

optional_integer(N) :-
    (   var(N)
    ->  true
    ;   integer(N)
    ).

list_start(L) :-
    (   var(L)
    ->  true
    ;   L = [_|_]
    ->  true
    ;   L == []
    ).

proper_list(L) :-
    skip_list(L, 0, _, Tail),
    Tail == [].

skip_list(L, N0, N, Tail) :-
    (   nonvar(L), L = [_|Rest]
    ->  N1 is N0 + 1,
        skip_list(Rest, N1, N, Tail)
    ;   N = N0,
        Tail = L
    ).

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
    (   X = First
    ->  case(I)
    ;   J is I + 1,
        listed(Rest, J, X)
    ).

skeleton(N, L) :-
    (   N =:= 0
    ->  L = []
    ;   L = [_|Rest],
        M is N - 1,
        skeleton(M, Rest)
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

text(Text, Codes) :-
    atomic(Text),
    concrete(Text \== []),
    decompose(text, Text, Codes).

optional_text(Text) :-
    (   var(Text)
    ->  true
    ;   text(Text, _)
    ).

% Text has these Codes. If it is unbound it becomes a Type.
spelled(Type, Codes, Text) :-
    (   var(Text)
    ->  compose(text, Type, Codes, Text)
    ;   decompose(text, Text, Codes)
    ).

code(Code) :-
    integer(Code),
    within(Code, [0-0xD7FF, 0xE000-0x10FFFF]).

codes([]).
codes([Code|Codes]) :-
    code(Code),
    codes(Codes).

char(Char, Code) :-
    atom(Char),
    text(Char, [Code]).

chars([], []).
chars([Char|Chars], [Code|Codes]) :-
    char(Char, Code),
    chars(Chars, Codes).

codes_chars([], []).
codes_chars([Code|Codes], [Char|Chars]) :-
    (   var(Char)
    ->  compose(text, atom, [Code], Char)
    ;   char(Char, Code)
    ),
    codes_chars(Codes, Chars).

spelling(Type, Form, Text, List, Body) :-
    (   var(Text)
    ->  proper_list(List),
        (   Form == codes
        ->  codes(List), Codes = List
        ;   chars(List, Codes)
        ),
        Body = compose(text, Type, Codes, Text)
    ;   text(Text, Codes),
        list_start(List),
        concrete(\+ other_spelling(Form, List)),
        (   Form == codes
        ->  Body = (List = Codes)
        ;   Body = codes_chars(Codes, List)
        )
    ).

% The built-ins also accept chars for codes, and codes for chars.
other_spelling(codes, List) :- nonvar(List), List = [First|_], atom(First).
other_spelling(chars, List) :- nonvar(List), List = [First|_], integer(First).

text_length(Text, N, length(Codes, N)) :-
    text(Text, Codes),
    optional_integer(N),
    \+ ( integer(N), N < 0 ).

concatenation(Type, A, B, C, Body) :-
    (   var(C)
    ->  text(A, As), text(B, Bs),
        Body = (append(As, Bs, Cs), spelled(Type, Cs, C))
    ;   text(C, Cs), known_codes(A, As), known_codes(B, Bs),
        Body = (split(Cs, _, As, Bs), spelled(Type, As, A), spelled(Type, Bs, B))
    ).

known_codes(Text, Codes) :-
    (   var(Text)
    ->  true
    ;   text(Text, Codes)
    ).

part(Type, Text, Before, Length, After, Sub,
     ( split(Codes, Before, _, Rest),
       split(Rest, Length, Part, Suffix),
       length(Suffix, After),
       spelled(Type, Part, Sub)
     )) :-
    text(Text, Codes),
    optional_count(Before), optional_count(Length), optional_count(After),
    known_codes(Sub, Part).

optional_count(N) :-
    (   var(N)
    ->  true
    ;   integer(N), N >= 0
    ).

% A front that is known is matched in one step, so one flip finds it.
split(List, Length, Front, Back) :-
    (   var(Length), var(Front)
    ->  append(Front, Back, List),
        skip_list(Front, 0, Length, _)
    ;   (   var(Front)
        ->  skeleton(Length, Front)
        ;   skip_list(Front, 0, Length, _)
        ),
        append(Front, Back, Pattern),
        List = Pattern
    ).

joined([], []).
joined([Part|Parts], Codes) :-
    text(Part, Front),
    append(Front, Back, Codes),
    joined(Parts, Back).

numeral([First|Codes], Value) :-
    (   First == 0'-
    ->  Codes = [_|_],
        digits(Codes, 0, Magnitude),
        Value is -Magnitude
    ;   digits([First|Codes], 0, Value)
    ).

digits([], Value, Value).
digits([Code|Codes], Value0, Value) :-
    integer(Code),
    within(Code, [0'0-0'9]),
    Value1 is Value0 * 10 + Code - 0'0,
    digits(Codes, Value1, Value).

% The class is known as ranges of ASCII; the built-in still has the last word.
classified(Test, Char, Type, Body) :-
    nonvar(Type), fixed(Type),
    (   Test == code_type, integer(Char)
    ->  Code = Char
    ;   atom(Char)
    ->  char(Char, Code)
    ;   integer(Char), Code = Char
    ),
    code(Code),
    concrete(class_ranges(Test, Type, Ranges)),
    (   within(Code, Ranges), Type = digit(Weight), var(Weight)
    ->  Body = (Weight is Code - 0'0)
    ;   Body = concrete(call(Test, Char, Type))
    ).

class_ranges(Test, Type, Ranges) :-
    findall(Code, ( between(0, 127, Code), \+ \+ call(Test, Code, Type) ), Codes),
    ranges(Codes, Ranges).

ranges([], []).
ranges([Code|Codes], [Code-High|Ranges]) :-
    ranges(Codes, Later),
    (   Later = [Next-High|Ranges], Next =:= Code + 1
    ->  true
    ;   High-Ranges = Code-Later
    ).


                 /*******************************
                 *          PRIMITIVES          *
                 *******************************/

% Goal runs natively, and nothing is recorded.
concrete(Goal) :-
    call(Goal).

% A comparison whose boundary deserves tests, as the program's own do.
limit(_, Comparison) :-
    call(Comparison).

% A case that deserves a test, as a clause does.
case(_).

% The term does not depend on the inputs.
fixed(_).

order(Order, A, B) :-
    compare(Order, A, B).

within(X, Ranges) :-
    member(Low-High, Ranges),
    between(Low, High, X),
    !.

decompose(text, Text, Codes) :-
    atom_codes(Text, Found),
    Codes = Found.
decompose(univ, Term, Parts) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Args),
        Parts = [Name|Args]
    ;   Parts = [Term]
    ).

compose(text, Type, Codes, Text) :-
    (   Type == string
    ->  string_codes(Made, Codes)
    ;   atom_codes(Made, Codes)
    ),
    Text = Made.
compose(univ, _, Parts, Term) :-
    Made =.. Parts,
    Term = Made.
