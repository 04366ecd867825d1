:- module(concolic_two_versions,
          [ with_two_versions/6,        % +Specs, +Plan, +Where, +Options, -Pair, :Goal
            check_apart/2               % +Pair, +New
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2]).
:- use_module('../common/paths').
:- use_module('../process/peers').
:- use_module('../process/reads').
:- use_module('../process/temporary').
:- use_module(versions).
:- autoload(library(filesex), [make_directory_path/1]).

/** <module> Give the new and the old version each its own files

Each version has a _root_ folder. With since/1 these are the working tree and its copy. With
against/1 they are what is left when the paths of the two programs lose their common end:
`app/src/p.pl` and `v1/src/p.pl` have the roots `app` and `v1`.

The working folder, the files to load and the search paths that lie below one root are replaced by
their counterparts below the other. A program can still reach the new files by an absolute path or
as an installed pack. Then both versions would behave alike, so that is an error.
*/

:- meta_predicate
    with_two_versions(+, +, +, +, -, 0).

%!  with_two_versions(+Specs, +Plan, +Where, +Options, -Pair, :Goal) is semidet.
%
%   Call Goal as with_peers/1 does, with the program of Specs and Plan loaded at Where. Pair is a
%   dict of the `new` and `old` version, their `roots`, the `shared` paths that the user gave for
%   both, and the `owner` that tells which files are the new one's.
%
%   @error concolic(git(Revision, Message)), concolic(not_in_revision(Spec, Revision))

with_two_versions(Specs, Plan, Where, Options, Pair, Goal) :-
    (   option(since(Revision), Options)
    ->  with_temporary_folder(Temporary,
            with_peers(( since(Revision, Temporary, Specs, Plan, Options, Sides),
                         loaded(Sides, Where, Pair),
                         Goal
                       )))
    ;   option(against(Old), Options),
        against(Old, Plan, Options, Sides),
        with_peers(( loaded(Sides, Where, Pair), Goal ))
    ).

loaded(Sides, Where, Sides.put(_{new:New, old:Old})) :-
    Sides.roots = NewRoot-OldRoot,
    load_version(Sides.old.put(root, OldRoot), apart, Old),
    load_version(Sides.new.put(root, NewRoot), Where, New).

since(Revision, Temporary, Specs, Plan, Options,
      _{new:Plan, old:OldPlan, roots:Top-Copy, shared:Shared, owner:git(Git, Repository)}) :-
    real_path(Plan.subject, Subject),
    blank_peer(Git),
    start_loading(Git, ['driver/revision'], copies),
    finish_loading(Git),
    post(Git, ask(concolic_revision:check_out(Revision, Subject, Temporary))),
    collect(Git, checkout(Repository, Copy, Mirror)),
    Repository = repository(Top, _),
    convlist(counterpart(Top-Copy), Specs, OldSpecs),
    (   OldSpecs == []
    ->  Specs = [First|_],
        throw(error(concolic(not_in_revision(First, Revision)), _))
    ;   true
    ),
    option(folder(Own), Options),
    real_path(Own, Real),
    atom_concat(Mirror, Real, Folder),
    ( exists_directory(Folder) -> true ; make_directory_path(Folder) ),
    old_plan(OldSpecs, Top-Copy, Options, OldPlan0),
    OldPlan = OldPlan0.put(folder, Folder),
    findall(File, member(file(File, _, _), OldPlan.extras), Shared).

against(Spec, Plan, Options, _{new:NewPlan, old:OldPlan, roots:NewRoot-OldRoot, shared:Shared, owner:program}) :-
    program_plan([Spec], [], Bare),
    maplist(folder_of, [Plan.subject, Bare.subject], [NewFolder, OldFolder]),
    roots(NewFolder, OldFolder, NewRoot, OldRoot),
    old_plan([Spec], NewRoot-OldRoot, Options, OldPlan0),
    option(folder(Own), Options),
    real_path(Own, Folder),
    working_folder(NewRoot-OldRoot, Folder, Elsewhere),
    OldPlan = OldPlan0.put(Elsewhere),
    (   within(OldRoot, NewRoot)        % Then the user runs the new version from above its root.
    ->  NewPlan = Plan
    ;   working_folder(OldRoot-NewRoot, Folder, Back),
        NewPlan = Plan.put(Back)
    ),
    findall(Path, ( member(file(Path, _, _), OldPlan.extras) ; member(_-Path, OldPlan.paths) ), Shared).

