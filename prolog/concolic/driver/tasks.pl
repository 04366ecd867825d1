:- module(concolic_tasks,
          [ run_task/3,                 % +Specs, +Where, +Options
            generated_tests/3,          % +Specs, +Options, -Tests
            property_findings/3         % +Property, +Options, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../host/peers', [with_peers/1]).
:- use_module('../output/errors', []).
:- use_module('../output/files').
:- use_module('../output/plunit_file').
:- use_module('../output/purposes').
:- use_module('../output/report').
:- use_module(generate).
:- use_module(options).
:- use_module(versions).
:- autoload('../output/formats', [write_json/2, write_lcov/2]).
:- autoload(find, [find/4]).
:- autoload(revision, [with_revision/5]).

/** <module> What the command and the library's predicates do
*/

:- public check_outputs/2.

%!  run_task(+Specs, +Where, +Options) is semidet.
%
%   Do what Options ask for the program of Specs, loaded at Where: see
%   load_version/3. Fails if there is a finding.

run_task(Specs, Where, Options0) :-
    check_options(Options0),
    check_conflicts(Options0),
    anchored(Options0, Options1),
    program_plan(Specs, Options1, Plan),
    Options = [before_search(concolic_tasks:check_outputs(Options1))|Options1],
    (   option(since(Revision), Options)
    ->  with_revision(Revision, Specs, Options, OldSpecs-OldOptions,
                      compared(Plan, Where, OldSpecs-OldOptions, Options, Report))
    ;   option(against(Old), Options)
    ->  compared(Plan, Where, [Old]-Options, Options, Report)
    ;   with_peers(( load_version(Plan, Where, Version),
                     (   option(check(_), Options)
                     ->  find(check, [Version], Options, Report)
                     ;   generate(Version, Options, Report)
                     )
                   ))
    ),
    deliver(Report.task, Report, Options).

compared(Plan, Where, OldSpecs-OldOptions, Options, Report) :-
    program_plan(OldSpecs, OldOptions, OldPlan),
    with_peers(( load_version(OldPlan, apart, Old),
                 load_version(Plan, Where, New),
                 find(against, [New, Old], Options, Report)
               )).

% A program that is loaded in the caller may change the working directory.
anchored(Options0, [folder(Folder)|Options]) :-
    absolute_file_name('.', Folder),
    findall(to(Name, File, Path),
            ( member(Name, [output, json, lcov]),
              option_values(Name, Options0, [Text|_]),
              atom_string(File, Text),
              Name-File \== output-(-),
              (   is_absolute_file_name(File)
              ->  Path = File
              ;   atomic_list_concat([Folder, File], /, Path)
              )
            ),
            Options, Options0).

check_outputs(Options, Versions) :-
    option(force(Force), Options, false),
    findall(File,
            ( member(Version, Versions),
              ( member(File, Version.about.files) ; member(file(File, _, _), Version.plan.extras) )
            ; member(extend(File), Options)
            ),
            Protected),
    findall(Kind-File-Path,
            ( member(Name-Kind, [output-tests, json-json, lcov-lcov]),
              memberchk(to(Name, File, Path), Options)
            ),
            Outputs),
    check_files(Outputs, Protected, Force).

deliver(tests, Report, Options) =>
    must_have_tests(Report),
    with_purposes(Report.coverage, Report.tests, Tests),
    file_text(Report.file, Tests, Text),
    (   Tests == []
    ->  Destination = nowhere,
        current_output(Out)
    ;   memberchk(to(output, File, Path), Options)
    ->  write_atomically(Path, write_text(Text)),
        Destination = file(File),
        current_output(Out)
    ;   write(Text),
        flush_output,
        Destination = standard_output,
        Out = user_error
    ),
    write_if_asked(json, Options, write_json(Report)),
    write_if_asked(lcov, Options, write_lcov(Report)),
    print_report(Report.put(destination, Destination), Options, Out),
    \+ ( option(strict(true), Options), Report.bugs-Report.violations \== []-[] ).
deliver(_, Report, Options) =>
    write_if_asked(json, Options, write_json(Report)),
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
        \+ ( Report.lessons \== none, Report.search.stop == covered )
    ->  findall(Label, member(Label-_, Report.outline.entries), Labels),
        throw(error(concolic(no_tests(Labels, Report.search)), _))
    ;   true
    ).

write_text(Text, Out) :-
    write(Out, Text).

write_if_asked(Name, Options, Writer) :-
    (   memberchk(to(Name, _, Path), Options)
    ->  write_atomically(Path, Writer)
    ;   true
    ).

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
