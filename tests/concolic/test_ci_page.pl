:- module(test_ci_page, []).

/** <module> The commands of docs/ci.md do what it says */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

% test_projects.pl runs the rest of the page.
part(Part) :-
    project_path(docs, Docs),
    contents(Docs, 'ci.md', Page),
    atomic_list_concat([Start, _], '## Fail on a bug', Page),
    atomic_list_concat(Parts, '```', Start),
    member(Part, Parts).

% Shown is the end of what Commands print, if the page has it.
block(Commands, Shown) :-
    part(Part),
    (   atom_concat('sh\n', Commands, Part)
    ->  Shown = ""
    ;   atom_concat('console\n$ ', Session, Part),
        atomic_list_concat([Commands, Shown], '\n...\n', Session)
    ).

:- begin_tests(ci_page).

test(the_whole_cycle) :-
    once(( part(Part), atom_concat('prolog\n', Program, Part) )),
    with_temporary_folder(Folder,
        ( save(Folder, 'pack.pl', "name(menu).\n"),
          save(Folder, 'prolog/menu.pl', Program),
          script(Folder, 'git init -q; commit', exit(0), _),
          forall(block(Commands, Shown),
                 ( script(Folder, Commands, exit(0), Output), says(Output, Shown) )),
          contents(Folder, 'generated.plt', Tests),
          json_report(Folder, 'mutants.json', Json)
        )),
    says(Tests, "test(the_cheapest, all(A =@= [260]))"),
    says(Tests, "test(cake_costs_more,"),
    says(Tests, "[450]"),
    Json.mutants.survivors == [].

:- end_tests(ci_page).
