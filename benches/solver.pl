/** <module> The solver's benchmarks

    swipl -p library=prolog benches/solver.pl [GROUP ...]

Prints each figure beside its target. All are timed from Prolog, so they include
reading the problem and writing the answer. Needs `z3` on the PATH.
*/

:- use_module(library(lists)).
:- use_module(library(main)).
:- use_module(solver/algorithms).
:- use_module(solver/cases).
:- use_module(solver/clause_issues).
:- use_module(solver/cost).
:- use_module(solver/library_heads).
:- use_module(solver/sat).
:- use_module(solver/typed).

:- initialization(main, main).

main([peak, Family, Size]) :-
    !,
    atom_number(Size, Count),
    print_peak(Family, Count).
main(Names) :-
    forall(( group(Name, Goal),
             ( Names == [] -> true ; memberchk(Name, Names) )
           ),
           ( format("~n== ~w~n", [Name]), call(Goal) )).

group(check, beside_the_check).
group(prepared, prepared_heads).
group(scaling, scaling).
group(cases, search_cases).
group(minimal, minimal_cases).
group(z3, ground_cases_beside_z3).
group(subsets, subsets_scaling).
group(closed, closed_3sat).
group(open, open_3sat).
group(paper, beside_the_paper).
group(typed, typed_problems).
group(library, library_subsets).
group(clauses, library_clause_issues).     % Last, since it loads every library.
