:- module(concolic_wording,
          [ blocked_text/2,             % +Why, -Text
            result_text/3,              % +Goal, +Result, -Text
            short_path/2                % +File, -Path
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/literal').

/** <module> The words for errors, results and blocked tests
*/

%!  blocked_text(+Why, -Text) is det.

blocked_text(Why, Text) :-
    (   Why = unsafe(Name/Arity)
    ->  format(string(Text), "unsafe: calls ~q/~d", [Name, Arity])
    ;   memberchk(Why-Text,
                  [ unsafe(standard_input)-"unsafe: reads standard input",
                    does_not_terminate-"does not terminate",
                    assertion-"an assertion fails",
                    too_long-"ran for too long",
                    varies-"its result varies from run to run" ])
    ).

%!  result_text(+Goal, +Result, -Text) is det.
%
%   Text says what Goal did. Variables have the names that shown/2 gives them.

result_text(_, does_not_terminate, "does not terminate").
result_text(_, throws(Ball), Text) :-
    (   subsumes_term(error(_, _), Ball)
    ->  arg(1, Ball, Culprit)
    ;   Culprit = Ball
    ),
    shown(Culprit, Shown),
    format(string(Text), "throws ~s", [Shown]).
result_text(Goal, answers(Answers), Text) :-
    (   Answers == []
    ->  Text = "fails"
    ;   maplist(answer_text(Goal), Answers, Texts),
        atomic_list_concat(Texts, ' ; ', Joined),
        format(string(Text), "answers ~w", [Joined])
    ).

answer_text(Goal, Answer, Text) :-
    variable_names(Goal-Goal, [], Names0),
    copy_term(Goal-Names0, Answer-Names),
    findall(Binding,
            ( member(Name = Value, Names),
              (   var(Value)
              ->  Shown = "_"
              ;   shown(Value, Shown)
              ),
              format(string(Binding), "~w = ~s", [Name, Shown])
            ),
            Bindings),
    (   Bindings == []
    ->  Text = true
    ;   atomic_list_concat(Bindings, ', ', Text)
    ).

%!  short_path(+File, -Path) is det.
%
%   Path is relative if File is under the working directory.

short_path(File, Path) :-
    working_directory(Here, Here),
    (   atom_concat(Here, Relative, File)
    ->  Path = Relative
    ;   Path = File
    ).

:- multifile
    prolog:error_message//1,
    prolog:message//1.

prolog:error_message(concolic(Error)) -->
    error(Error).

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
error(load_halts(File)) -->
    [ '~w calls halt while it loads. Start it with initialization(main, main) instead.'-[File] ].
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
error(worker_died(Status)) -->
    [ 'a thread that ran the program ended early: ~p'-[Status] ].
error(conflict(A, B)) -->
    [ 'the options ~w and ~w cannot be used together'-[A, B] ].
error(cannot_write(File, Why)) -->
    [ 'will not write ~w: '-[File] ],
    cannot_write(Why).
error(counterexample(Goal, Result)) -->
    { shown(Goal, Shown),
      result_text(Goal, Result, Text)
    },
    [ 'the property ~s on:'-[Text], nl, '    ?- ~s.'-[Shown] ].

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
cannot_write(program) --> [ 'it is part of the program' ].
cannot_write(not_generated) --> [ 'concolic did not generate it. Use --force to overwrite it.' ].
cannot_write(no_folder) --> [ 'its folder does not exist' ].
cannot_write(permission) --> [ 'permission denied' ].
cannot_write(twice) --> [ 'it is named for two outputs' ].
