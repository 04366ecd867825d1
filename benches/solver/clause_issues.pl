:- module(clause_issues, [library_clause_issues/0]).
:- use_module(library(aggregate)).
:- use_module(library(check_clauses)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(measure).

/** <module> The warnings of library(check_clauses) on Prolog's own libraries */

%!  library_clause_issues is det.

library_clause_issues :-
    absolute_file_name(swi(library), Folder, [file_type(directory)]),
    forall(( directory_member(Folder, File, [recursive(true), extensions([pl])]), is_loaded(File) ),
           quietly(use_module(File, []))),
    aggregate_all(count, ( source_file(File), sub_atom(File, 0, _, _, Folder) ), Count),
    seconds_once(list_clause_issues([module_class([library])]), Seconds),
    format("Checked ~D files in ~1f s~n", [Count, Seconds]).

% The others change how later files are read, or take over the process.
is_loaded(File) :-
    \+ ( member(Part, ['/dialect/', '/theme/', '/apply_macros.', '/arithmetic.', '/win_', daemon]),
         sub_atom(File, _, _, _, Part)
       ),
    \+ file_base_name(File, 'INDEX.pl'),
    \+ file_base_name(File, 'MKINDEX.pl').

% Some files are no modules, and some need a package that is not installed.
quietly(Goal) :-
    setup_call_cleanup(asserta(user:thread_message_hook(_, _, _), Hook),
                       catch(Goal, error(_, _), true),
                       erase(Hook)).
