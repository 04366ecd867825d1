:- module(concolic_file_models, []).
:- set_module(base(system)).
:- autoload(library(readutil), [read_file_to_string/3, read_file_to_terms/3]).
:- use_module(primitives).
:- use_module(text).

/** <module> Models of the built-ins that read a file of generated text

The file is a real one. Where it is not there, given_file/2 asks for it and fails, and the built-in
then runs as it would have.
*/

:- public modelled/2.

modelled(open(File, Mode, In), open(File, Mode, In, [])) :-
    concrete(Mode == read).
modelled(open(File, Mode, In, Options), text_stream(open(File, Mode, In, Options), Text, In)) :-
    concrete(Mode == read),
    file_text(File, Text).
modelled(see(File), text_stream(( see(File), current_input(In) ), Text, In)) :-
    concrete(\+ ( File == user ; is_stream(File) )),
    file_text(File, Text).
modelled(exists_file(File), true) :-
    file_text(File, _).
modelled(access_file(File, Mode), true) :-
    concrete(( Mode == read ; Mode == exist )),
    file_text(File, _).
modelled(absolute_file_name(Base, Path, Options), concrete(absolute_file_name(Base, Path, Options))) :-
    concrete(( is_list(Options), memberchk(access(read), Options) )),
    plain_text(Base),
    (   concrete(( memberchk(extensions([Extension|_]), Options), file_name_extension(Base, Extension, File) ))
    ->  file_text(File, _)
    ;   file_text(Base, _)
    ).
modelled(read_file_to_string(File, String, Options), String = Text) :-
    whole_text(File, Options, Text).
modelled(read_file_to_codes(File, Codes, Options), ( text(Text, All), Codes = All )) :-
    whole_text(File, Options, Text).
modelled(read_file_to_terms(File, Terms, Options), Terms = Read) :-
    file_text(File, Text),
    decompose(read(all), Text, Read),
    concrete(( catch(read_file_to_terms(File, All, Options), error(_, _), fail), All == Read )).
modelled(phrase_from_file(Grammar, File), ( text(Text, Codes), phrase(Grammar, Codes) )) :-
    whole_text(File, [], Text).
modelled(phrase_from_file(Grammar, File, Options), ( text(Text, Codes), phrase(Grammar, Codes) )) :-
    whole_text(File, Options, Text).

file_text(File, Text) :-
    plain_text(File),
    given_file(File, Text).

% Options may ask for another encoding, or for a list with a tail.
whole_text(File, Options, Text) :-
    file_text(File, Text),
    concrete(( catch(read_file_to_string(File, Read, Options), error(_, _), fail),
               Read == Text,
               \+ memberchk(tail(_), Options)
             )).
