:- module(test_projects, []).

/** <module> Whole packs, with their data, their own tests and their history */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(harness).

own_tests(":- use_module('../prolog/units').
           :- begin_tests(units).
           test(metres) :- to_metres(7, m, 7).
           test(kilometres) :- to_metres(7, km, 7000).
           :- end_tests(units).").

% Pack is a git repository of one commit, on the branch `main`.
with_repository(Pack, Goal) :-
    with_fixtures('projects/pack_layout', Pack,
        ( own_tests(Own),
          save(Pack, 'test/units.plt', Own),
          script(Pack, "git init -q -b main; commit; git update-ref refs/remotes/origin/main main", exit(0), _),
          call(Goal)
        )).

% The lines of the shell blocks of a page, after Heading. test_ci_page.pl runs those before it.
commands(Page, Heading, Commands) :-
    project_path(Page, File),
    read_file_to_string(File, Text, [encoding(utf8)]),
    atomic_list_concat([_, Rest], Heading, Text),
    atomic_list_concat([_|Blocks], '```sh\n', Rest),
    findall(Command, ( member(Block, Blocks), atomic_list_concat([Command|_], '```', Block) ), Commands).

:- begin_tests(projects).

test(a_pack_is_found_from_any_side,
     [ forall(member(Arguments, [ [pack_layout], ['pack_layout/prolog/units.pl'] ])) ]) :-
    with_fixtures(projects, Folder,
        ( concolic_in(Folder, ['-o', 't.plt'|Arguments], exit(0), Report),
          passes(Folder, 't.plt')
        )),
    says(Report, "units/table.pl"),
    says(Report, "6/6").

test(a_missing_library_is_named_and_can_be_supplied) :-
    with_fixtures(projects, Folder,
        ( save(Folder, 'app/p.pl', ":- use_module(library(units)).\nmile(M) :- to_metres(1609, m, M)."),
          concolic_in(Folder, [app], exit(2), Message),
          concolic_in(Folder, [app, '-p', 'library=pack_layout/prolog', '-o', 'app/t.plt'], exit(0), _),
          passes(Folder, 'app/t.plt')
        )),
    says(Message, "library(units)"),
    says(Message, "-p library=").

test(data_comes_from_a_file_or_a_goal,
     [ forall(member(Arguments, [ ['--load', 'jobs.pl'],
                                  ['--setup', 'assertz(needs_facts:job(a, 2)), assertz(needs_facts:job(b, 9))'] ])) ]) :-
    with_fixtures(projects, Folder,
        ( save(Folder, 'jobs.pl', "needs_facts:job(a, 2).\nneeds_facts:job(b, 9).\n"),
          concolic_in(Folder, ['needs_facts.pl', '-o', 't.plt'|Arguments], exit(0), _),
          passes(Folder, 't.plt'),
          contents(Folder, 't.plt', Tests)
        )),
    says(Tests, "[short(a), long(b)]").

test(missing_data_is_named) :-
    generated(projects/needs_facts, [], Report, _),
    says(Report, "no facts for needs_facts:job/2").

test(only_what_a_person_wrote_counts) :-
    generated(projects/generated_clauses, ['--verbose', '--time-limit', 30], Report, Tests),
    says(Report, "everything reachable was covered"),
    says(Tests, "area("),
    says(Tests, "coin(5)"),
    \+ ( member(Name, ["make_box", "$chr"]), sub_string(Report, _, _, _, Name) ).

test(a_chr_rule_is_fired_and_stands_at_its_own_line) :-
    generated(projects/chr_rules, ['--verbose', '--time-limit', 4], Report, Tests),
    says(Report, "chr_rules.pl:10: chr_rules:CHR rule 4 (never)"),
    says(Tests, "% Recorded: CHR rule 2"),
    says(Tests, "findall(B, chr_rules:current_chr_constraint(B), A)"),
    \+ sub_string(Tests, _, _, _, "restoring").

test(a_large_table_has_one_test_that_checks_every_row) :-
    findall(Row, ( between(1, 5000, N), format(string(Row), "row(~d, ~d).~n", [N, N]) ), Rows),
    atomic_list_concat(["%! big(+N:integer) is semidet.\nbig(N) :- row(N, V), V > 10.\n"|Rows], Text),
    atomic_list_concat([Before, After], 'row(4321, 4321)', Text),
    atomic_list_concat([Before, After], 'row(4321, 0)', Changed),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Text),
          concolic_in(Folder, ['p.pl', '-o', 'p.plt'], exit(0), Report),
          passes(Folder, 'p.plt'),
          contents(Folder, 'p.plt', Tests),
          save(Folder, 'p.pl', Changed),
          run_prolog(['-g', run_tests, '-t', halt, 'p.plt'], [cwd(Folder)], exit(1), _)
        )),
    says(Report, "5001/5001"),
    string_length(Tests, Length),
    Length < 3000.

test(extend_adds_only_what_is_missing) :-
    with_repository(Pack,
        ( concolic_in(Pack, ['.', '--extend', 'test/units.plt', '-o', 'test/more.plt'], exit(0), Report),
          passes(Pack, 'test/more.plt'),
          contents(Pack, 'test/more.plt', Tests)
        )),
    says(Report, "3/6"),
    says(Report, "6/6"),
    says(Tests, league),
    \+ sub_string(Tests, _, _, _, km).

test(since_leaves_the_tree_alone, Status == " M prolog/units/table.pl\n") :-
    with_repository(Pack,
        ( script(Pack, "sed s/4828/4282/ prolog/units/table.pl >new; mv new prolog/units/table.pl",
                 exit(0), _),
          concolic_in(Pack, ['.', '--since', main, '--time-limit', 4], exit(1), Report),
          script(Pack, "git status --porcelain", exit(0), Status)
        )),
    says(Report, "to_metres(1, league, A)").

test(the_commands_of_the_page_on_ci) :-
    commands('docs/ci.md', '## Fail on a bug', [First|Rest]),
    with_repository(Pack, forall(member(Command, [First|Rest]), script(Pack, Command, exit(0), _))).

:- end_tests(projects).
