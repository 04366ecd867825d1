% `swipl concolic`, and the script behind bin/concolic.

% SWI-Prolog 10.1 would start each message with "[Thread main]".
:- set_prolog_flag(message_context, []).

% The first error while loading says what is wrong, such as a missing library. Dozens would follow.
:- asserta(( user:thread_message_hook(_, error, Lines) :-
                 print_message_lines(user_error, kind(error), Lines), halt(2) )).

:- use_module('../prolog/concolic/process/precompiled', []).
:- concolic_precompiled:renew_copies.
:- concolic_precompiled:use_precompiled.
:- use_module('../prolog/concolic/process/peers', []).
:- concolic_peers:start_spare_peer.
:- use_module('../prolog/concolic/driver/cli', []).
:- once(retract(( user:thread_message_hook(_, error, _) :- _ ))).
:- initialization(concolic_cli:command, main).
