% Run Goal once, and put back global variables, flags and records.
restoring(Goal) :-
    findall(Item, state_item(Item), Before),
    call_cleanup(once(Goal), restore_state(Before)).

state_item(Item) :-
    (   nb_current(Key, Value), Item = global(Key, Value)
    ;   current_flag(Key), get_flag(Key, Value), Value \== 0, Item = flag(Key, Value)
    ;   current_key(Key), findall(Term, recorded(Key, Term), Terms), Item = records(Key, Terms)
    ),
    \+ ( atom(Key), sub_atom(Key, 0, _, _, '$'), \+ sub_atom(Key, 0, _, _, '$gs_') ).

restore_state(Before) :-
    findall(Item, state_item(Item), After),
    (   After =@= Before
    ->  true
    ;   forall(lists:member(Item, After), clear_item(Item)),
        forall(lists:member(Item, Before), restore_item(Item))
    ).

clear_item(global(Key, _)) :- nb_delete(Key).
clear_item(flag(Key, _)) :- set_flag(Key, 0).
clear_item(records(Key, _)) :- forall(recorded(Key, _, Ref), erase(Ref)).

restore_item(global(Key, Value)) :- nb_setval(Key, Value).
restore_item(flag(Key, Value)) :- set_flag(Key, Value).
restore_item(records(Key, Terms)) :- forall(lists:member(Term, Terms), recordz(Key, Term)).
