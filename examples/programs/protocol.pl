% A clause behind eight exact steps of a protocol.

%!  session(+Messages:list, -Reply) is semidet.

session(Messages, Reply) :-
    run(Messages, idle, Reply).

run([], State, waiting(State)).
run([Message|Messages], State0, Reply) :-
    (   State0 == sent
    ->  Reply = delivered(Message)
    ;   step(State0, Message, State),
        run(Messages, State, Reply)
    ).

step(idle, connect, connected).
step(connected, hello(_), greeted).
step(greeted, starttls, secure).
step(secure, auth(plain, _), known).
step(known, from(_), sender).
step(sender, to([_|_]), addressed).
step(addressed, data, body).
step(body, '.', sent).
step(_, reset, idle).
