:- module(concolic_primitives,
          [ concrete/1,                 % :Goal
            fixed/1,                    % @Term
            limit/2,                    % +Part, +Comparison
            case/1,                     % +Part
            order/3,                    % ?Order, @A, @B
            within/2,                   % +Integer, +Ranges
            decompose/3,                % +Kind, +Whole, ?Parts
            compose/4,                  % +Kind, +Type, +Parts, ?Whole
            optional_integer/1,         % @Term
            list_start/1,               % @Term
            proper_list/1,              % @Term
            skip_list/4,                % @List, +Count0, ?Count, ?Tail
            skeleton/2                  % +Length, ?List
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).

/** <module> What the models of built-ins are made of

The clauses say what each primitive does natively. Where a model calls one,
the interpreter also records it: see primitive/5 in builtins.pl. The list
helpers at the end are interpreted like any other code.
*/

:- meta_predicate
    concrete(0).

%!  concrete(:Goal) is nondet.
%
%   Goal runs natively, and nothing is recorded.

concrete(Goal) :-
    call(Goal).

%!  fixed(@Term) is semidet.
%
%   Term does not depend on the inputs.

fixed(_).

%!  limit(+Part, +Comparison) is semidet.
%!  case(+Part) is det.
%
%   A comparison whose boundary deserves tests, as the program's own do, and
%   a case that deserves one, as a clause does. Part numbers them in a model.

limit(_, Comparison) :-
    call(Comparison).

case(_).

%!  order(?Order, @A, @B) is semidet.

order(Order, A, B) :-
    compare(Order, A, B).

%!  within(+Integer, +Ranges) is semidet.

within(X, Ranges) :-
    member(Low-High, Ranges),
    between(Low, High, X),
    !.

%!  decompose(+Kind, +Whole, ?Parts) is semidet.
%!  compose(+Kind, +Type, +Parts, ?Whole) is semidet.
%
%   Parts are the codes of a `text`, or for `univ` a name and arguments. Only
%   decompose/3 knows split(Separators, Pad, Type), for the fields of a text.

decompose(text, Text, Codes) :-
    atom_codes(Text, Found),
    Codes = Found.
decompose(split(Separators, Pad, Type), Text, Fields) :-
    split_string(Text, Separators, Pad, Strings),
    (   Type == string
    ->  Found = Strings
    ;   maplist(atom_string, Found, Strings)
    ),
    Fields = Found.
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

%!  optional_integer(@Term) is semidet.
%!  list_start(@Term) is semidet.
%!  proper_list(@Term) is semidet.
%!  skip_list(@List, +Count0, ?Count, ?Tail) is semidet.
%!  skeleton(+Length, ?List) is semidet.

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

skeleton(N, L) :-
    (   N =:= 0
    ->  L = []
    ;   L = [_|Rest],
        M is N - 1,
        skeleton(M, Rest)
    ).
