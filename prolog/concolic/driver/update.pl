:- module(concolic_update,
          [ update/3                    % +Version, +Options, -Report
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../common/counters', [count/3]).
:- use_module('../common/marks', [file_format/2]).
:- use_module('../common/paths', [real_path/2]).
:- use_module('../exec/budget', [stopwatch/2]).
:- use_module('../output/additions').
:- use_module('../output/edits').
:- use_module('../output/files', [with_draft/4]).
:- use_module('../output/loads', [load_edits/5]).
:- use_module('../output/plunit_file', [program_syntax/2]).
:- use_module('../output/update_report', [block_reason/2]).
:- use_module('../process/worker_pool', [run_all/3]).
:- use_module('../program/encoding', [file_bytes/2]).
:- use_module(generate).
:- use_module(verify, [checker_pool/4, fresh_checker/2]).
:- use_module(versions, [start_copy/3]).

/** <module> Bring a test file up to date

The file is never written anew. Its text goes through these steps, each of which only makes edits:

  1. The loads of files that are gone are mended. Then each recorded test runs in a fresh Prolog, and
     gets the value that it gives now.
  2. Those that changed run again, on another day and machine. One that changes again is blocked.
  3. The whole file runs as plunit runs it. A recorded test that still fails is blocked.
  4. The search starts from these tests, as for `--extend`. What it adds goes in, and step 3 is repeated.

A _draft_ is a dict of the `text` so far, its `terms` as rerun/3 last gave them, and `notes`. Those
are Key-What, with What as in update_report.pl, and a Key that tells a test from others of its name.
*/

least_test_seconds(2).

%!  update(+Version, +Options, -Report) is det.
%
%   Report is that of generate/3, with the `update` of update_report.pl. That also has the new
%   `text`, or `none` if it is the same.
%
%   @error concolic(cannot_update(File, Why))

update(Version, Options, Report) :-
    memberchk(to(update, Name, Path), Options),
    stored_text(Name, Path, Mark, Stored),
    real_path(Path, Real),
    file_directory_name(Real, Folder),
    load_edits(Folder, Version.loaded.roots, Stored, Loads, Moved),
    edited_text(Loads, Stored, Loading),
    stopwatch(renewed(Version, Options, Loading, Runner, Renewed), Seconds),
    ( include(is_test, Renewed.terms, [_|_]) -> true ; refuse(Name, no_tests) ),
    findall(Taken, ( member(Test, Renewed.terms), get_dict(name, Test, Taken), atom(Taken) ), Names),
    with_draft(Name-Path, Renewed.text, Draft,
               generate(Version, [extend(Draft), paths(false), taken(Names), reserved(Seconds)|Options], Found)),
    addition_edits(Found.file, Found.tests, Renewed.text, Renewed.terms, Edits),
    (   Edits == []
    ->  Final = Renewed
    ;   edited(Edits-[], Renewed, Longer),
        passing(Runner, Longer, Final)
    ),
    ( stored_text(Name, Path, Mark, Stored) -> true ; refuse(Name, changed) ),
    ( Final.text == Stored -> Text = none ; string_concat(Mark, Final.text, Text) ),
    maplist(get_dict(name), Found.tests, Added),
    notes(Final, Notes),
    Report = Found.put(update, update{file:Name, text:Text, moved:Moved, added:Added, notes:Notes}).

refuse(Name, Why) :-
    throw(error(concolic(cannot_update(Name, Why)), _)).

% Mark is the byte-order mark that the file starts with, or "".
stored_text(Name, Path, Mark, Text) :-
    ( exists_file(Path) -> file_bytes(Path, Bytes) ; refuse(Name, missing) ),
    string_codes(Bytes, Octets),
    string_bytes(Whole, Octets, utf8),
    ( string_bytes(Whole, Again, utf8), Again == Octets -> true ; refuse(Name, encoding) ),
    ( string_concat("\uFEFF", Rest, Whole) -> Own = "\uFEFF"-Rest ; Own = ""-Whole ),
    ( file_format(Whole, Format) -> true ; refuse(Name, not_generated) ),
    ( Format =< 2 -> true ; refuse(Name, later_format) ),
    Mark-Text = Own.

renewed(Version, Options, Text, Runner, Draft) :-
    program_syntax(Version, Syntax),
    first_look(Version, Options, draft{text:Text, terms:[], notes:[]}, Runner, Seen),
    for_tests(renewal(Syntax, Text), Seen, Renewals),
    edited(Renewals, Seen, Changed),
    (   Renewals \= []-_,
        ran(Runner, _{look:true, where:elsewhere}, Changed, ran(Terms))
    ->  Away = Changed.put(terms, Terms),
        for_tests(unsteady(Changed.notes), Away, Blocks),
        edited(Blocks, Away, Steady)
    ;   Steady = Changed
    ),
    passing(Runner, Steady, Draft).

renewal(Syntax, Text, _, Test, Edits, What) :-
    (   blocking(Test, Edits, What)
    ->  true
    ;   Test.fate \== passed,
        check_edits(Syntax, Text, Test, Edits, Old-New),
        What = changed(Old, New)
    ).

unsteady(Notes, Key, Test, Edits, What) :-
    memberchk(Key-changed(_, _), Notes),
    Test.fate \== passed,
    blocking(Test.put(fate, unfit(varies)), Edits, What).

blocking(Test, Edits, What) :-
    block_reason(Test.fate, Reason),
    blocking_edits(Test, Reason, Edits),
    ( Test.fate = gone(_) -> What = gone(Reason) ; What = blocked(Reason) ).

% One go is quick, but does not say which tests fail. A blocked test is no longer recorded, so this ends.
passing(Runner, Draft0, Draft) :-
    ran(Runner, _{look:whole, where:here}, Draft0, Rough),
    (   Rough = ran(Terms), member(Test, Terms), get_dict(fate, Test, failed)
    ->  ran(Runner, _{look:false, where:here}, Draft0, Verdict)
    ;   Verdict = Rough
    ),
    with_terms(Runner, Verdict, Draft0, Draft1),
    for_tests(still_failing, Draft1, Blocks),
    (   Blocks = []-_
    ->  Draft = Draft1
    ;   edited(Blocks, Draft1, Draft2),
        passing(Runner, Draft2, Draft)
    ).

still_failing(_, Test, Edits, What) :-
    blocking(Test, Edits, What).

% Judge gives the edits and the note for a recorded test, or fails.
for_tests(Judge, Draft, Edits-Notes) :-
    keyed_tests(Draft.terms, Tests),
    findall(Own-(Key-What),
            ( member(Key-Test, Tests), Test.recorded == true, once(call(Judge, Key, Test, Own, What)) ),
            Pairs),
    pairs_keys_values(Pairs, Lists, Notes),
    append(Lists, Edits).

keyed_tests(Terms, Tests) :-
    include(is_test, Terms, Plain),
    trie_new(Counts),
    maplist(keyed_test(Counts), Plain, Tests),
    trie_destroy(Counts).

is_test(Term) :-
    is_dict(Term, test).

keyed_test(Counts, Test, key(Test.unit, Test.name, Earlier)-Test) :-
    count(Counts, Test.unit-Test.name, Earlier).

edited(Edits-Notes, Draft0, Draft0.put(_{text:Text, notes:All})) :-
    edited_text(Edits, Draft0.text, Text),
    append(Draft0.notes, Notes, All).

notes(Draft, Notes) :-
    keyed_tests(Draft.terms, Tests),
    findall(note(Name, Line, What),
            ( member(Key-Test, Tests),
              _{name:Name, line:Line, fate:Fate} :< Test,
              (   member(Key-What, Draft.notes)
              ;   Fate \== passed,
                  ( Fate == failed -> Reason = "it fails" ; block_reason(Fate, Reason) ),
                  What = failing(Reason)
              )
            ),
            Notes).


                 /*******************************
                 *       RUNNING THE TEXT       *
                 *******************************/

% As in verify.pl, a copy of the loaded program stands in if the guards refuse one of its directives.
first_look(Version, Options, Draft0, Runner, Draft) :-
    Look = _{look:true, where:here},
    fresh_checker('suite/rerun', Checker),
    runner(Version, Options, Checker, fresh, Fresh),
    ran(Fresh, Look, Draft0, First),
    (   First = unloadable(unsafe(_)), Version.pristine \== caller
    ->  start_copy(Version, ['suite/rerun'], Copy),
        runner(Version, Options, Copy, Version.loaded.flags, Runner),
        ran(Runner, Look, Draft0, Verdict)
    ;   Runner-Verdict = Fresh-First
    ),
    with_terms(Runner, Verdict, Draft0, Draft).

runner(Version, Options, Checker, Flags, runner{pool:Pool, file:Name-Path, seconds:Seconds, places:Places}) :-
    checker_pool(Checker, Flags, Options, Pool),
    memberchk(to(update, Name, Path), Options),
    option(time_limit(Limit), Options, 10),
    least_test_seconds(Least),
    Seconds is max(Least, Limit / 5),
    option(folder(Folder), Options),
    current_prolog_flag(home, Prolog),
    findall(Place, ( member(Place, [Prolog, Folder|Version.plan.homes]), Place \== / ), Places).

ran(Runner, How, Draft, Verdict) :-
    Job = How.put(_{path:Path, text:Draft.text, seconds:Runner.seconds, places:Runner.places}),
    with_draft(Runner.file, Draft.text, Path, run_all([concolic_rerun:rerun(Job)], [Reply], Runner.pool)),
    (   Reply = fault(Error)
    ->  throw(Error)
    ;   Reply = done(unloadable(errors(Messages)))
    ->  Runner.file = Name-_,
        maplist(renamed(Path, Name), Messages, Renamed),
        Verdict = unloadable(errors(Renamed))
    ;   Reply = done(Own),
        Verdict = Own
    ).

renamed(Path, Name, Message, Renamed) :-
    atomic_list_concat(Parts, Path, Message),
    atomic_list_concat(Parts, Name, Renamed).

with_terms(_, ran(Terms), Draft0, Draft) =>
    Draft = Draft0.put(terms, Terms).
with_terms(Runner, unloadable(Why), _, _) =>
    Runner.file = Name-_,
    refuse(Name, Why).
