:- module(test_update, []).

/** <module> A generated file can be edited, and brought up to date */

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(concolic/common/marks)).
:- use_module(harness).

:- unhurried.

replace(Folder, File, Pairs) :-
    contents(Folder, File, Before),
    replaced(Pairs, Before, After),
    save(Folder, File, After).

replaced(Pairs, Before, After) :-
    foldl([Old-New, Text0, Text]>>( atomic_list_concat([Front, Back], Old, Text0),
                                    atomics_to_string([Front, New, Back], Text) ),
          Pairs, Before, After).

atomics_to_string(Parts, Text) :-
    atomic_list_concat(Parts, Atom),
    atom_string(Atom, Text).

update(Folder, Program, File, Status, Report) :-
    concolic_in(Folder, [Program, '--update', File, '-j', 1, '--json', 'update.json'], Status, Report).

bytes(Folder, Name, Bytes) :-
    directory_file_path(Folder, Name, File),
    read_file_to_codes(File, Bytes, [type(binary)]).

:- begin_tests(update).

test(an_edited_file_is_not_replaced_and_an_update_adds_one_test) :-
    with_fixtures(keep, Folder,
        ( concolic_in(Folder, ['regenerate.pl', '-o', 'g.plt'], exit(0), _),
          concolic_in(Folder, ['regenerate.pl', '-o', 'g.plt'], exit(0), _),
          replace(Folder, 'g.plt', ["test(colour_blue," - "% Ask Sam.\ntest(sky,"]),
          replace(Folder, 'regenerate.pl', ["colour(red" - "colour(pink, 0).\ncolour(red"]),
          contents(Folder, 'g.plt', Edited),
          concolic_in(Folder, ['regenerate.pl', '-o', 'g.plt'], exit(2), Refusal),
          contents(Folder, 'g.plt', Edited),
          update(Folder, 'regenerate.pl', 'g.plt', exit(0), Report),
          contents(Folder, 'g.plt', Updated),
          concolic_in(Folder, ['regenerate.pl', '-o', 'g.plt', '--force'], exit(0), _),
          contents(Folder, 'g.plt', Forced)
        )),
    says(Refusal, "Use --update"),
    says(Report, "changed 0 expected values, added 1 test"),
    replaced(["\n:- end_tests" - "\n% Recorded: the clause colour(pink, 0).\n\c
                                  test(colour_pink, all(A =@= [0])) :-\n    colour(pink, A).\n\n:- end_tests"],
             Edited, Updated),
    says(Forced, "test(colour_blue,").

% The fixtures are a file, its program after a change, and its tests as they must then be.
test(only_the_checks_that_changed_are_rewritten, Statuses == Expected) :-
    with_fixtures(keep, Folder,
        ( update(Folder, 'kinds.pl', 'kinds.plt', exit(1), Report),
          json_report(Folder, 'update.json', Json),
          contents(Folder, 'kinds.plt', Updated),
          contents(Folder, 'kinds_updated.txt', Wanted),
          update(Folder, 'kinds.pl', 'kinds.plt', exit(1), Again),
          contents(Folder, 'kinds.plt', Updated),
          files(Folder, Files)
        )),
    says(Updated, Wanted),
    says(Report, "kinds.plt:12: renamed\n    was [ point(1, 2), % the origin's neighbour point(3, 4) ]\n    \c
                  now [point(1, 2), point(3, -4)]"),
    says(Report, "retired: retired/1 is gone"),
    says(Again, "kinds.plt is up to date"),
    \+ ( member(File, Files), sub_atom(File, 0, _, _, '.') ),
    findall(Name-Status, ( member(Test, Json.update.tests), _{name:Name, status:Status} :< Test ), Statuses),
    Expected = [ "renamed"-"changed", "now_throws"-"changed", "now_succeeds"-"changed", "now_fails"-"changed",
                 "prints"-"changed", "with_setup"-"changed", "known_bug"-"changed", "retired"-"gone",
                 "endless"-"blocked", "by_the_clock"-"changed", "by_the_clock"-"blocked",
                 "mine"-"failing", "mine_too"-"failing" ].

test(a_file_of_format_1_is_updated, forall(member(Release-Name, [format_1-shop, format_1_92432ad-depot]))) :-
    memberchk(Name-Change-Check,
              [ shop-("300" - "310")-"test(price_1, all(A =@= [310]))",
                depot-("stock(nails, 3)" - "stock(nails, 7)")-"retracted(stock(nails, 7)), asserted(stock(nails, 8))" ]),
    maplist(file_name_extension(Name), [pl, plt], [Program, File]),
    with_fixtures(Release, Folder,
        ( replace(Folder, Program, [Change]),
          concolic_in(Folder, [Program, '--update', File, '--time-limit', 3], exit(0), Report),
          passes(Folder, File),
          contents(Folder, File, Tests)
        )),
    says(Tests, Check),
    says(Report, "changed 1 expected value,").

test(line_ends_and_a_byte_order_mark_stay_and_new_tests_bring_what_they_need) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(p, [p/1]).\n%! p(-X) is det.\np(1).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), _),
          contents(Folder, 'p.plt', Text),
          save(Folder, 'p.plt', Text, [encoding(utf8), bom(true), newline(dos)]),
          save(Folder, 'p.pl', ":- module(p, [p/1, note/0, n/1]).\n:- encoding(utf8).\n:- dynamic seen/1.\n\c
                                %! p(-X) is det.\np(2).\nnote :- assertz(seen(zo\u00EB)).\n\c
                                %! n(-X) is multi.\nn(X) :- between(1, inf, X).\n"),
          update(Folder, 'p.pl', 'p.plt', exit(0), Report),
          passes(Folder, 'p.plt'),
          bytes(Folder, 'p.plt', Bytes)
        )),
    says(Report, "changed 1 expected value, added 2 tests and blocked 0"),
    append([0xEF, 0xBB, 0xBF, 0'%], _, Bytes),
    \+ ( nextto(Before, 0'\n, Bytes), Before \== 0'\r ),
    string_codes(Raw, Bytes),
    forall(member(Part, [":- encoding(utf8).", "[limit/2]", "changing(Goal, Changes) :-", "% ---- note/0"]),
           says(Raw, Part)).

test(a_test_that_brings_facts_and_files_is_updated, Statuses == ["changed"]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', ":- module(p, [due/2, size/2]).\n:- dynamic owes/2.\n\c
                                %! due(+Name:atom, -Sum) is nondet.\ndue(Name, sum(Sum)) :- owes(Name, Sum).\n\c
                                %! size(+File:atom, -Size) is det.\n\c
                                size(File, bytes(Size)) :- read_file_to_codes(File, Codes, []), length(Codes, Size).\n"),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), _),
          replace(Folder, 'p.pl', ["sum(Sum)" - "total(Sum)", "bytes(" - "octets("]),
          update(Folder, 'p.pl', 'p.plt', exit(0), _),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests),
          json_report(Folder, 'update.json', Json)
        )),
    forall(member(Part, ["given(", "with_files(", "[total(", "[octets("]), says(Tests, Part)),
    maplist(get_dict(status), Json.update.tests, All),
    sort(All, Statuses).

test(a_renamed_file_keeps_its_tests_and_a_deleted_one_has_them_blocked, Gone == ["prolog/a.pl", "prolog/b.pl"]) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'prolog/a.pl', ":- module(a, [one/1]).\none(1).\n"),
          save(Folder, 'prolog/b.pl', ":- module(b, [two/1]).\ntwo(2).\n"),
          script(Folder, "concolic . -o t.plt; mv prolog/a.pl prolog/c.pl; rm prolog/b.pl", exit(0), _),
          update(Folder, '.', 't.plt', exit(0), Report),
          passes(Folder, 't.plt'),
          json_report(Folder, 'update.json', Json)
        )),
    Gone = Json.update.files_gone,
    says(Report, "two/1 is gone"),
    says(Report, "changed 0 expected values, added 0 tests and blocked 1").

