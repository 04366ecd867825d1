:- module(concolic_revision,
          [ with_revision/5             % +Revision, +Specs, +Options0, -Old, :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/3]).
:- use_module(library(filesex), [delete_directory_and_contents/1]).
:- use_module(library(process), [process_create/3, process_wait/2]).
:- use_module('../common/paths').

/** <module> A git revision of the program, in a folder of its own

Git only reads the repository. Its index for this lies in the temporary folder, so
neither the working tree nor the user's index changes, and no hook runs.
*/

:- meta_predicate
    with_revision(+, +, +, -, 0).

%!  with_revision(+Revision, +Specs, +Options0, -Old, :Goal) is semidet.
%
%   Call Goal with Old bound to OldSpecs-OldOptions: Specs and Options0 with their
%   paths into the repository leading to Revision instead.
%
%   @error concolic(git(Revision, Message)), concolic(not_in_revision(Spec, Revision))

with_revision(Revision, Specs, Options0, OldSpecs-Options, Goal) :-
    Specs = [First|_],
    (   existing(First, Path)
    ->  true
    ;   throw(error(concolic(no_file(First)), _))
    ),
    (   exists_directory(Path)
    ->  Folder = Path
    ;   file_directory_name(Path, Folder)
    ),
    git(Revision, Folder, [], ['rev-parse', '--show-toplevel'], Top),
    atom_concat(Revision, '^{tree}', Wanted),
    git(Revision, Top, [], ['rev-parse', '--verify', '--end-of-options', Wanted], Tree),
    tmp_file(revision, Temporary),
    setup_call_cleanup(
        make_directory(Temporary),
        ( check_out(Revision, Top, Tree, Temporary, Copy),
          convlist(in_copy(Top, Copy), Specs, OldSpecs),
          (   OldSpecs == []
          ->  throw(error(concolic(not_in_revision(First, Revision)), _))
          ;   true
          ),
          maplist(moved_option(Top, Copy), Options0, Options),
          once(Goal)
        ),
        delete_directory_and_contents(Temporary)).

check_out(Revision, Top, Tree, Temporary, Copy) :-
    file_base_name(Top, Name),
    atomic_list_concat([Temporary, tree, Name], /, Copy),
    atomic_list_concat([Temporary, index], /, Index),
    atomic_list_concat(['--prefix=', Copy, /], Prefix),
    Environment = ['GIT_INDEX_FILE' = Index],
    git(Revision, Top, Environment, ['read-tree', Tree], _),
    git(Revision, Top, Environment, ['checkout-index', '--all', Prefix], _).

existing(Spec, Path) :-
    absolute_file_name(Spec, Found, [extensions(['', pl, prolog]), solutions(all), file_errors(fail)]),
    access_file(Found, exist),
    !,
    real_path(Found, Path).

in_copy(Top, Copy, Spec, Old) :-
    existing(Spec, Path),
    ( Path == Top ; inside(Top, Path) ),
    atom_concat(Top, Rest, Path),
    atom_concat(Copy, Rest, Old),
    access_file(Old, exist),
    !.

% What git does not track is the same for both versions.
moved_option(Top, Copy, load(Spec), load(Old)) :-
    in_copy(Top, Copy, Spec, Old),
    !.
moved_option(Top, Copy, search_path(Alias = Spec), search_path(Alias = Old)) :-
    in_copy(Top, Copy, Spec, Old),
    !.
moved_option(_, _, Option, Option).

git(Revision, Folder, Environment, Arguments, Line) :-
    catch(process_create(path(git), ['-c', 'core.hooksPath=/dev/null', '-C', Folder|Arguments],
                         [ environment(Environment), stdin(null), stdout(pipe(Out)),
                           stderr(pipe(Err)), process(Pid) ]),
          error(existence_error(_, _), _),
          throw(error(concolic(git(Revision, "git is not installed")), _))),
    maplist(read_all, [Err, Out], [Complaint, Output]),
    process_wait(Pid, Status),
    (   Status == exit(0)
    ->  atom_string(Line, Output)
    ;   throw(error(concolic(git(Revision, Complaint)), _))
    ).

read_all(In, Text) :-
    call_cleanup(read_string(In, "", "\n", _, Text), close(In)).
