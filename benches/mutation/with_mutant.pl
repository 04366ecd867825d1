% Load a file of tests, with one mutant of list.pl in the place of its clause. The body that it
% replaces is expanded all the same, as the mutant may call what library(yall) makes of it.

with_mutant(Mutant, Tests) :-
    (   Mutant = mutant(Path-Line-_, Earlier, Clause)
    ->  atom_string(File, Path),
        asserta((user:term_expansion(Term, Clause) :-
                     source_location(File, Line), Term \= (:- _), Term \== end_of_file,
                     flag(clauses_on_line, Count, Count + 1), Count =:= Earlier,
                     ignore(( Term = (_ :- Body), expand_goal(Body, _) ))))
    ;   true
    ),
    load_files(user:Tests, []).
