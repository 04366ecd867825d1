:- module(test_source, []).

/** <module> Programs as people save and organise them */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

program("%!  word(+Word, -Language) is semidet.\nword('caf\xE9\', french).\nword(tea, english).\n").

% The tests themselves, without the lines that load the program.
saved_tests(Name, Text, Options, Tests) :-
    with_temporary_folder(Folder,
        ( save(Folder, Name, Text, Options),
          concolic_in(Folder, [Name, '-o', 'out.plt'], exit(0), _),
          passes(Folder, 'out.plt'),
          contents(Folder, 'out.plt', All),
          once(sub_string(All, Before, _, _, ":- begin_tests")),
          sub_string(All, Before, _, 0, Tests)
        )).

form(crlf, 'p.pl', Text, Saved, [encoding(utf8)]) :-
    atomic_list_concat(Lines, '\n', Text),
    atomic_list_concat(Lines, '\r\n', Saved).
form(bom, 'p.pl', Text, Text, [encoding(utf8), bom(true)]).
form(utf16le, 'p.pl', Text, Text, [encoding(utf16le), bom(true)]).
form(utf16be, 'p.pl', Text, Text, [encoding(utf16be), bom(true)]).
form(latin_1, 'p.pl', Text, Text, [encoding(iso_latin_1)]).
form(script, 'p.pl', Text, Saved, [encoding(utf8)]) :-
    string_concat("#!/usr/bin/env swipl\n", Text, Saved).
form(nul_in_comment, 'p.pl', Text, Saved, [encoding(utf8)]) :-
    string_concat(Text, "% \0\\n", Saved).
form(spaces, 'my \'old\' files/p.pl', Text, Text, [encoding(utf8)]).

rejected("p(1).\np(2) :- .\np(3).\n", [], "p.pl:2:").
rejected("p(1).\nlength(a, b).\n", [], "p.pl:2:").
rejected("p(1).\n:- undefined_directive.\n", [], "undefined_directive/0").
rejected("%query: q(i).\np(1).\n", [], "does not define the entry q/1").
rejected("p(1).\n", [encoding(utf16le)], "UTF-16").
rejected("\np(1).\n", [encoding(utf16le)], "UTF-16").
rejected("% comment\rp(1).\r", [], "CR alone").
rejected("", [], "no predicate").

declares("%query: p(i,o).", "p(+,-)").
declares("%query:p(g, f)", "p(+,-)").
declares("%query: p(f,b).", "p(-,+)").
declares("%query: p(g,a).", "p(+,-)").
declares(":- mode p(+, -).", "p(+,-)").
declares(":- mode(p(?, -)).", "p(?,-)").
declares("%!  p(+In:list(atom),\n%!    -Out:my_type) is det.", "p(+list(atom),-)").
declares("/** p(+In, -Out) is det. */", "p(+,-)").
declares(":- module(m, [p/2]).", "p(?,?)").

:- begin_tests(source).

test(saved_forms_give_the_same_tests) :-
    program(Text),
    saved_tests('p.pl', Text, [encoding(utf8)], Clean),
    says(Clean, "caf\xE9\"),
    forall(form(Form, Name, Text, Saved, Options),
           ( saved_tests(Name, Saved, Options, Tests),
             assertion(Form-Tests == Form-Clean)
           )).

test(nothing_is_written_for_a_bad_file, [forall(rejected(Text, Options, Cause))]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text, Options),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(2), Message),
          says(Message, Cause),
          directory_files(Folder, Files),
          \+ memberchk('p.plt', Files)
        )).

test(entries_come_from_the_source, [forall(declares(Declaration, Entry))]) :-
    format(string(Text), "~s~np([a], 1).~n", [Declaration]),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt', '--json', 'p.json'], exit(0), _),
          contents(Folder, 'p.json', Json),
          says(Json, Entry),
          passes(Folder, 'p.plt')
        )).

test(several_files_and_their_warnings) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'src/app.pl', ":- module(app, [run/2]).\n:- use_module(lib/util).\n\c
                                      :- writeln(loading).\n:- initialization(main).\n\c
                                      main :- halt(3).\nrun(X, Y) :- pick(X, Y), hidden(Single).\n\c
                                      hidden(_).\n"),
          save(Folder, 'src/lib/util.pl', ":- module(util, [pick/2]).\npick(one, 1).\n\c
                                           pick(X, 0) :- X \\= X, never.\nnever.\n"),
          save(Folder, 'test/empty', ""),
          concolic_in(Folder, ['src/app.pl', '-e', 'run(+,-)', '-e', 'hidden(+)',
                               '-o', 'test/app.plt'], exit(0), Report),
          says(Report, "src/lib/util.pl:4: util:never/0: never entered"),
          contents(Folder, 'test/app.plt', Tests),
          says(Tests, "'../src/app.pl'"),
          passes(Folder, 'test/app.plt')
        )).

test(a_program_with_tests_of_its_own) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(1).\n:- begin_tests(p).\nhelper(1).\n\c
                                test(one) :- helper(X), p(X).\n:- end_tests(p).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), Report),
          \+ sub_string(Report, _, _, _, "helper"),
          passes(Folder, 'p.plt')
        )).

test(an_installed_library) :-
    with_temporary_folder(Folder,
        ( concolic_in(Folder, ['library(pairs)', '-e', 'pairs_keys(+,-)', '-o', 'p.plt'], exit(0), _),
          contents(Folder, 'p.plt', Tests),
          says(Tests, ":- use_module(library(pairs))."),
          passes(Folder, 'p.plt')
        )).

:- end_tests(source).
