:- module(concolic_tasks,
          [ run_task/3,                 % +Specs, +Where, +Options
            generated_tests/3,          % +Specs, +Options, -Tests
            property_findings/3         % +Property, +Options, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../output/bugs', [reported/3]).
:- use_module('../output/errors', []).
:- use_module('../output/files').
:- use_module('../output/plunit_file').
:- use_module('../output/report').
:- use_module('../process/peers', [blank_peer/1, finish_loading/1, request/3, start_loading/3, with_peers/1]).
:- use_module('../process/reads', [file_read/2]).
:- use_module('../program/project', [test_files/2]).
:- use_module(generate).
:- use_module(options).
:- use_module(versions).
:- autoload('../output/formats', [write_json/2, write_lcov/2]).
:- autoload('../output/update_report', [print_update/2]).
:- autoload(find, [find/4]).
:- autoload(two_versions, [check_apart/2, with_two_versions/6]).
:- autoload(update, [update/3]).

/** <module> What the command and the library's predicates do
*/

:- public check_reads/3, json_text/3.

%!  run_task(+Specs, +Where, +Options) is semidet.
%
%   Do what Options ask for the program of Specs, loaded at Where: see
%   load_version/3. Fails if there is a finding.

run_task(Specs, Where, Options0) :-
    check_options(Options0),
    check_conflicts(Options0),
    implied(Options0, Options1),
    anchored(Options1, Options),
    program_plan(Specs, Options, Plan),
    (   ( option(since(_), Options) ; option(against(_), Options) )
    ->  with_two_versions(Specs, Plan, Where, Options, Pair, compared(Pair, Options, Report))
    ;   with_peers(( load_version(Plan, Where, Version),
                     (   option(check(_), Options)
                     ->  searched(find(check, [Version]), alone, Options, Report)
                     ;   option(update(_), Options)
                     ->  searched(update(Version), alone, Options, Report)
                     ;   searched(generate(Version), alone, Options, Report)
                     )
                   ))
    ),
    deliver(Report.task, Report, [loaded(Where)|Options]).

% The tests that the search makes for `--mutants` only show how to kill those that survive.
implied(Options0, Options) :-
    findall(extend(Tests), member(mutants(Tests), Options0), Implied),
    ( Implied == [] -> Options = Options0 ; append([recheck(false)|Implied], Options0, Options) ).

compared(Pair, Options, Report) :-
    searched(find(against, [Pair.new, Pair.old]), Pair, Options, Report).

% The first check saves the user a wait. The second knows what the runs have read.
searched(Search, Pair, Options, Report) :-
    call(Search, [before_search(concolic_tasks:check_reads(Pair, Options))|Options], Report),
    check_reads(Pair, Options, Report.versions).

% A program that is loaded in the caller may change the working directory.
anchored(Options0, [folder(Folder)|Options]) :-
    absolute_file_name('.', Folder),
    findall(to(Name, File, Path),
            ( member(Name, [output, update, json, lcov]),
              option_values(Name, Options0, [Text|_]),
              atom_string(File, Text),
              Name-File \== output-(-),
              (   is_absolute_file_name(File)
              ->  Path = File
              ;   atomic_list_concat([Folder, File], /, Path)
              )
            ),
            Options, Options0).

check_reads(Pair, Options, Versions) :-
    (   Pair == alone
    ->  true
    ;   Versions = [New|_],
        check_apart(Pair, New)
    ),
    option(force(Force), Options, false),
    findall(File,
            ( file_read(_, File)
            ; member(Version, Versions), member(File, Version.about.files)
            ; member(Version, Versions), member(Home, Version.plan.homes), atom_concat(Home, '/pack.pl', File)
            ; member(extend(Tests), Options), catch(test_files([Tests], Files), error(concolic(_), _), fail),
              member(File, Files)
            ),
            Protected),
    findall(Kind-File-Path,
            ( member(Name-Kind, [output-tests, update-update, json-json, lcov-lcov]),
              memberchk(to(Name, File, Path), Options)
            ),
            Outputs),
    check_files(Outputs, Protected, Force).

deliver(tests, Found, Options), option(mutants(_), Options) =>
    Report = Found.put(_{tests:[], uncompared:[], coverage:Found.before, before:none}),
    reports(Report, Options, Outputs),
    write_files(Outputs),
    current_output(Out),
    print_report(Report, Options, Out),
    \+ ( option(strict(true), Options), Report.mutants.survivors \== [] ).
deliver(tests, Report, Options), memberchk(to(update, File, Path), Options) =>
    Update = Report.update,
    reports(Report, Options, Reports),
    ( Update.text == none -> Own = [] ; Own = [output(File, Path, write_text(Update.text))] ),
    append(Reports, Own, Outputs),
    write_files(Outputs),
    current_output(Out),
    print_report(Report, Options, Out),
    print_update(Update, Out),
    \+ memberchk(note(_, _, failing(_)), Update.notes),
    \+ ( option(strict(true), Options), reported(Report, bug, _) ).
deliver(tests, Report, Options) =>
    must_have_tests(Report),
    Tests = Report.tests,
    file_text(Report.file, Tests, Text),
    (   Tests == []
    ->  Destination = nowhere,
        Own = [],
        current_output(Out)
    ;   memberchk(to(output, File, Path), Options)
    ->  Destination = file(File),
        Own = [output(File, Path, write_text(Text))],
        current_output(Out)
    ;   Destination = standard_output,
        Own = [output('the standard output', current_output, write_text(Text))],
        Out = user_error
    ),
    reports(Report, Options, Reports),
    append(Reports, Own, Outputs),
    write_files(Outputs),
    print_report(Report.put(destination, Destination), Options, Out),
    \+ ( option(strict(true), Options), reported(Report, bug, _) ).
deliver(_, Report, Options) =>
    reports(Report, Options, Outputs),
    write_files(Outputs),
    current_output(Out),
    print_report(Report, Options, Out),
    Report.findings == [],
    must_be_telling(Report, Options).

% A search without a finding may have shown too little.
must_be_telling(Report, Options) :-
    (   option(conclusive(true), Options), get_dict(unentered, Report, [Clause|Clauses])
    ->  length([Clause|Clauses], Count),
        throw(error(concolic(inconclusive(Count)), _))
    ;   Report.task == check, Report.search.judged =:= 0
    ->  throw(error(concolic(nothing_judged), _))
    ;   true
    ).

% There is nothing to add to tests that cover everything.
must_have_tests(Report) :-
    (   Report.tests == [],
        \+ ( Report.own_tests \== none, Report.search.stop == covered )
    ->  findall(Label, member(Label-_, Report.outline.entries), Labels),
        throw(error(concolic(no_tests(Labels, Report.search)), _))
    ;   true
    ).

reports(Report, Options, Outputs) :-
    findall(Name-File-Path, ( member(Name, [json, lcov]), memberchk(to(Name, File, Path), Options) ), Asked),
    option(loaded(Where), Options),
    maplist(report_output(Where, Report), Asked, Outputs).

% In the caller, the program may have taken the name of the library for JSON.
report_output(caller, Report, json-File-Path, Output) =>
    with_peers(( blank_peer(Peer),
                 start_loading(Peer, ['driver/tasks'], copies),
                 finish_loading(Peer),
                 request(Peer, ask(concolic_tasks:json_text(Report)), Text)
               )),
    Output = output(File, Path, write_text(Text)).
report_output(_, Report, json-File-Path, Output) =>
    Output = output(File, Path, write_json(Report)).
report_output(_, Report, lcov-File-Path, Output) =>
    Output = output(File, Path, write_lcov(Report)).

json_text(Report, _, Text) :-
    with_output_to(string(Text), ( current_output(Out), write_json(Report, Out) )).

%!  generated_tests(+Specs, +Options, -Tests) is det.
%
%   Tests are dicts, as in replay.pl. The program is loaded in the caller.

generated_tests(Specs, Options0, Tests) :-
    check_options(Options0),
    anchored(Options0, Options),
    program_plan(Specs, Options, Plan),
    with_peers(( load_version(Plan, caller, Version), generate(Version, Options, Report) )),
    warn_of_faults(Report),
    Tests = Report.tests.

%!  property_findings(+Property, +Options, -Findings) is det.
%
%   Property is a qualified entry that the caller has loaded.

property_findings(Property, Options0, Findings) :-
    check_options(Options0),
    anchored(Options0, Options),
    Version = version{pristine:caller, loaded:loaded{flags:[]}},
    with_peers(find(check, [Version], [property(Property), first_only(true)|Options], Report)),
    warn_of_faults(Report),
    Findings = Report.findings,
    ( Findings == [] -> must_be_telling(Report, Options) ; true ).

% These predicates print no report.
warn_of_faults(Report) :-
    (   Report.search.faults = [Fault|_]
    ->  print_message(warning, concolic(our_fault(Fault)))
    ;   true
    ).
