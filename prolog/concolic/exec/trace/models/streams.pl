:- module(concolic_stream_models, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3]).
:- autoload(library(readutil), [read_line_to_codes/2, read_line_to_string/2]).
:- use_module(primitives).
:- use_module(text).

/** <module> Models of the built-ins that read a stream of generated text

The stream is a real one, and each model really reads it. The position that it
has reached says which part of the symbolic text comes next.
*/

:- public modelled/2.

modelled(open_string(Text, In), text_stream(open_string(Text, In), Text, In)) :-
    \+ fixed(Text),
    plain_text(Text).
modelled(get_code(Code), get_code(In, Code)) :- standard_input(In).
modelled(get_char(Char), get_char(In, Char)) :- standard_input(In).
modelled(get0(Code), get_code(In, Code)) :- standard_input(In).
modelled(peek_code(Code), peek_code(In, Code)) :- standard_input(In).
modelled(peek_char(Char), peek_char(In, Char)) :- standard_input(In).
modelled(at_end_of_stream, at_end_of_stream(In)) :- standard_input(In).
modelled(read(Term), read(In, Term)) :- standard_input(In).
modelled(read_term(Term, Options), read_term(In, Term, Options)) :- standard_input(In).
modelled(get_code(In, Code), (concrete(get_code(In, _)), next_code(Codes, Code))) :-
    ahead(In, Codes).
modelled(get_char(In, Char), (concrete(get_char(In, _)), next_char(Codes, Char))) :-
    ahead(In, Codes).
modelled(peek_code(In, Code), next_code(Codes, Code)) :-
    ahead(In, Codes).
modelled(peek_char(In, Char), next_char(Codes, Char)) :-
    ahead(In, Codes).
modelled(at_end_of_stream(In), Codes == []) :-
    unread(In, Codes).
modelled(read_line_to_codes(In, Line),
         (concrete(read_line_to_codes(In, _)), Line = Found)) :-
    ( whole_line(In, Reply) -> text(Reply, Found) ; next_line(In, Found) ).
modelled(read_line_to_string(In, Line),
         (concrete(read_line_to_string(In, _)), Line = String)) :-
    (   whole_line(In, String)
    ->  true
    ;   next_line(In, Found),
        ( Found == end_of_file -> String = Found ; spelled(string, Found, String) )
    ).
modelled(read_stream_to_codes(In, All), (concrete(read_string(In, _, _)), All = Codes)) :-
    unread(In, Codes).
modelled(read_string(In, Length, String),
         (concrete(read_string(In, _, _)), length(Codes, Length), String = Made)) :-
    var(Length),
    unread(In, Codes),
    spelled(string, Codes, Made).
modelled(read(In, Term), Body) :-
    next_term(In, [], Term, Body).
modelled(read_term(In, Term, Options), Body) :-
    next_term(In, Options, Term, Body).

standard_input(In) :-
    concrete(current_input(In)).

% Codes has at least the next one, if there is any.
ahead(In, Codes) :-
    (   given_reply(In, line, Offset, Line)
    ->  concrete(after(Offset, Rest, All)),
        text(Line, All),
        ( Rest = [_|_] -> Codes = Rest ; Codes = `\n` )
    ;   unread(In, Codes)
    ).

unread(In, Codes) :-
    stream_text(In, Text),
    concrete(( character_count(In, Count), after(Count, Codes, All) )),
    text(Text, All).

% List is any Count elements, and then Rest.
after(Count, Rest, List) :-
    length(Front, Count),
    append(Front, Rest, List).

next_code(Codes, Code) :-
    (   Codes = [First|_]
    ->  Code = First
    ;   Code = -1
    ).

next_char(Codes, Char) :-
    (   Codes = [First|_]
    ->  spelled(atom, [First], Made),
        Char = Made
    ;   Char = end_of_file
    ).

whole_line(In, Line) :-
    given_reply(In, line, 0, Line),
    concrete(split_string(Line, "\r\n", "", [_])).

% Fails at a carriage return, which the readers drop in different ways.
next_line(In, Line) :-
    unread(In, Codes),
    concrete(\+ memberchk(0'\r, Codes)),
    (   Codes == []
    ->  Line = end_of_file
    ;   line(Codes, Line)
    ).

line([], []).
line([Code|Codes], Line) :-
    (   Code == 0'\n
    ->  Line = []
    ;   Line = [Code|Rest],
        line(Codes, Rest)
    ).

next_term(In, Options, Term, (concrete(read_term(In, Read, Options)), same_or_read(Reply, Read, Term))) :-
    given_reply(In, term, _, Reply),
    !.
next_term(In, Options, Term, Body) :-
    stream_text(In, Text),
    concrete(unread_terms(In, Text, Rest, Terms)),
    decompose(read(all), Text, Terms),
    (   Rest = [Next|_]
    ->  Body = (concrete(read_term(In, Read, Options)), same_or_read(Next, Read, Term))
    ;   Body = (concrete(read_term(In, Read, Options)), Term = Read)
    ).

unread_terms(In, Text, Rest, Terms) :-
    character_count(In, Count),
    sub_string(Text, 0, Count, _, Done),
    decompose(read(all), Done, Earlier),
    length(Earlier, Length),
    after(Length, Rest, Terms).

% Options, or characters read in between, may have given another term.
same_or_read(Next, Read, Term) :-
    (   concrete(Next == Read)
    ->  Term = Next
    ;   partly_modelled(read_term/3),
        Term = Read
    ).
