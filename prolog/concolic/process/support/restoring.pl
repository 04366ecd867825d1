% Run Goal once, and put back global variables, flags, records, operators and the
% working directory. Close the message queues and streams that it left open.
restoring(Goal) :-
    findall(Item, state_item(_, Item), Before),
    call_cleanup(once(Goal), restore_state(_, Before)).

state_item(variables, Item) :-
    (   nb_current(Key, Value), Item = global(Key, Value)
    ;   current_flag(Key), get_flag(Key, Value), Value \== 0, Item = flag(Key, Value)
    ;   current_key(Key), findall(Term, recorded(Key, Term), Terms), Item = records(Key, Terms)
    ),
    \+ ( atom(Key), sub_atom(Key, 0, _, _, '$'), \+ sub_atom(Key, 0, _, _, '$gs_') ).
state_item(flags, Item) :-
    (   current_prolog_flag(Flag, Value), Item = prolog_flag(Flag, Value)
    ;   working_directory(Folder, Folder), Item = folder(Folder)
    ).
state_item(operators, op(Priority, Type, Name)) :-
    current_op(Priority, Type, user:Name).
state_item(handles, Item) :-
    (   message_queue_property(Queue, size(_)), \+ is_thread(Queue), Item = queue(Queue)
    ;   stream_property(Stream, mode(_)), Item = stream(Stream)
    ;   current_input(Current), stream_property(User, alias(user_input)), Item = input(Current, User)
    ).

restore_state(Kind, Before) :-
    findall(Item, state_item(Kind, Item), After),
    forall(item_only_in(After, Before, Item), clear_item(Item)),
    forall(item_only_in(Before, After, Item), restore_item(Item)).

item_only_in(Items, Others, Item) :-
    Items \=@= Others,
    lists:member(Item, Items),
    \+ ( lists:member(Other, Others), Other =@= Item ).

clear_item(global(Key, _)) => nb_delete(Key).
clear_item(flag(Key, _)) => set_flag(Key, 0).
clear_item(records(Key, _)) => forall(recorded(Key, _, Ref), erase(Ref)).
clear_item(op(_, Type, Name)) => op(0, Type, user:Name).
clear_item(queue(Queue)) => message_queue_destroy(Queue).
clear_item(stream(Stream)) => close(Stream, [force(true)]).
clear_item(_) => true.

restore_item(global(Key, Value)) => nb_setval(Key, Value).
restore_item(flag(Key, Value)) => set_flag(Key, Value).
restore_item(records(Key, Terms)) => forall(lists:member(Term, Terms), recordz(Key, Term)).
restore_item(prolog_flag(Flag, Value)) => catch(set_prolog_flag(Flag, Value), error(_, _), true).
restore_item(folder(Folder)) => working_directory(_, Folder).
restore_item(op(Priority, Type, Name)) => op(Priority, Type, user:Name).
restore_item(input(Current, User)) => set_input(Current), set_stream(User, alias(user_input)).
restore_item(_) => true.