folder_of(Subject, Folder) :-
    ( exists_directory(Subject) -> Named = Subject ; file_directory_name(Subject, Named) ),
    real_path(Named, Folder).

roots(New, Old, NewRoot, OldRoot) :-
    (   New \== Old,
        maplist(file_base_name, [New, Old], [Name, Name]),
        maplist(file_directory_name, [New, Old], [NewParent, OldParent]),
        \+ memberchk(/, [NewParent, OldParent])
    ->  roots(NewParent, OldParent, NewRoot, OldRoot)
    ;   NewRoot-OldRoot = New-Old
    ).

working_folder(From-To, Folder, Change) :-
    (   moved(From-To, Folder, Other)
    ->  ( exists_directory(Other) -> Change = _{folder:Other} ; Change = _{folder:To} )
    ;   Change = _{}
    ).

old_plan(Specs, Roots, Options0, Plan) :-
    maplist(old_option(Roots), Options0, Options),
    program_plan(Specs, Options, Plan0),
    maplist(old_search_path(Roots), Plan0.search_paths, Inherited),
    Plan = Plan0.put(search_paths, Inherited).

old_option(Roots, load(Spec), Option), counterpart(Roots, Spec, Old) =>
    Option = load(Old).
old_option(Roots, search_path(Alias = Spec), Option), counterpart(Roots, Spec, Old) =>
    Option = search_path(Alias = Old).
old_option(_, Same, Option) =>
    Option = Same.

old_search_path(Roots, Alias-Folder, Alias-Old) :-
    (   atom(Folder), \+ in_prolog_home(Folder), counterpart(Roots, Folder, Moved)
    ->  Old = Moved
    ;   Old = Folder
    ).

% A link in the tree may have led to another file in the old version, so its own name comes first.
counterpart(Roots, Spec, Old) :-
    absolute_file_name(Spec, Found, [extensions(['', pl, prolog]), solutions(all), file_errors(fail)]),
    access_file(Found, exist),
    !,
    real_names(Found, Path),
    moved(Roots, Path, Old),
    access_file(Old, exist),
    !.

real_names(Path, Real) :-
    (   file_directory_name(Path, Folder),
        file_base_name(Path, Name),
        real_path(Folder, RealFolder),
        atomic_list_concat([RealFolder, Name], /, Real)
    ;   real_path(Path, Real)
    ).

% Path belongs to the root From, and Other has its place below To. One root may be inside the other.
moved(From-To, Path, Other) :-
    within(From, Path),
    \+ ( within(To, Path), within(From, To) ),
    (   From == /
    ->  atom_concat(To, Path, Other)
    ;   atom_concat(From, Rest, Path),
        atom_concat(To, Rest, Other)
    ).

%!  check_apart(+Pair, +New) is det.
%
%   The old version has so far read no file of New, which is the new version with its fork server.
%
%   @error concolic(old_reads_new(File))

check_apart(Pair, New) :-
    maplist(real_path, Pair.shared, Shared),
    findall(File,
            ( file_read(Pair.old.pristine, Read),
              \+ in_prolog_home(Read),
              \+ of_this_pack(Read),
              real_names(Read, File),
              moved(Pair.roots, File, _),
              real_path(File, Real),
              \+ ( member(Path, Shared), within(Path, Real) )
            ),
            Files),
    (   Files \== [], owned(Pair.owner, Pair.roots, New, Files, File)
    ->  throw(error(concolic(old_reads_new(File)), _))
    ;   true
    ).

owned(git(Git, Repository), _, _, Files, File) :-
    request(Git, ask(concolic_revision:first_tracked(Repository, Files)), [File]).
owned(program, Roots, New, Files, File) :-
    member(File, Files),
    (   moved(Roots, File, Own), exists_file(Own), \+ same_file(File, Own)
    ;   member(Source, New.about.files), same_file(File, Source)
    ).
