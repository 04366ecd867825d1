:- module(concolic_project,
          [ plan/3,                     % +Specs, +Settings, -Plan
            test_files/2,               % +Specs, -Files
            project_home/2              % +Path, -Home
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, include/3, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, reverse/2]).
:- use_module('../common/paths').
:- use_module(encoding).

/** <module> From the names that the user gave to a plan for loading

This looks at files and folders only. load.pl carries the plan out.
*/

%!  plan(+Specs, +Settings, -Plan) is det.
%
%   Specs name files, folders or libraries. Settings is a dict of the `paths`
%   (Alias-Folder), `extras` (files) and `setup` goals that the user gave. Plan is
%   a dict of those, made absolute, and of:
%
%     - sources: each is library(Spec, File), or file(File, Encoding, Role). Role
%       is `root`, or `candidate` if it is a root only unless another loads it.
%     - implied: those of the paths that only the layout of a pack has added.
%     - homes: the folders whose files count as the program's own.
%     - subject: the first file or folder, to name the program by.
%     - mode_operator: whether `:- mode` needs its operator.

plan(Specs, Settings, plan{ sources:Sources, extras:Extras, paths:Paths, homes:Homes,
                            implied:Implied, setup:Settings.setup, subject:Subject,
                            mode_operator:Modes }) :-
    maplist(located, Specs, Places),
    Places = [Subject|_],
    maplist(sources, Places, Lists),
    append(Lists, Repeated),
    list_to_set(Repeated, Sources),
    maplist(extra, Settings.extras, Extras),
    findall(Home, ( member(Place, Places), project_home(Place, Home), \+ in_prolog_home(Place) ),
            AllHomes),
    list_to_set(AllHomes, Homes),
    maplist(search_path, Settings.paths, Given),
    findall(library-Library,
            ( member(Home, Homes), pack_library(Home, Library), \+ memberchk(library-Library, Given) ),
            Implied),
    append(Given, Implied, Paths),
    (   member(file(File, _, _), Sources), declares_modes(File)
    ->  Modes = true
    ;   Modes = false
    ).

located(Spec, Path) :-
    (   \+ compound(Spec), exists_directory(Spec)
    ->  absolute_file_name(Spec, Path, [file_type(directory)])
    ;   existing_file(Spec, Path)
    ).

%!  test_files(+Specs, -Files) is det.
%
%   Files are those that Specs name, and the Prolog files in the folders that they do.

test_files(Specs, Files) :-
    findall(File,
            ( member(Text, Specs),
              atom_string(Spec, Text),
              located(Spec, Path),
              (   exists_directory(Path)
              ->  directory_files(Path, Unsorted),
                  msort(Unsorted, Names),
                  member(Name, Names),
                  file_name_extension(_, Extension, Name),
                  memberchk(Extension, [pl, plt]),
                  child(Path, Name, File)
              ;   File = Path
              )
            ),
            Files),
    (   Files == []
    ->  throw(error(concolic(no_own_tests(Specs)), _))
    ;   true
    ).

existing_file(Spec, File) :-
    (   absolute_file_name(Spec, File, [ extensions(['', pl, prolog]), access(read),
                                         file_errors(fail), solutions(all) ]),
        exists_file(File)
    ->  true
    ;   throw(error(concolic(no_file(Spec)), _))
    ).

extra(Spec, Source) :-
    existing_file(Spec, File),
    source(root, File, Source).

search_path(Alias-Folder, Alias-Path) :-
    (   exists_directory(Folder)
    ->  absolute_file_name(Folder, Path, [file_type(directory)])
    ;   throw(error(concolic(no_folder(Folder)), _))
    ).

%!  project_home(+Path, -Home) is det.
%
%   Home is the pack that Path is in, or else the nearest folder.

project_home(Path, Home) :-
    (   exists_directory(Path)
    ->  Folder = Path
    ;   file_directory_name(Path, Folder)
    ),
    (   ancestor(Folder, Pack), pack_library(Pack, _)
    ->  Home = Pack
    ;   Home = Folder
    ).

ancestor(Folder, Folder).
ancestor(Folder, Ancestor) :-
    file_directory_name(Folder, Parent),
    Parent \== Folder,
    ancestor(Parent, Ancestor).

