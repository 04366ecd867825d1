% Compiles what a run of the generator loads: Prolog reads that several times faster.
%
% With `own`, a .qlf file goes beside each source of the generator that a run starts with.
% Prolog compiles such a file again once its source is newer. With `others`, the rest
% goes where host/precompiled.pl finds it.

:- autoload(library(concolic/host/precompiled), [precompile/0]).
:- initialization(compile, main).

% Not main/0, which would load libraries before they are compiled.
compile :-
    current_prolog_flag(argv, [Part]),
    compile_part(Part).

compile_part(own) :-
    use_module(library(selective_unification), []),
    set_prolog_flag(qcompile, auto),
    forall(start(Module), use_module(library(concolic/Module), [])).
compile_part(others) :-
    precompile,
    forall(start(Module), use_module(library(concolic/Module), [])),
    forall(on_demand(File), use_module(library(File), [])).

start(driver/cli).
start(driver/find).
start(driver/hosting).
start(host/checker).
start(judge/findings).
start(judge/suite).
start(output/formats).
start(program/load).
start(search/own_tests).

% library(clpfd) comes last, as it expands the goals of what is loaded after it.
on_demand(prolog_code).
on_demand(concolic/solve/reals).
on_demand(selective_unification/relaxation).
on_demand(concolic/solve/integers).
