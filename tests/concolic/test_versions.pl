:- module(test_versions, []).

/** <module> Each of two versions has its own files and its own working folder */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

% `main SPEC` writes a program that loads SPEC, and `util N FILE` a module that answers N.
prelude("main() { printf ':- module(m, [p/1]).\\n:- use_module(%s).\\np(X) :- u(X).\\n' \"$1\" >prolog/m.pl; }
         util() { printf ':- module(u, [u/1]).\\nu(%s).\\n' \"$1\" >\"$2\"; }
         reader() { printf ':- module(m, [p/1]).\\np(X) :- read_file_to_terms(\"%s\", [X], []).\\n' \"$1\" >prolog/m.pl; }
         new() { mkdir -p \"$1/prolog\"; cd \"$1\"; git init -q -b main; }
         plain() { new app; main u; util 1 prolog/u.pl; commit; }
         add() { git -c protocol.file.allow=always submodule -q add \"$1\" \"$2\"; }
         vendor() { new lib; util 1 u.pl; commit; cd ..; new app; add ../lib vendor; main \"'../vendor/u'\"; commit; }
         since() { concolic prolog/m.pl -e 'p(-)' -j 1 --since \"${1:-HEAD}\"; }
         against() { concolic \"$1\" -e 'p(-)' -j 1 --against \"$2\"; }
        ").

outcome(Script, Status, Output) :-
    prelude(Prelude),
    string_concat(Prelude, Script, All),
    with_temporary_folder(Folder, script(Folder, All, exit(Status), Output)).

% After each of these the old version answers 1, and the new one 2.
changed(submodule, "vendor; util 2 vendor/u.pl; (cd vendor; commit); commit; since HEAD~1").
changed(removed_submodule, "vendor; git rm -q vendor; main u; util 2 prolog/u.pl; since").
changed(absolute_link, "new app; mkdir src; util 1 src/u.pl; ln -s \"$PWD/src/u.pl\" prolog/u.pl; main u
                        commit; util 2 src/u.pl; since").
changed(relative_search_path, "new app; mkdir lib; util 1 lib/u.pl; main 'own(u)'
                               sed '1a\\\n:- asserta(user:file_search_path(own, lib)).' prolog/m.pl >m; mv m prolog/m.pl
                               commit; util 2 lib/u.pl; since").
changed(data, "new app; reader rates; echo 1. >rates; commit; echo 2. >rates; since").
changed(data_from_above, "new app; reader app/rates; echo 1. >rates; commit; echo 2. >rates; cd ..
                          concolic app/prolog/m.pl -e 'p(-)' --since HEAD").
changed(installed, "new app; echo 'name(app).' >pack.pl; main 'library(u)'; util 1 prolog/u.pl; commit
                    util 2 prolog/u.pl; mkdir -p ../swi-prolog/pack; ln -s \"$PWD\" ../swi-prolog/pack/app
                    XDG_DATA_HOME=$PWD/.. since").
changed(compiled, "plain; echo '*.qlf' >.gitignore; util 2 prolog/u.pl; touch -t 203001010000 prolog/u.pl
                   \"$SWIPL\" -g 'qcompile(prolog/u)' -t halt; touch -t 203101010000 prolog/u.qlf; since").
changed(sparse, "plain; mkdir o; echo >o/x; commit; git sparse-checkout set --sparse-index prolog
                 util 2 prolog/u.pl; since").
changed(export_ignore, "plain; echo 'prolog/u.pl export-ignore' >.gitattributes; commit; util 2 prolog/u.pl; since").
changed(worktree, "plain; git worktree add -q ../other; cd ../other; util 2 prolog/u.pl; since").
changed(hook, "plain; git worktree add -q ../other; cd ../other; util 2 prolog/u.pl
               printf '#!/bin/sh\\nconcolic prolog/m.pl -e \"p(-)\" --since HEAD\\n' >../app/.git/hooks/pre-commit
               chmod +x ../app/.git/hooks/pre-commit; git commit -qam Change").
changed(expansion, "new app; printf ':- module(m, []).\\nuser:goal_expansion(a, 1).\\n' >prolog/m.pl; commit
                    sed s/1/2/ prolog/m.pl >m; mv m prolog/m.pl; concolic prolog/m.pl -j 1 --since HEAD").
changed(no_locale, "new \"$(printf '\\303\\251 x')\"; main u; util 1 prolog/u.pl; commit; util 2 prolog/u.pl
                    export LC_ALL=C; since").
changed(against_data, "new app; reader rates; echo 1. >rates; cp -R . ../v1; echo 2. >rates
                       against prolog/m.pl ../v1/prolog/m.pl").
changed(against_from_old, "new app; reader rates; echo 1. >rates; cp -R . ../v1; echo 2. >rates; cd ../v1
                           against ../app/prolog/m.pl prolog/m.pl").

same(submodule, "vendor; since").
same(two_hooks, "new app; echo ':- module(m, []). term_expansion(a, b). system:term_expansion(c, d).' >prolog/m.pl
                 commit; concolic prolog/m.pl -j 1 --since HEAD").
same(ignored, "new app; main u; util 1 prolog/u.pl; echo u.pl >.gitignore; commit; since").
same(ignored_folder, "new app; reader data/rates; mkdir data; echo 1. >data/rates; echo data >.gitignore
                      commit; since").
same(neighbour, "util 1 u.pl; new app; main \"'../../u'\"; commit; since").
same(own_folder, "new app; echo 'p(X) :- absolute_file_name(rates, X).' >prolog/m.pl; commit; since").

mixed(loaded, "new app; main \"'$PWD/prolog/u'\"; util 1 prolog/u.pl; commit; util 2 prolog/u.pl; since").
mixed(read_by_a_run, "new app; reader \"$PWD/rates\"; echo 1. >rates; commit; echo 2. >rates; since").
mixed(against, "new app; main \"'$PWD/prolog/u'\"; util 1 prolog/u.pl; cp -R . ../v1; util 2 prolog/u.pl
                against prolog/m.pl ../v1/prolog/m.pl").

:- begin_tests(versions).

test(a_change_is_found, [forall(changed(_, Script))]) :-
    outcome(Script, 1, Report),
    says(Report, "The new version answers A = 2."),
    says(Report, "The old version answers A = 1.").

test(no_change_is_no_difference, [forall(same(_, Script))]) :-
    outcome(Script, 0, Report),
    says(Report, "No difference").

test(the_old_version_may_not_read_the_new_one, [forall(mixed(_, Script))]) :-
    outcome(Script, 2, Message),
    says(Message, "which belongs to the new one").

test(the_old_version_writes_into_its_own_copy, Output == "mine\nmine\n.git/index\n") :-
    outcome("new app; git config core.splitIndex false; echo log >.gitignore
             echo 'p(1). :- forall(member(F, [table, log]), ( tell(F), told )).' >prolog/m.pl; commit
             echo 'p(1).' >prolog/m.pl; echo mine >table; echo mine >log; git config core.splitIndex true
             since >/dev/null; cat table log; ls .git/*index*", 0, Output).

test(a_shallow_clone_is_told_what_to_fetch, [forall(member(Revision, ['origin/main', 'HEAD~1']))]) :-
    format(string(Script),
           "plain; git checkout -qb change; util 2 prolog/u.pl; commit
            git clone -q --depth 1 \"file://$PWD\" ../clone; cd ../clone
            eval \"$(since ~w 2>&1 | grep -o 'git fetch.*')\"; since ~w", [Revision, Revision]),
    outcome(Script, 1, Report),
    says(Report, "The old version answers A = 1.").

:- end_tests(versions).
