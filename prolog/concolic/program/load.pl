:- module(concolic_load,
          [ load_plan/3,                % +Plan, +State, -Loaded
            use_flags/3                 % +Flags, +State, -Reply
          ]).
:- set_module(base(system)).
:- use_module('../common/paths').
:- use_module('../process/reads', [reading/1]).
:- use_module(loading_watch).

/** <module> Load the program under test as plain swipl would

The program goes into `user`, as the written tests will load it. Neither this
module nor those that it uses load a library, as the program may have a module
named like one.
*/

%!  load_plan(+Plan, +State, -Loaded) is det.
%
%   Plan is as plan/3 gives it, with the `seconds` that loading may take beyond
%   reading, the caller's `search_paths`, and perhaps a working `folder`. Loaded is a dict of:
%
%     - roots: the sources whose predicates are tested.
%     - extras: as in Plan. setup: its goals, as terms.
%     - folder: the working directory afterwards.
%     - notes: see watched_load/4.
%     - flags: flag(Name, Ours, Theirs) for each Prolog flag that it changed.
%     - operators: those that it declared in `user`.
%     - strings: whether text in double quotes is still a string there.
%
%   @error concolic(load_failed(Subject, Messages)) if it prints an error.

load_plan(Plan, _, loaded{ roots:Roots, extras:Plan.extras, setup:Setup, folder:Folder, notes:Notes,
                           flags:Flags, operators:Operators, strings:Strings }) :-
    (   get_dict(folder, Plan, Start)
    ->  working_directory(_, Start),
        setenv('PWD', Start)
    ;   true
    ),
    forall(element(Path, Plan.search_paths), add_path(assertz, Path)),
    add_paths(Plan.paths),
    (   Plan.mode_operator == true
    ->  op(1150, fx, user:mode)
    ;   true
    ),
    findall(Name-Value, current_prolog_flag(Name, Value), Before),
    watched_load(Plan.subject, Plan.seconds, load_all(Plan, Roots, Setup), Notes),
    forall(loaded_file(File), reading(File)),
    absolute_file_name('.', Folder),
    findall(Flag, changed_flag(Before, Flag), Flags),
    findall(op(P, T, Name), ( current_op(P, T, user:Name), \+ current_op(P, T, system:Name) ),
            Operators),
    term_string(Quoted, "\"\"", [module(user)]),
    (   string(Quoted)
    ->  Strings = true
    ;   Strings = false
    ),
    forall(stream_property(Stream, output), catch(flush_output(Stream), error(_, _), true)).

% Not all of these were opened just now: some were loaded before, or from a .qlf file.
loaded_file(File) :-
    source_file(Source),
    \+ in_prolog_home(Source),
    \+ of_this_pack(Source),
    ( File = Source ; source_file_property(Source, includes(File, _)) ).

element(Element, List) :-
    Array =.. [array, []|List],
    arg(Index, Array, Element),
    Index > 1.

% As with `swipl -p`, the first comes first.
add_paths([]).
add_paths([Path|Paths]) :-
    add_paths(Paths),
    add_path(asserta, Path).

add_path(Assert, Alias-Folder) :-
    (   clause(user:file_search_path(Alias, Folder), true)
    ->  true
    ;   call(Assert, user:file_search_path(Alias, Folder))
    ).

% A worker has a stack limit of its own, and no thread for garbage collection.
changed_flag(Before, flag(Name, Ours, Theirs)) :-
    element(Name-Ours, Before),
    current_prolog_flag(Name, Theirs),
    Theirs \=@= Ours,
    \+ memberchk(Name, [stack_limit, gc_thread]),
    catch(set_prolog_flag(Name, Theirs), error(permission_error(_, _, _), _), fail).

%!  use_flags(+Flags, +State, -Reply) is det.
%
%   Give the flags that the program changed their earlier values.

use_flags(Flags, _, true) :-
    forall(element(flag(Name, Ours, _), Flags),
           catch(set_prolog_flag(Name, Ours), error(permission_error(_, _, _), _),
                 throw(error(concolic(fixed_flag(Name)), _)))).

% Only a single root is imported: the exports of several might clash.
load_all(Plan, Roots, Setup) :-
    (   Plan.sources = [Only]
    ->  load_source(Only, []),
        Roots = [Only]
    ;   forall(element(Source, Plan.sources), load_unless_reached(Source)),
        findall(Root, ( element(Root, Plan.sources), is_root(Plan.sources, Root) ), Found),
        (   Found == []                 % They load each other.
        ->  Plan.sources = [First|_],
            Roots = [First]
        ;   Roots = Found
        ),
        (   Roots = [file(File, _, _)]
        ->  ensure_loaded(user:File)
        ;   true
        )
    ),
    forall(element(Extra, Plan.extras), load_source(Extra, [if(not_loaded)])),
    findall(Goal, ( element(Written, Plan.setup), set_up(Written, Goal) ), Setup).

load_unless_reached(Source) :-
    (   Source = file(File, _, _),
        loaded_by(File, _)
    ->  true
    ;   load_source(Source, [imports([])])
    ).

is_root(Sources, Source) :-
    \+ ( Source = file(File, _, candidate),
         loaded_by(File, Other),
         Other \== File,
         memberchk(file(Other, _, _), Sources)
       ).

loaded_by(File, Other) :-
    (   source_file_property(File, load_context(_, Other:_, _))
    ;   source_file_property(File, included_in(Other, _))
    ).

load_source(library(_, File), _) :-
    use_module(user:File, [op(_, _, _)]).
load_source(file(File, Encoding, _), Options) :-
    (   source_file_property(File, load_context(Module, _, _)),
        \+ source_file_property(File, module(_))
    ->  true
    ;   Module = user
    ),
    (   memberchk(if(not_loaded), Options), source_file(File)
    ->  ensure_loaded(Module:File)
    ;   (   Encoding == evident
        ->  How = [encoding(utf8), bom(true)]
        ;   How = [encoding(Encoding)]
        ),
        setup_call_cleanup(open(File, read, In, How),
                           load_files(Module:File, [stream(In)|Options]),
                           close(In))
    ).

set_up(Written, Goal) :-
    (   (   ( string(Written) ; atom(Written) )
        ->  catch(term_string(Goal, Written, [module(user)]), error(_, _), fail)
        ;   Goal = Written
        ),
        callable(Goal),
        Goal \== end_of_file
    ->  (   \+ \+ user:Goal
        ->  true
        ;   throw(error(concolic(setup_fails(Written)), _))
        )
    ;   throw(error(concolic(bad_setup(Written)), _))
    ).
