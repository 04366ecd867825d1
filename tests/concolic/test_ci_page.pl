:- module(test_ci_page, []).

/** <module> The commands of docs/ci.md do what it says */

:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

% Each block of the page before Heading, as Commands-Shown: its shell lines, and the output that it shows.
block(Heading, Commands-Shown) :-
    project_path(docs, Docs),
    contents(Docs, 'ci.md', Page),
    atomic_list_concat([Start, _], Heading, Page),
    atomic_list_concat(Parts, '```', Start),
    member(Part, Parts),
    (   atom_concat('sh\n', Commands, Part)
    ->  Shown = ""
    ;   atom_concat('console\n$ ', Session, Part),
        atomic_list_concat([Commands, Shown], '\n...\n', Session)
    ).

:- begin_tests(ci_page).

test(the_whole_cycle) :-
    project_path('examples/durations', Pack),
    with_temporary_folder(Folder,
        ( copy_directory(Pack, Folder),
          script(Folder, 'git init -q; commit', exit(0), _),
          forall(block('## Fail on a bug', Commands-Shown),
                 ( script(Folder, Commands, exit(0), Output), says(Output, Shown) )),
          contents(Folder, 'generated.plt', Tests),
          json_report(Folder, 'mutants.json', Json)
        )),
    says(Tests, "test(an_hour, all(A =@= [3600]))"),
    says(Tests, "test(a_minute, S == 60)"),
    says(Tests, "[86400]"),
    Json.mutants.caught > 0.

:- end_tests(ci_page).
