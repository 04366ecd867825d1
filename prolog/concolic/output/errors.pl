:- module(concolic_errors, []).
:- set_module(base(system)).
:- use_module('../common/literal').
:- use_module(wording).
:- if(getenv('CONCOLIC_BACKTRACE', _)).
:- use_module(library(prolog_stack), []).
:- endif.

/** <module> The words for the generator's errors and warnings
*/

:- multifile
    prolog:error_message//1,
    prolog:message//1.

prolog:error_message(concolic(Error)) -->
    error(Error).

prolog:message(concolic(our_fault(Error))) -->
    [ 'concolic had an internal error of its own: ' ],
    prolog:translate_message(Error).
prolog:message(concolic(threads_not_copied)) -->
    [ 'The program talks to threads, but runs in a copy of this Prolog without its other threads.', nl,
      'A run that waits for one of those counts as not terminating.' ].
prolog:message(concolic(latin_1(File, Line))) -->
    [ '~w:~d: this line is not UTF-8, so the file is read as Latin-1.'-[File, Line], nl,
      'If that is wrong, save it as UTF-8.' ].

error(no_file(File)) -->
    [ 'cannot read ~w: no such file'-[File] ].
error(unreadable(File, nul_bytes)) -->
    [ '~w has NUL bytes: it is not text, or it is UTF-16 without a byte-order mark. \c
       Save it as UTF-8.'-[File] ].
error(unreadable(File, carriage_returns)) -->
    [ '~w ends its lines with CR alone. Save it with LF or CRLF.'-[File] ].
error(load_failed(File, Messages)) -->
    [ '~w does not load:'-[File] ],
    lines(Messages).
error(load_interrupted(File)) -->
    [ 'interrupted while ~w was loading. Nothing was written.'-[File] ].
error(interrupted) -->
    [ 'interrupted.' ].
error(load_ended(File, Cause)) -->
    { blocked_text(lost(Cause), Text) },
    [ '~w does not load: ~s'-[File, Text] ].
error(fixed_flag(Flag)) -->
    [ 'the program sets the flag ~q, which cannot be undone and keeps concolic from \c
       reading its clauses'-[Flag] ].
error(no_folder(Folder)) -->
    [ 'cannot read ~w: no such folder'-[Folder] ].
error(no_sources(Folder)) -->
    [ '~w has no Prolog file to test'-[Folder] ].
error(bad_setup(Goal)) -->
    [ 'cannot read the setup ~w: it must be a goal'-[Goal] ].
error(setup_fails(Goal)) -->
    [ 'the setup ~w fails'-[Goal] ].
error(no_own_tests(Files)) -->
    { atomic_list_concat(Files, ', ', Names) },
    [ 'there is no plunit test in ~w'-[Names] ].
error(tests_refused(File, What)) -->
    { blocked_text(unsafe(What), Text) },
    [ 'loading ~w is ~s'-[File, Text] ].
error(git(Revision, Message)) -->
    [ 'cannot get the revision ~w: ~s'-[Revision, Message] ].
error(not_in_revision(File, Revision)) -->
    [ '~w is not in the revision ~w'-[File, Revision] ].
error(old_reads_new(File)) -->
    [ 'the old version reads ~w, which belongs to the new one, so they cannot be compared. \c
       Have the program name that file by a relative path, or find it through -p.'-[File] ].
error(no_tests(Labels, Search)) -->
    [ 'no test was made, and nothing was written: ' ],
    nothing(Labels, Search).
error(nothing_tried(Labels, Search)) -->
    [ 'no input was tried: ' ],
    nothing(Labels, Search).
error(nothing_judged) -->
    [ 'no input could be judged, so the property was not checked' ].
error(inconclusive(Count)) -->
    { plural(Count, 'changed clause', Clauses) },
    [ 'the comparison is not conclusive: no judged input entered ~s'-[Clauses] ].
error(needs(Option, Other)) -->
    [ 'the option ~w has no meaning without ~w'-[Option, Other] ].
error(load_unfinished(File, Seconds)) -->
    [ '~w was still loading after ~w seconds: does a directive loop?'-[File, Seconds] ].
error(bad_entry(Spec, Why)) -->
    [ 'cannot read the entry ~w: '-[Spec] ],
    bad_entry(Why).
error(bad_seed(Seed)) -->
    [ 'cannot read the seed ~w: it must be a goal'-[Seed] ].
error(undefined_entry(PI, Similar)) -->
    [ 'the program does not define the entry ~q'-[PI] ],
    (   { Similar == [] }
    ->  []
    ;   [ '; it has ~q'-[Similar] ]
    ).
error(no_entries(File)) -->
    [ '~w has no predicate to test. Name one with --entry.'-[File] ].
error(nothing_in_common(File, Old)) -->
    [ '~w and ~w have no entry in common'-[File, Old] ].
error(not_in_old_version(PI, Old)) -->
    [ '~w does not define ~q'-[Old, PI] ].
error(process_ended(Cause)) -->
    [ 'a process of concolic ended unexpectedly (~w)'-[Cause] ].
error(unsupported_prolog(Version, PI)) -->
    { Major is Version // 10000, Minor is Version // 100 mod 100, Patch is Version mod 100 },
    [ 'concolic does not work with SWI-Prolog ~d.~d.~d, whose private predicate ~q has changed. \c
       Use an earlier SWI-Prolog, or a later release of this pack.'-[Major, Minor, Patch, PI] ].
error(step_hung) -->
    [ 'a step of the search did not end' ].
error(step_failed) -->
    [ 'a step that cannot fail failed' ].
error(generator_does_not_load(Messages)) -->
    [ 'concolic cannot load its own code beside this program:' ],
    lines(Messages).
error(tests_do_not_load) -->
    [ 'the generated tests do not load, so nothing was written. This is a fault of concolic.' ].
error(tests_do_not_load(Messages)) -->
    [ 'the generated tests do not load, so nothing was written:' ],
    lines(Messages).
error(plunit_does_not_run) -->
    [ 'library(plunit) runs no test once this program is loaded, so nothing was written. \c
       Does the program set a Prolog flag, such as iso?' ].
error(conflict(A, B)) -->
    [ 'the options ~w and ~w cannot be used together'-[A, B] ].
error(cannot_write(File, Why)) -->
    [ 'will not write ~w: '-[File] ],
    cannot_write(Why).
error(write_failed(File, Reason)) -->
    [ 'cannot write ~w: ~w'-[File, Reason] ].
error(no_link(Why)) -->
    [ 'cannot make the socket and the memory file that connect two processes: ~w'-[Why] ].
error(counterexample(Goal, Result)) -->
    { shown(Goal, Shown),
      result_text(Goal, Result, Text)
    },
    [ 'the property ~s on:'-[Text], nl, '    ?- ~s.'-[Shown] ].

nothing(_, Search) -->
    { Search.faults = [Fault|_] },
    !,
    prolog:message(concolic(our_fault(Fault))).
nothing(_, Search) -->
    { Search.stop == interrupted },
    !,
    [ 'the search was interrupted' ].
nothing(Labels, Search) -->
    { Search.runs =:= 0, Search.stop \== time_limit },
    !,
    { atomic_list_concat(Labels, ', ', Names) },
    [ 'no input of the types of ~w could be built. Give one with --seed.'-[Names] ].
nothing(_, Search) -->
    { Search.stop == time_limit },
    !,
    [ 'the time limit came first. Raise --time-limit.' ].
nothing(_, _) -->
    [ 'no input that was tried is worth one' ].

lines([]) --> [].
lines([Line|Lines]) -->
    [ nl, '  ~s'-[Line] ],
    lines(Lines).

bad_entry(syntax) -->
    [ 'write it like qsort(+list(integer), -)' ].
bad_entry(mode(Arg)) -->
    [ '~q is not a mode; use +, - or ?'-[Arg] ].
bad_entry(type(Type)) -->
    [ '~q is not a type of must_be/2'-[Type] ].

cannot_write(directory) --> [ 'it is a folder' ].
cannot_write(program) --> [ 'it is part of the program, or of its tests or data' ].
cannot_write(not_generated) --> [ 'concolic did not generate it. Use --force to overwrite it.' ].
cannot_write(no_folder) --> [ 'its folder does not exist' ].
cannot_write(permission) --> [ 'permission denied' ].
cannot_write(twice) --> [ 'it is named for two outputs' ].
