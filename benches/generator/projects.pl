:- module(generator_projects,
          [ project/4,                  % ?Name, ?Sources, ?MainFile, ?Entry
            target/3,                   % ?Name, ?Clauses, ?Arguments
            own_tests/2,                % ?Name, ?Suite
            project_entered/4           % +Root, +Name, +Suite, -Counts
          ]).
:- use_module(library(filesex)).
:- use_module(measure).

/** <module> The public projects that the benchmarks run on

docs/generator-benchmarks.md names their repositories and commits.
*/

%!  project(?Name, ?Sources, ?MainFile, ?Entry) is nondet.
%
%   Entry is `none` unless the project needs one.

project('prolog-markdown', prolog, 'prolog/md/md_parse.pl', none).
project(regex, prolog, 'prolog/regex.pl', none).
project('dict-schema', prolog, 'prolog/dict_schema.pl', none).
project(tokenize, prolog, 'prolog/tokenize.pl', none).
project(date_time, prolog, 'prolog/date_time.pl', none).
project(lisprolog, 'lisprolog.pl', 'lisprolog.pl', none).
project(chat80, prolog, 'prolog/chat80.pl', 'chat_process(+list(atom),-)').
project(sCASP, prolog, 'prolog/scasp.pl', 'scasp(+callable,+list)').

%!  target(?Name, ?Clauses, ?Arguments) is nondet.
%
%   These projects need state, facts, files or unusual entries. With those Arguments, the tests
%   should enter so many Clauses. Each at(Path) is relative to the project's root.

target(docstore, 97, [at('.')]).
target('alternative-router', 48, [at('.')]).
target(css_write, 57, [at('.'), '-p', library=at('../list_util/prolog')]).
target(edcg, 70, [at('.')]).
target(msgpack, 107, [at('.')]).
target('prolog-landesabgabe', 33, [at('corpus/labgg.pl')]).
target('pascal-prolog-compiler', 600, [at('.'), '--samples', at(examples)]).

sources(Name, Sources), project(Name, Found, _, _) => Sources = Found.
sources('prolog-landesabgabe', Sources) => Sources = 'corpus/labgg.pl'.
sources('pascal-prolog-compiler', Sources) => Sources = ''.
sources(_, Sources) => Sources = prolog.

%!  own_tests(?Name, ?Suite) is nondet.
%
%   Suite is Goal-Files, to be run from the project's root.

own_tests('prolog-markdown', run_tests-['tests/tests.pl']).
own_tests(regex, run_tap-[ 't/captures.pl', 't/examples.pl', 't/options.pl', 't/perl_classes.pl',
                           't/synopsis.pl' ]).
own_tests('dict-schema', run_tests-['tests/tests.pl']).
own_tests(tokenize, run_tests-['test/test.pl']).
own_tests(date_time, run_tap-['test/test.pl']).

%!  project_entered(+Root, +Name, +Suite, -Counts) is semidet.

project_entered(Root, Name, Suite, Counts) :-
    sources(Name, Sources),
    atomic_list_concat([Root, Sources], /, Path),
    directory_file_path(Root, prolog, Library),
    project_path('benches/generator/stand_in', StandIns),
    entered([cwd(Root), library(Library), library(StandIns)], Path, Suite, Counts).
