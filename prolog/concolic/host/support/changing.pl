% Run Goal once, and undo its changes to the database. Changes are those to
% the program's own predicates.
changing(Goal, Changes) :-
    changing(Goal, _, Changes).

changing(Goal, Updates, Changes) :-
    snapshot(( once(Goal),
               transaction_updates(Updates),
               findall(asserted(Clause), changed_clause(asserted, Updates, Clause), Added)
             )),
    findall(retracted(Clause), changed_clause(erased, Updates, Clause), Changes, Added).

changed_clause(How, Updates, Clause) :-
    lists:member(Update, Updates),
    Update =.. [How, Ref],
    clause_property(Ref, predicate(Module:Name/_)),
    module_property(Module, class(user)),
    \+ sub_atom(Name, 0, _, _, $),
    clause(Module:Head, Body, Ref),
    (   Body == true
    ->  Clause = Head
    ;   Clause = (Head :- Body)
    ).
