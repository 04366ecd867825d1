:- module(test_valgrind, []).

/** <module> Valgrind finds no invalid access or leak in the foreign library

SWI-Prolog has findings of its own, so only those with a frame in the library count.
*/

:- use_module(library(apply)).
:- use_module(library(debug)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(selective_unification)).
:- use_module(library(sgml)).
:- use_module(library(xpath)).
:- use_module('../support/subprocess').
:- use_module(workload).

has_valgrind :-
    absolute_file_name(path(valgrind), _, [access(execute), file_errors(fail)]).

% Runs under Valgrind.
:- public exercise/0.
exercise :-
    atom_number('1', _),                % Prolog's first text buffer looks lost, whoever needs it.
    scaled(300, 10_000, Count),
    jobs(1, Count, Jobs),
    maplist(answer, Jobs, _),
    forall(enumeration(Template-Goal),
           ( \+ \+ Goal,
             catch(( Goal, throw(stop) ), stop, true),
             engine_create(Template, Goal, Engine),
             engine_next(Engine, _),
             garbage_collect_atoms,
             engine_next(Engine, _),
             engine_destroy(Engine)
           )),
    garbage_collect,
    garbage_collect_atoms.

% An enumeration is open when the process ends, so its state is still allocated.
:- public leave_open/0.
leave_open :-
    once(enumeration(Template-Goal)),
    engine_create(Template, Goal, Engine),
    engine_next(Engine, _),
    recordz(open, Engine).

%   findings(+Goal, +LeakKinds, -Findings) is semidet.
%
%   Findings holds a Kind-Functions for each report on the library.

findings(Goal, LeakKinds, Findings) :-
    current_prolog_flag(executable, Swipl),
    module_property(test_valgrind, file(Here)),
    project_path('.', Root),
    % Debian's Prolog uses tcmalloc, and under Valgrind its idle gc thread crashes in there.
    format(atom(Run), "~q", [( set_prolog_gc_thread(false), use_module(Here), test_valgrind:Goal )]),
    with_temporary_folder(
        Folder,
        ( directory_file_path(Folder, 'report.xml', Report),
          atom_concat('--xml-file=', Report, ReportOption),
          atom_concat('--show-leak-kinds=', LeakKinds, KindsOption),
          run(path(valgrind),
              [ '--xml=yes', ReportOption, '--leak-check=full', KindsOption, '--num-callers=40',
                '--keep-debuginfo=yes', '--soname-synonyms=somalloc=*tcmalloc*',
                Swipl, '-f', none, '-p', 'library=prolog', '-g', Run, '-t', halt ],
              [cwd(Root), time_limit(3600)], Status, Output),
          assertion(Status-Output = exit(0)-_),
          load_xml(Report, Document, [space(remove)])
        )),
    findall(Finding, finding(Document, Finding), Findings).

finding(Document, Kind-Functions) :-
    xpath(Document, //error, Error),
    once(( xpath(Error, //obj(text), Object),
           sub_atom(Object, _, _, _, 'selective_unification.') )),
    xpath_chk(Error, kind(text), Kind),
    findall(Function, xpath(Error, //fn(text), Function), Functions).

:- begin_tests(valgrind, [condition(has_valgrind)]).

test(allocations_of_the_library_are_seen) :-
    findings(leave_open, all, [_|_]).

test(no_invalid_access_or_leak, Findings == []) :-
    findings(exercise, 'definite,indirect', Findings).

:- end_tests(valgrind).
