:- module(concolic_folders,
          [ folder_files/3,             % +Folder, -Chosen, -LeftOut
            pack_library/2              % +Folder, -Library
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/paths').

/** <module> Which files of a folder are the program

The _code folder_ is `prolog/` or `src/`, or the folder itself if those have no Prolog file.
The program is its modules, and unless it is a pack those at the top of the folder too. A plain
file beside modules is taken to be a part of one, or a script: loading it by itself could do
anything. Without modules, the program is the plain files of the code folder.
*/

%!  folder_files(+Folder, -Chosen, -LeftOut) is det.
%
%   Chosen has File-Role for the files to load, with a Role as for plan/3. LeftOut has Path-Why
%   for the other Prolog files, though a chosen one may load them. Why is:
%
%     - name: the file or folder is named like tests, examples or scripts.
%     - plain: it is no module.
%     - outside(Code): it is not in the code folder.
%
%   @error concolic(no_sources(Folder))

folder_files(Folder, Chosen, LeftOut) :-
    findall(Item, item(Folder, Item), Items),
    findall(Found, member(file(Found), Items), Files),
    (   Files == []
    ->  throw(error(concolic(no_sources(Folder)), _))
    ;   member(Name, [prolog, src]), child(Folder, Name, Code), member(Any, Files), inside(Code, Any)
    ->  true
    ;   Code = Folder
    ),
    partition(inside(Code), Files, Inside, Outside),
    (   pack_library(Folder, _)
    ->  Top = [], Role = root
    ;   include(directly_in(Folder), Outside, Near), include(module_file, Near, Top), Role = candidate
    ),
    code_files(Code, Inside, Own),
    partition(directly_in(Code), Own, Shallow, Deeper),
    findall(File-Its,
            ( member(Some-Its, [Top-candidate, Shallow-Role, Deeper-candidate]), member(File, Some) ),
            Chosen),
    findall(Path-Why,
            (   member(named(Path), Items), Why = name
            ;   member(Some-Why, [Inside-plain, Outside-outside(Code)]),
                member(Path, Some),
                \+ memberchk(Path-_, Chosen)
            ),
            LeftOut).

code_files(Code, Files, Own) :-
    (   include(module_file, Files, Own), Own \== []
    ->  true
    ;   include(directly_in(Code), Files, Own), Own \== []
    ->  true
    ;   Own = Files
    ).

%!  pack_library(+Folder, -Library) is semidet.

pack_library(Folder, Library) :-
    child(Folder, 'pack.pl', Manifest),
    exists_file(Manifest),
    child(Folder, prolog, Library),
    exists_directory(Library).

child(Folder, Name, Path) :-
    atomic_list_concat([Folder, Name], /, Path).

directly_in(Folder, File) :-
    file_directory_name(File, Folder).

% Item is file(File), or named(Path) for what has Prolog in it but is left out for its name.
item(Folder, Item) :-
    catch(directory_files(Folder, Unsorted), error(permission_error(_, _, _), _), fail),
    msort(Unsorted, Names),
    member(Name, Names),
    \+ named_like(no_source, Name),
    child(Folder, Name, Path),
    (   named_like(beside, Name)
    ->  once(path_item(Path, _)),
        Item = named(Path)
    ;   path_item(Path, Item)
    ).

path_item(Path, Item) :-
    (   exists_directory(Path)
    ->  \+ read_link(Path, _, _),
        item(Path, Item)
    ;   file_name_extension(_, Extension, Path),
        memberchk(Extension, [pl, prolog]),
        exists_file(Path),
        Item = file(Path)
    ).

named_like(Kind, Name) :-
    patterns(Kind, Patterns),
    member(Pattern, Patterns),
    wildcard_match(Pattern, Name),
    !.

patterns(no_source, ['.*', 'pack.pl', 'INDEX.pl', 'MKINDEX.pl', node_modules]).
patterns(beside, [ '{t,test,tests}', 'test_*', '*_{test,tests}.pl', '{test,tests}.pl',
                   '{example,examples,demo,demos}', '{bin,script,scripts,bench,benches,doc,docs}' ]).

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
