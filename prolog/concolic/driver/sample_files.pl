:- module(concolic_sample_files,
          [ read_samples/2              % +Paths, -Samples
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(utf8), [utf8_codes//1]).
:- use_module('../program/encoding', [file_bytes/2]).

/** <module> Read the files of `--samples`
*/

largest_sample(16 384).                 % bytes; a test holds its sample whole

:- multifile prolog:error_message//1.

prolog:error_message(concolic(no_samples(Path))) -->
    { largest_sample(Size) },
    [ '--samples ~w: no such file of UTF-8 text, with at most ~D bytes'-[Path, Size] ].

%!  read_samples(+Paths, -Samples) is det.
%
%   Samples has Name-Text for each of the files Paths, and for each file in or below those folders. The
%   shortest come first. Of a folder, hidden files and those that no test could hold are left out.
%
%   @error concolic(no_samples(Path)) if Path gives none.

read_samples(Paths, Samples) :-
    maplist(path_samples, Paths, Lists),
    append(Lists, Repeated),
    sort(2, @<, Repeated, Distinct),
    map_list_to_pairs(sample_length, Distinct, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Samples).

path_samples(Path, Samples) :-
    findall(File, file_under(Path, File), Files),
    convlist(sample, Files, Samples),
    ( Samples == [] -> throw(error(concolic(no_samples(Path)), _)) ; true ).

% A link to a folder may lead back.
file_under(Path, File) :-
    (   exists_directory(Path)
    ->  directory_files(Path, Unsorted),
        sort(Unsorted, Names),
        member(Name, Names),
        \+ sub_atom(Name, 0, _, _, '.'),
        atomic_list_concat([Path, /, Name], Inner),
        \+ ( exists_directory(Inner), read_link(Inner, _, _) ),
        file_under(Inner, File)
    ;   exists_file(Path),
        File = Path
    ).

sample(File, Name-Text) :-
    access_file(File, read),
    size_file(File, Size),
    largest_sample(Largest),
    Size =< Largest,
    file_bytes(File, String),
    string_codes(String, Bytes),
    once(phrase(utf8_codes(Codes), Bytes)),
    forall(member(Code, Codes), ( between(1, 0x10FFFF, Code), Code >> 11 =\= 0x1B )),
    once(phrase(utf8_codes(Codes), Again)),
    Again == Bytes,
    string_codes(Text, Codes),
    file_base_name(File, Name).

sample_length(_-Text, Length) :-
    string_length(Text, Length).
