:- module(concolic_temporary,
          [ with_temporary_folder/2,    % -Folder, :Goal
            new_quick_folder/1,         % -Folder
            removing_afterwards/2       % +Path, :Goal
          ]).
:- set_module(base(system)).
:- use_module('../common/paths').
:- use_module(foreign).

/** <module> Temporary files and folders that no signal leaves behind
*/

:- meta_predicate
    with_temporary_folder(-, 0),
    removing_afterwards(+, 0).

%!  with_temporary_folder(-Folder, :Goal) is semidet.
%
%   Call Goal once with a new Folder that only this user can read.

with_temporary_folder(Folder, Goal) :-
    tmp_file(concolic, Name),
    new_folder(Name, Folder),
    removing_afterwards(Folder, Goal).

%!  new_quick_folder(-Folder) is det.
%
%   Folder is such a folder too, which the caller has to remove. It is in memory, where making and
%   removing a file is many times quicker, unless the user has chosen a place for temporary files.

new_quick_folder(Folder) :-
    tmp_file(concolic, Name),
    (   atom_concat('/tmp/', Base, Name), \+ sub_atom(Base, _, _, _, /),
        atom_concat('/dev/shm/', Base, InMemory),
        catch(new_folder(InMemory, Folder), error(_, _), fail)
    ->  true
    ;   new_folder(Name, Folder)
    ).

new_folder(Name, Folder) :-
    absolute_file_name(Name, Absolute),
    real_path(Absolute, Folder),
    path_bytes(Folder, Bytes),
    create_folder(Bytes, Outcome),
    (   Outcome == done
    ->  true
    ;   throw(error(concolic(write_failed(Folder, Outcome)), _))
    ).

%!  removing_afterwards(+Path, :Goal) is semidet.
%
%   Call Goal once, and remove the absolute Path if it is still there. Links are not followed.

removing_afterwards(Path, Goal) :-
    path_bytes(Path, Bytes),
    setup_call_cleanup(start_janitor(Bytes, Janitor), once(Goal), finish_janitor(Janitor)).
