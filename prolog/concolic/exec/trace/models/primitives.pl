:- module(concolic_primitives,
          [ concrete/1,                 % :Goal
            fixed/1,                    % @Term
            measured/1,                 % +Length
            partly_modelled/1,          % +PI
            limit/2,                    % +Part, +Comparison
            case/1,                     % +Part
            order/3,                    % ?Order, @A, @B
            within/2,                   % +Integer, +Ranges
            decompose/3,                % +Kind, +Whole, ?Parts
            compose/4,                  % +Kind, +Type, +Parts, ?Whole
            text_stream/3,              % +Open, +Text, -Stream
            stream_text/2,              % +Stream, -Text
            given_file/2,               % +Name, -Text
            given_reply/4,              % +In, +Kind, -Offset, -Value
            constrain/2,                % :Goal, +Guards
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
    concrete(0),
    constrain(0, +).

%!  concrete(:Goal) is nondet.
%
%   Goal runs natively, and nothing is recorded.

concrete(Goal) :-
    call(Goal).

%!  fixed(@Term) is semidet.
%
%   Term does not depend on the inputs.

fixed(_).

%!  measured(+Length) is det.
%
%   A part of the input has this Length, which the program may compare with a limit.

measured(_).

%!  partly_modelled(+PI) is det.
%
%   From here the model of PI hides decisions, and the report should say so.

partly_modelled(_).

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
%   decompose/3 knows these other kinds:
%
%     - split(Separators, Pad, Type): the fields of a text.
%     - cased(Convert, Type): the text in another case, as the one part.
%     - read(one), read(all): the ground term that a text is, or those that it
%       starts with, each with its full stop.
%     - key(Key), tag: that value of a dict, if it has one, or its tag.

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
decompose(cased(Convert, Type), Text, [Result]) :-
    call(Convert, Text, Converted),
    atom_codes(Converted, Codes),
    compose(text, Type, Codes, Result).
decompose(read(Count), Text, Terms) :-
    text_terms(Count, Text, Found),
    Terms = Found.
decompose(key(Key), Dict, Values) :-
    (   get_dict(Key, Dict, Value)
    ->  Values = [Value]
    ;   Values = []
    ).
decompose(tag, Dict, [Tag]) :-
    is_dict(Dict, Tag).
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

text_terms(one, Text, Terms) :-
    (   ground_read(term_string(Term, Text), Term)
    ->  Terms = [Term]
    ;   Terms = []
    ).
text_terms(all, Text, Terms) :-
    setup_call_cleanup(open_string(Text, In), stream_terms(In, Terms), close(In)).

stream_terms(In, Terms) :-
    (   ground_read(read(In, Term), Term)
    ->  Terms = [Term|Rest],
        stream_terms(In, Rest)
    ;   Terms = []
    ).

ground_read(Read, Term) :-
    catch(Read, error(syntax_error(_), _), fail),
    ground(Term),
    Term \== end_of_file.

%!  text_stream(+Open, +Text, -Stream) is det.
%!  stream_text(+Stream, -Text) is semidet.
%!  given_file(+Name, -Text) is semidet.
%!  given_reply(+In, +Kind, -Offset, -Value) is semidet.
%
%   The built-in Open gives a Stream that reads Text. For the files and replies of a world, see
%   asking.pl. Only a traced run knows any of that.

text_stream(Open, _, _) :-
    call(Open).

stream_text(_, _) :-
    fail.

given_file(_, _) :-
    fail.

given_reply(_, _, _, _) :-
    fail.

%!  constrain(:Goal, +Guards) is semidet.
%
%   Post the constraint Goal, which says what Guards say.

constrain(Goal, _) :-
    call(Goal).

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
