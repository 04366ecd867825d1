:- module(concolic_encoding,
          [ file_encoding/2,            % +File, -Encoding
            ascii_text/1,               % +Text
            file_bytes/2                % +File, -Bytes
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2, nth1/3]).
:- autoload(library(utf8), [utf8_codes//1]).

/** <module> How a source file is encoded
*/

%!  file_encoding(+File, -Encoding) is det.
%
%   Encoding is `evident` if any Prolog reads File right, as it is ASCII or has a
%   byte-order mark. Else it is `utf8`, or with a warning `iso_latin_1`.
%
%   @error concolic(unreadable(File, Why))

file_encoding(File, Encoding) :-
    file_bytes(File, Bytes),
    (   has(Bytes, "\r"), \+ has(Bytes, "\n")
    ->  throw(error(concolic(unreadable(File, carriage_returns)), _))
    ;   member(Mark, ["\xEF\\xBB\\xBF\", "\xFF\\xFE\", "\xFE\\xFF\"]),
        sub_string(Bytes, 0, _, _, Mark)
    ->  Encoding = evident
    ;   first_line(Bytes, First), has(First, "\0\")       % Prolog reads one in a comment or a text.
    ->  throw(error(concolic(unreadable(File, nul_bytes)), _))
    ;   ascii_text(Bytes)
    ->  Encoding = evident
    ;   not_utf8_line(Bytes, Line)
    ->  Encoding = iso_latin_1,
        (   has(Bytes, "encoding(")
        ->  true
        ;   print_message(warning, concolic(latin_1(File, Line)))
        )
    ;   Encoding = utf8
    ).

has(Text, Part) :-
    once(sub_string(Text, _, _, _, Part)).

% With the byte after its end, which UTF-16 makes NUL if the line is empty.
first_line(Bytes, Line) :-
    (   once(sub_string(Bytes, Before, _, _, "\n")), Length is Before + 2,
        sub_string(Bytes, 0, Length, _, Start)
    ->  Line = Start
    ;   Line = Bytes
    ).

%!  file_bytes(+File, -Bytes:string) is det.

file_bytes(File, Bytes) :-
    setup_call_cleanup(open(File, read, In, [type(binary)]), read_string(In, _, Bytes), close(In)).

%!  ascii_text(+Text) is semidet.
%
%   Text may be far too long for a list of codes.

ascii_text(Text) :-
    setup_call_cleanup(open_null_stream(Out),
                       ( set_stream(Out, encoding(utf8)), write(Out, Text), byte_count(Out, Count) ),
                       close(Out)),
    string_length(Text, Count).

not_utf8_line(Bytes, Number) :-
    split_string(Bytes, "\n", "", Lines),
    nth1(Number, Lines, Line),
    string_codes(Line, Octets),
    sort(0, @>=, Octets, [Largest|_]),
    Largest > 127,
    \+ ( phrase(utf8_codes(Codes), Octets),
         phrase(utf8_codes(Codes), Again),
         Again == Octets
       ),
    !.
