% `swipl concolic`, and the script behind bin/concolic.

:- use_module('../prolog/concolic/host/precompiled', []).
:- concolic_precompiled:renew_copies.
:- concolic_precompiled:use_precompiled.
:- use_module('../prolog/concolic/host/peers', []).
:- forall(statistics(errors, 0), concolic_peers:start_spare_peer).
:- use_module('../prolog/concolic/driver/cli', []).
:- initialization(concolic_cli:command, main).
