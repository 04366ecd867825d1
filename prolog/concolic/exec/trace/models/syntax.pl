:- module(concolic_syntax_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3]).
:- use_module(primitives).
:- use_module(text).

/** <module> Models of the built-ins that read and format text

Text that is read as a term is solved as that term, and written afterwards.
*/

:- public modelled/2.

modelled(term_string(Term, Text), Term = Read) :-
    reads_as(Text, Read).
modelled(term_to_atom(Term, Text), Term = Read) :-
    reads_as(Text, Read).
modelled(atom_to_term(Text, Term, Bindings), Term-Bindings = Read-[]) :-
    reads_as(Text, Read).
modelled(read_term_from_atom(Text, Term, Options), Term = Read) :-
    Options == [],
    reads_as(Text, Read).
modelled(format(Sink, Format, Arguments), Body) :-
    concrete(compound(Sink)),
    sink(Sink, Codes, Body),
    fixed(Format),
    concrete(format_pieces(Format, Pieces)),
    argument_list(Arguments, List),
    formatted(Pieces, List, Codes).
modelled(normalize_space(Sink, Text), Body) :-
    concrete(compound(Sink)),
    sink(Sink, Codes, Body),
    plain_text(Text),
    concrete(( normalize_space(string(Normal), Text), atom_string(Text, Normal) )),
    text(Text, Codes).

reads_as(Text, Term) :-
    plain_text(Text),
    decompose(read(one), Text, [Term]).

sink(atom(Atom), Codes, (spelled(atom, Codes, Made), Atom = Made)).
sink(string(String), Codes, (spelled(string, Codes, Made), String = Made)).
sink(codes(List), Codes, List = Codes).
sink(codes(List, Tail), Codes, append(Codes, Tail, List)).
sink(chars(Chars), Codes, (codes_chars(Codes, Made), Chars = Made)).

argument_list(Arguments, List) :-
    (   concrete(subsumes_term(_:_, Arguments))
    ->  Arguments = _:Plain,
        argument_list(Plain, List)
    ;   proper_list(Arguments)
    ->  List = Arguments
    ;   List = [Arguments]
    ).

% Fails if Format has a directive without a model.
format_pieces(Format, Pieces) :-
    strip_module(Format, _, Text),
    ground(Text),
    catch(text_to_string(Text, String), error(_, _), fail),
    string_codes(String, Codes),
    phrase(pieces(Pieces), Codes).

pieces([]) --> [].
pieces([Piece|Pieces]) --> piece(Piece), pieces(Pieces).

piece(Piece) --> "~", !, directive(Piece).
piece(code(Code)) --> [Code].

directive(atomic) --> "a".
directive(atomic) --> "w".
directive(integer) --> "d".
directive(codes) --> "s".
directive(code(0'\n)) --> "n".
directive(code(0'~)) --> "~".

formatted([], [], []).
formatted([Piece|Pieces], Arguments0, Codes0) :-
    (   Piece = code(Code)
    ->  Arguments0-Codes0 = Arguments-[Code|Codes]
    ;   Arguments0 = [Argument|Arguments],
        argument_codes(Piece, Argument, Own),
        (   Pieces == []
        ->  Codes0-Codes = Own-[]
        ;   append(Own, Codes, Codes0)
        )
    ),
    formatted(Pieces, Arguments, Codes).

argument_codes(atomic, Text, Codes) :-
    text(Text, Codes).
argument_codes(integer, N, Codes) :-
    integer(N),
    text(N, Codes).
argument_codes(codes, Codes, Codes) :-
    proper_list(Codes),
    codes(Codes).