test(a_file_that_cannot_be_updated_stays,
     forall(member(Text-Why,
                   [ ":- begin_tests(p). test(a) :- true. :- end_tests(p)."-"did not generate it",
                     "% Generated by concolic (format 3)\n"-"a later release",
                     "% Generated by concolic (format 1)\n% zo\xEB\\n"-"not in UTF-8",
                     "% Generated by concolic (format 1)\n:- begin_tests(p).\ntest(a :- .\n"-"p.plt:3:" ]))) :-
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', "p(1).\n"),
          save(Folder, 'p.plt', Text, [encoding(octet)]),
          update(Folder, 'p.pl', 'p.plt', exit(2), Output),
          bytes(Folder, 'p.plt', Bytes),
          files(Folder, ['p.pl', 'p.plt'])
        )),
    string_codes(Text, Bytes),
    says(Output, Why).

test(any_edit_shows_but_other_line_ends, Edited == [false, false, true, true]) :-
    with_header("'p.pl'", "test(a) :- true.\n", Text),
    split_string(Text, "\n", "", Lines),
    atomic_list_concat(Lines, '\r\n', Dos),
    maplist([Pair, Other]>>replaced([Pair], Text, Other), ["true" - "fail", "2, checksum" - "2, sum"], Others),
    with_temporary_folder(Folder,
        ( directory_file_path(Folder, t, File),
          findall(Seen,
                  ( member(Form, [Text, Dos|Others]),
                    save(Folder, t, Form),
                    ( edited(File) -> Seen = true ; Seen = false )
                  ),
                  Edited)
        )).

:- end_tests(update).
