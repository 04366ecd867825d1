% `swipl concolic`, and the script behind bin/concolic.

:- use_module('../prolog/concolic/driver/cli', []).
:- initialization(concolic_cli:command, main).
