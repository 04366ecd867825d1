% Run Goal once, and undo its changes to the database. Changes are those to
% the program's own predicates.
changing(Goal, Changes) :-
    changing(Goal, _, Changes).

changing(Goal, Updates, Changes) :-
    snapshot(( once(Goal),
               transaction_updates(Updates),
               findall(asserted(Clause), changed_clause([asserta, assertz], Updates, Clause), Added)
             )),
    findall(retracted(Clause), changed_clause([erased], Updates, Clause), Changes, Added).

changed_clause(Ways, Updates, Clause) :-
    lists:member(Update, Updates),
    Update =.. [Way, Ref],
    memberchk(Way, Ways),
    clause_property(Ref, predicate(Module:Name/_)),
    module_property(Module, class(user)),
    \+ sub_atom(Name, 0, _, _, $),
    clause(Module:Head, Body, Ref),
    (   Body == true
    ->  Clause = Head
    ;   Clause = (Head :- Body)
    ).
