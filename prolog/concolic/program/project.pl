:- module(concolic_project,
          [ plan/3,                     % +Specs, +Settings, -Plan
            test_files/2,               % +Specs, -Files
            project_home/2              % +Path, -Home
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, reverse/2]).
:- use_module('../common/paths').
:- use_module(encoding).
:- use_module(folders).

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
%     - left_out: see folder_files/3.
%     - implied: those of the paths that only the layout of a pack has added.
%     - homes: the folders whose files count as the program's own.
%     - subject: the first file or folder, to name the program by.
%     - mode_operator: whether `:- mode` needs its operator.

plan(Specs, Settings, plan{ sources:Sources, extras:Extras, paths:Paths, homes:Homes,
                            implied:Implied, setup:Settings.setup, subject:Subject,
                            left_out:LeftOut, mode_operator:Modes }) :-
    maplist(located, Specs, Places),
    Places = [Subject|_],
    maplist(sources, Places, Lists, Omissions),
    maplist(append, [Lists, Omissions], [Repeated, LeftOut]),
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
                  atomic_list_concat([Path, Name], /, File)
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

sources(Path, Sources, LeftOut) :-
    (   exists_directory(Path)
    ->  folder_files(Path, Chosen, LeftOut)
    ;   Chosen-LeftOut = [Path-root]-[]
    ),
    findall(Source, ( member(File-Role, Chosen), source(Role, File, Source) ), Sources).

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
