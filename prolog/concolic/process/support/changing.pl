% Run Goal once, and undo its changes to the database. Changes are those to the
% program's own predicates: what went, sorted, and what came, in its new order.
changing(Goal, Changes) :-
    changing(Goal, _, Qualified),
    findall(Change, lists:member(_:Change, Qualified), Changes).

changing(Goal, Updates, Changes) :-
    snapshot(( once(Goal),
               transaction_updates(Updates),
               added_clauses(Updates, Added)
             )),
    findall(Key-(Module:retracted(Clause)),
            ( changed_clause(erased, Updates, Module:_, Clause),
              copy_term(Clause, Key),
              numbervars(Key, 0, _)
            ),
            Pairs),
    keysort(Pairs, Sorted),
    findall(Change, lists:member(_-Change, Sorted), Changes, Added).

% A clause is prepended if it stands before one that was there already.
added_clauses(Updates, Added) :-
    lists:reverse(Updates, Latest),
    findall(Predicate-Clause, changed_clause(asserta, Latest, Predicate, Clause), Front),
    findall(Predicate-Clause, changed_clause(assertz, Updates, Predicate, Clause), Back),
    findall(Module:Name/Arity,
            ( bagof(New, (Front-Back)^( lists:member((Module:Name/Arity)-New, Front)
                                      ; Front \== [], lists:member((Module:Name/Arity)-New, Back) ),
                    All),
              functor(Head, Name, Arity),
              predicate_property(Module:Head, number_of_clauses(Count)),
              \+ length(All, Count)
            ),
            Longer),
    findall(Module:Change,
            (   lists:member((Module:PI)-Clause, Front),
                ( memberchk(Module:PI, Longer) -> Change = prepended(Clause) ; Change = asserted(Clause) )
            ;   lists:member((Module:_)-Clause, Back),
                Change = asserted(Clause)
            ),
            Added).

changed_clause(Way, Updates, Module:Name/Arity, Clause) :-
    lists:member(Update, Updates),
    Update =.. [Way, Ref],
    clause_property(Ref, predicate(Module:Name/Arity)),
    module_property(Module, class(user)),
    \+ ( atom(Name), sub_atom(Name, 0, _, _, $) ),
    clause(Module:Head, Body, Ref),
    (   Body == true
    ->  Clause = Head
    ;   Clause = (Head :- Body)
    ).
