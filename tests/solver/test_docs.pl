:- module(test_docs, []).
:- use_module(library(plunit)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- user:use_module(library(clpfd)).
:- user:use_module(library(clpq)).
:- user:use_module(library(selective_unification)).

% Runs each query in the README and the solver's pages, and compares all its answers
% with those that are printed after it.

page(Page) :-
    member(Page, ['README.md', 'docs/reference.md', 'docs/solver.md', 'docs/paper.md',
                  'docs/own-tester.md', 'docs/check-clauses.md']).

transcript(Page, Block) :-
    read_file_to_string(Page, Text, [encoding(utf8)]),
    atomic_list_concat(Parts, '```', Text),
    member(Part, Parts),
    atom_concat('prolog\n', Block, Part),
    sub_atom(Block, 0, _, _, '?-').

exchange(Page, Query-Names, Printed-PrintedNames) :-
    transcript(Page, Block),
    setup_call_cleanup(open_string(Block, In), read_terms(In, Terms), close(In)),
    nextto((?- Query)-Names, Printed-PrintedNames, Terms).

read_terms(In, Terms) :-
    read_term(In, Term, [variable_names(Names)]),
    (   Term == end_of_file
    ->  Terms = []
    ;   Terms = [Term-Names|Rest],
        read_terms(In, Rest)
    ).

% The answers as lists of values, for the variables that the page shows.
answers(Query-Names, Printed-PrintedNames, Actual, Expected) :-
    findall(Name, ( member(Name = _, PrintedNames), \+ sub_atom(Name, 0, _, _, '_') ), Shown),
    maplist(value(Names), Shown, Values),
    maplist(value(PrintedNames), Shown, PrintedValues),
    findall(Values, user:Query, Actual),
    findall(PrintedValues, Printed, Expected).

value(Names, Name, Value) :-
    memberchk(Name = Value, Names).

:- begin_tests(docs).

test(queries, [forall(( page(Page), exchange(Page, Query, Printed) )), Actual =@= Expected]) :-
    answers(Query, Printed, Actual, Expected).

test(each_page_has_queries, forall(page(Page))) :-
    once(exchange(Page, _, _)).

test(the_plunit_example_passes, Status == exit(0)) :-
    current_prolog_flag(executable, Prolog),
    process_create(Prolog,
                   ['-q', '--on-error=status', '-p', 'library=prolog', '-g', run_tests, '-t', halt,
                    'examples/test_fares.pl'],
                   [stdin(null), process(Pid)]),
    process_wait(Pid, Status).

:- end_tests(docs).
