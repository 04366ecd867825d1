% Writes a .qlf file beside each source of the generator that a run starts with.
% Prolog loads those several times faster, and compiles one again once its source
% is newer. What a worker loads on demand is left out: a worker cannot write.

:- use_module(library(selective_unification), []).
:- initialization(main, main).

main :-
    set_prolog_flag(qcompile, auto),
    forall(start(Module), use_module(library(concolic/Module), [])).

start(driver/cli).
start(driver/find).
start(driver/hosting).
start(host/checker).
start(judge/findings).
start(judge/suite).
start(output/formats).
start(program/load).
start(search/own_tests).
