:- module(concolic_update_report,
          [ block_reason/2,             % +Fate, -Text
            print_update/2,             % +Update, +Stream
            update_json/2               % +Update, -Json
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(wording, [blocked_text/2, plural/3]).

/** <module> What `--update` has done, for people and as JSON

An _update_ is a dict of the name of the `file`, the names of the tests that were `added`, the loads
that were `moved` by load_edits/5, and `notes`. Each of those is note(Name, Line, What) for a test, where What is
changed(Old, New), gone(Reason), blocked(Reason) or failing(Reason). Line is that of the new file.
*/

:- multifile prolog:error_message//1.

prolog:error_message(concolic(cannot_update(File, Why))) -->
    [ 'cannot update ~w: '-[File] ],
    cannot_update(Why).

cannot_update(missing) --> [ 'there is no such file. Write it with --output first.' ].
cannot_update(not_generated) --> [ 'concolic did not generate it. To add to your own tests, use --extend.' ].
cannot_update(later_format) --> [ 'a later release of concolic generated it' ].
cannot_update(encoding) --> [ 'it is not in UTF-8' ].
cannot_update(no_tests) --> [ 'Prolog finds no test in it. Write it anew with --output and --force.' ].
cannot_update(changed) --> [ 'it was changed while concolic ran. Nothing was written.' ].
cannot_update(errors(Messages)) --> [ 'it does not load:' ], messages(Messages).
cannot_update(unsafe(What)) --> { blocked_text(unsafe(What), Text) }, [ 'loading it is ~s'-[Text] ].

messages([]) --> [].
messages([Message|Messages]) --> [ nl, '  ~w'-[Message] ], messages(Messages).

%!  block_reason(+Fate, -Text) is semidet.
%
%   Text says why a test with this Fate of rerun/3 cannot pass. Fails if it can.

block_reason(gone(PI), Text) =>
    format(string(Text), "~q is gone", [PI]).
block_reason(failed, Text) =>
    Text = "it fails when the whole file runs".
block_reason(unfit(Why), Text) =>
    (   memberchk(Why-Text,
                  [ too_many-"it now has too many answers", too_large-"its result is now too large",
                    unwritable-"its result can no longer be written", database-"it now changes the database",
                    machine-"its result now names a folder of this machine",
                    late_exception-"it now throws after an answer" ])
    ->  true
    ;   blocked_text(Why, Text)
    ).
block_reason(_, _) =>
    fail.

%!  print_update(+Update, +Stream) is det.
%
%   No note is left out, however many there are: they are what has to be reviewed.

print_update(Update, Out) :-
    _{file:File, notes:Notes, added:Added, moved:Moved} :< Update,
    forall(member(Move, Moved), print_move(Move, Out)),
    forall(( title(What, Title), \+ \+ memberchk(note(_, _, What), Notes) ),
           ( format(Out, "~n~s:~n", [Title]),
             forall(member(note(Name, Line, What), Notes),
                    ( format(Out, "  ~w:~d: ~q", [File, Line, Name]), print_note(What, Out) ))
           )),
    aggregate_all(count, member(note(_, _, changed(_, _)), Notes), Changed),
    aggregate_all(count, ( member(note(_, _, What), Notes), memberchk(What, [gone(_), blocked(_)]) ), Blocked),
    length(Added, New),
    (   Changed + Blocked + New =:= 0, Moved == []
    ->  format(Out, "~n~w is up to date.~n", [File])
    ;   plural(Changed, 'expected value', Values),
        plural(New, test, Tests),
        format(Out, "~nUpdated ~w: changed ~s, added ~s and blocked ~D.~n", [File, Values, Tests, Blocked])
    ).

print_move(Old-none, Out) => format(Out, "~w is gone, and is no longer loaded.~n", [Old]).
print_move(Old-New, Out) => format(Out, "~w is gone, and ~w is loaded in its place.~n", [Old, New]).

title(changed(_, _), "Changed").
title(gone(_), "Blocked, as their predicate has gone").
title(blocked(_), "Blocked").
title(failing(_), "Your own tests that do not pass, which were left as they are").

print_note(changed(Old, New), Out) => format(Out, "~n    was ~s~n    now ~s~n", [Old, New]).
print_note(What, Out) => arg(1, What, Reason), format(Out, ": ~s~n", [Reason]).

%!  update_json(+Update, -Json) is det.

update_json(Update, json([added = Added, tests = Tests, files_gone = Gone])) :-
    findall(Path, ( member(Old-_, Update.moved), atom_string(Old, Path) ), Gone),
    maplist(atom_string, Update.added, Added),
    maplist(note_json, Update.notes, Tests).

note_json(note(Name, Line, What), json([name = Text, line = Line, status = Status|Details])) :-
    format(string(Text), "~w", [Name]),
    What =.. [Status|Arguments],
    ( Arguments = [Old, New] -> Details = [old = Old, new = New] ; Arguments = [Why], Details = [reason = Why] ).
