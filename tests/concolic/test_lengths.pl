:- module(test_lengths, []).

/** <module> An input is made as long as the program asks */

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(harness).

:- unhurried.

:- begin_tests(lengths).

% Mutation makes nothing so long.
test(a_limit_on_a_length_is_reached, [forall(member(Type-Measure, [string-string_length, list-length]))]) :-
    format(string(Program), "%! size(+X:~w, -Size) is det.~n\c
                             size(X, Size) :- ~w(X, N), ( N > 150 -> Size = long ; Size = short ).",
           [Type, Measure]),
    with_temporary_folder(Folder,
        ( save(Folder, 'p.pl', Program),
          concolic_in(Folder, ['p.pl'], exit(0), Output)
        )),
    says(Output, "[long]").

:- end_tests(lengths).