pack_library(Folder, Library) :-
    child(Folder, 'pack.pl', Manifest),
    exists_file(Manifest),
    child(Folder, prolog, Library),
    exists_directory(Library).

child(Folder, Name, Path) :-
    atomic_list_concat([Folder, Name], /, Path).

sources(Path, Sources) :-
    (   exists_directory(Path)
    ->  folder_sources(Path, Sources)
    ;   source(root, Path, Source),
        Sources = [Source]
    ).

source(Role, File, Source) :-
    (   in_prolog_home(File), on_library_path(File, Spec)
    ->  Source = library(Spec, File)
    ;   file_encoding(File, Encoding),
        Source = file(File, Encoding, Role)
    ).

on_library_path(File, library(Name)) :-
    file_name_extension(Path, _, File),
    atomic_list_concat(Segments, /, Path),
    reverse(Segments, Reversed),
    append(Last, _, Reversed),
    reverse(Last, [First|Rest]),
    foldl(add_segment, Rest, First, Name),
    absolute_file_name(library(Name), File,
                       [file_type(prolog), access(read), file_errors(fail)]),
    !.

add_segment(Segment, Path, Path/Segment).

% `:- mode p(+, -).` needs an operator that SWI-Prolog does not declare.
declares_modes(File) :-
    file_bytes(File, Text),
    sub_string(Text, Before, _, _, "mode "),
    Start is max(0, Before - 4),
    Length is Before - Start,
    sub_string(Text, Start, Length, _, Opening),
    split_string(Opening, "", " \t", [Plain]),
    sub_string(Plain, _, _, 0, ":-"),
    !.


                 /*******************************
                 *            FOLDERS           *
                 *******************************/

% The modules at the top of a pack's library are what it offers. A plain file
% beside modules is taken to be a part of one, or a script: loading it by itself
% could do anything.
folder_sources(Folder, Sources) :-
    code_folder(Folder, Code),
    findall(File, prolog_file(Code, File), Files),
    partition(module_file, Files, Modules, Plain),
    (   Modules \== []
    ->  Chosen = Modules
    ;   include(directly_in(Code), Plain, Chosen), Chosen \== []
    ->  true
    ;   Plain \== []
    ->  Chosen = Plain
    ;   throw(error(concolic(no_sources(Folder)), _))
    ),
    partition(directly_in(Code), Chosen, Top, Deeper),
    (   pack_library(Folder, _)
    ->  Role = root
    ;   Role = candidate
    ),
    maplist(source(Role), Top, First),
    maplist(source(candidate), Deeper, Later),
    append(First, Later, Sources).

code_folder(Folder, Code) :-
    (   member(Name, [prolog, src]),
        child(Folder, Name, Code),
        exists_directory(Code)
    ->  true
    ;   Code = Folder
    ).

directly_in(Folder, File) :-
    file_directory_name(File, Folder).

prolog_file(Folder, File) :-
    directory_files(Folder, Unsorted),
    msort(Unsorted, Names),
    member(Name, Names),
    \+ beside_the_program(Name),
    child(Folder, Name, Path),
    (   exists_directory(Path)
    ->  \+ read_link(Path, _, _),
        prolog_file(Path, File)
    ;   file_name_extension(_, Extension, Name),
        memberchk(Extension, [pl, prolog]),
        exists_file(Path),
        File = Path
    ).

beside_the_program(Name) :-
    member(Pattern, [ '.*', 'pack.pl', 'INDEX.pl', 'MKINDEX.pl', '{t,test,tests}', 'test_*',
                      '*_{test,tests}.pl', '{test,tests}.pl', '{example,examples,demo,demos}',
                      '{bin,script,scripts,bench,benches,doc,docs}' ]),
    wildcard_match(Pattern, Name).

module_file(File) :-
    setup_call_cleanup(open(File, read, In, [encoding(iso_latin_1), bom(true)]),
                       declares_module(In),
                       close(In)).

declares_module(In) :-
    (   peek_string(In, 2, "#!")
    ->  skip(In, 0'\n)
    ;   true
    ),
    read_term(In, (:- Directive), [syntax_errors(quiet)]),
    callable(Directive),
    functor(Directive, Name, _),
    (   Name == module
    ->  true
    ;   memberchk(Name, [encoding, if, expects_dialect]),
        declares_module(In)
    ).
