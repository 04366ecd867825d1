% Usage: swipl scripts/compile.pl [-- FOLDER]
%
% Compiles what a run of the generator loads, unless the copies are fresh. See
% prolog/concolic/process/precompiled.pl, which also runs this when it finds them stale.

:- use_module('../prolog/concolic/process/precompiled').
:- initialization(compile, main).

:- dynamic made/1, stamped/1.

% Not main/0, which would load libraries before they are compiled.
compile :-
    ( current_prolog_flag(argv, [Folder]) -> true ; writable_folder(Folder) ),
    atom_concat(Folder, '/lock', Lock),
    setup_call_cleanup(open(Lock, write, Held, [lock(write)]),
                       ( fresh_index(Folder, _) -> true ; fill(Folder) ),
                       close(Held)).

fill(Folder) :-
    source_file(compile, Script),
    stamp(Script),
    module_property(concolic_precompiled, file(Loader)),
    stamp(Loader),
    pack_path(prolog, Library),
    asserta(user:file_search_path(library, Library)),
    assertz((user:prolog_load_file(Spec, _) :- make_copy(Folder, Spec))),
    assertz((system:term_expansion((:- Import), (:- Resolved)) :- user:resolved(Import, Resolved))),
    forall(start(Module), use_module(library(concolic/Module), [])),
    forall(on_demand(File), use_module(library(File), [])),
    statistics(errors, 0),
    write_index(Folder).

% This fails, and Prolog goes on to import from a file that it finds loaded.
make_copy(Folder, _:Spec) :-
    new_source(Spec, Source),
    \+ nb_current('$concolic_compiling', Source),
    owner(Source, Owner),
    b_setval('$concolic_compiling', Source),
    base_name(Source, Name),
    term_hash(Source, Hash),
    format(atom(Copy), '~w/~w-~16r.qlf', [Folder, Name, Hash]),
    stamp(Source),
    load_files(concolic_precompiled:Source, ['$qlf'(Copy), imports([]), must_be_module(true)]),
    forall(included(Source, Part), stamp(Part)),
    stamp(Copy),
    source_file_property(Source, module(Module)),
    assertz(made(copy(Name, Module, Owner, Source, Copy))),
    fail.

% An import in the generator's own files names its module, unless that brings operators.
resolved(Import, concolic_precompiled:import_from(Module, Source, Into:Anchored)) :-
    nonvar(Import),
    Import =.. [use_module, Spec|Rest],
    ( Rest == [] ; Rest = [PIs], is_list(PIs), \+ memberchk(_ as _, PIs) ),
    prolog_load_context(source, Importer),
    owner(Importer, generator),
    prolog_load_context(module, Into),
    absolute_file_name(Spec, Source, [extensions([pl]), access(read)]),
    setup_call_cleanup(open(Source, read, In), read_term(In, Header, []), close(In)),
    Header = (:- module(Module, Exports)),
    \+ memberchk(op(_, _, _), Exports),
    ( atom(Spec) -> File = Source ; File = Spec ),
    Anchored =.. [use_module, File|Rest].

% Fails for a library that comes compiled.
owner(Source, Owner) :-
    pack_path('prolog/concolic', Generator),
    atom_concat(Generator, /, Prefix),
    (   sub_atom(Source, 0, _, _, Prefix)
    ->  Owner = generator
    ;   file_name_extension(Base, pl, Source),
        file_name_extension(Base, qlf, Beside),
        \+ exists_file(Beside),
        Owner = library
    ).

included(Source, Part) :-
    source_file_property(Source, includes(File, _)),
    ( Part = File ; included(File, Part) ).

stamp(File) :-
    time_file(File, Time),
    size_file(File, Size),
    assertz(stamped(stamp(File, Time, Size))).

write_index(Folder) :-
    findall(Stamp, stamped(Stamp), StampList),
    findall(module_in_use(Module, Source), module_property(Module, file(Source)), Modules),
    findall(Copy, made(Copy), CopyList, Modules),
    Stamps =.. [stamps|StampList],
    Copies =.. [copies|CopyList],
    atom_concat(Folder, '/index', Index),
    atom_concat(Index, '.new', Draft),
    setup_call_cleanup(open(Draft, write, Out, [encoding(utf8)]),
                       format(Out, '~k.~n', [index(Stamps, Copies)]),
                       close(Out)),
    rename_file(Draft, Index).

start(driver/cli).
start(driver/find).
start(driver/fork_server).
start(driver/revision).
start(driver/two_versions).
start(driver/update).
start(process/checker).
start(process/server).
start(process/threads).
start(oracle/findings).
start(suite/own_kills).
start(suite/rerun).
start(suite/suite).
start(output/formats).
start(program/load).
start(search/own_tests).

% library(clpfd) comes last, as it expands the goals of what is loaded after it.
on_demand(prolog_code).
on_demand(check_clauses/promises).
on_demand(concolic/driver/sample_files).
on_demand(concolic/search/samples_stage).
on_demand(concolic/search/walking_stage).
on_demand(concolic/solve/reals).
on_demand(selective_unification/relaxation).
on_demand(concolic/solve/integers).
