:- module(concolic_loads,
          [ load_edits/5,               % +Folder, +Roots, +Text, -Edits, -Moved
            unloaded_roots/4            % +Folder, +Roots, +Text, -Unloaded
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/6]).
:- use_module(library(lists), [member/2, nth1/3]).
:- use_module('../common/paths', [relative_path/3]).

/** <module> The files of the program that a test file loads

The test file lies in Folder, and has Text. Roots are the files that the program has now, as in
test_file/4. Only the goals that plunit_file.pl writes count as loads.
*/

%!  load_edits(+Folder, +Roots, +Text, -Edits, -Moved) is det.
%
%   Edits, as in edits.pl, let the file load although some of the program's are gone. Each such
%   load gets one of the new Roots instead, as that may be the same file under another name. If none
%   is left, it becomes `true`. Moved has Old-New for each, where New is a path or `none`.

load_edits(Folder, Roots, Text, Edits, Moved) :-
    findall(Load, ( load(Text, Load), \+ loaded_file(Folder, Load, _) ), Gone),
    unloaded_roots(Folder, Roots, Text, Unloaded),
    findall(Path, ( member(file(File, _, _), Unloaded), relative_path(Folder, File, Path) ), New),
    foldl(load_edit, Gone, Edits, Moved, New, _).

load_edit(load(Old, _, From-To), edit(From, To, Text), Old-New, [New|Later], Later) :-
    !,
    format(string(Text), "~q", [New]).
load_edit(load(Old, From-To, _), edit(From, To, "true"), Old-none, [], []).

%!  unloaded_roots(+Folder, +Roots, +Text, -Unloaded) is det.

unloaded_roots(Folder, Roots, Text, Unloaded) :-
    findall(File, ( load(Text, Load), loaded_file(Folder, Load, File) ), Files),
    exclude(is_loaded(Files), Roots, Unloaded).

is_loaded(Files, file(Root, _, _)) => once(( member(File, Files), same_file(File, Root) )).
is_loaded(_, _) => true.

loaded_file(Folder, load(Path, _, _), File) :-
    absolute_file_name(Path, File, [relative_to(Folder), file_type(prolog), access(exist), file_errors(fail)]).

% Load is load(Path, GoalAt, PathAt), with two ranges of offsets.
load(Text, Load) :-
    setup_call_cleanup(open_string(Text, In), ( directive(In, Goal, At), load_in(Goal, At, Load) ), close(In)).

directive(In, Goal, At) :-
    repeat,
    read_term(In, Term, [subterm_positions(Position), module(user), syntax_errors(quiet)]),
    (   ( Term == end_of_file ; subsumes_term((:- begin_tests(_)), Term) )
    ->  !,
        fail
    ;   Term = (:- Goal),
        Position = term_position(_, _, _, _, [At])
    ).

load_in(Goal, parentheses_term_position(_, _, At), Load) =>
    load_in(Goal, At, Load).
load_in(Goal, term_position(From, To, _, _, Places), Load) =>
    (   Goal =.. [Name, user:Path|_], memberchk(Name, [ensure_loaded, load_files]), atom(Path)
    ->  Places = [term_position(_, _, _, _, [_, PathAt])|_],
        Load = load(Path, From-To, PathAt)
    ;   nth1(Nth, Places, At),
        arg(Nth, Goal, Argument),
        load_in(Argument, At, Load)
    ).
load_in(_, _, _) =>
    fail.
