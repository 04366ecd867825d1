:- module(concolic_old_bugs, [bugs/4]).
:- set_module(base(system)).
:- use_module(checks, []).

% Goes once suite.pl calls checks.pl.
bugs(Context, _, Results, Bugs) :-
    b_getval(concolic_server, Server),
    concolic_checks:bugs(Context, Server, Results, Bugs).
