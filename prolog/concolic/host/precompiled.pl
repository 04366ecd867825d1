:- module(concolic_precompiled,
          [ use_precompiled/0,
            precompile/0,
            base_name/2                 % +Spec, -Name
          ]).
:- set_module(base(system)).

/** <module> Compiled copies of the files that have none beside them

SWI-Prolog 9 loads its libraries from source, which would be most of a short run. And a
worker cannot write, so what it loads on demand must not try to compile itself. The
build keeps copies of both in `lib/`. A copy that is older than its source is not used.

The program under test loads without these. Like server.pl, this loads no library.
*/

:- dynamic copy/2.                      % the base name and the module of a file that has one
:- public load_copy/1, make_copy/1, import_loaded/2.

%!  use_precompiled is det.
%
%   From now on this process loads the copies.

use_precompiled :-
    folder(Folder),
    (   \+ copy(_, _), exists_directory(Folder)
    ->  directory_files(Folder, Files),
        Array =.. [files|Files],
        forall(( arg(_, Array, File), atomic_list_concat([Name, Module, _], '--', File) ),
               assertz(copy(Name, Module))),
        assertz((user:prolog_load_file(Spec, _) :- concolic_precompiled:load_copy(Spec))),
        asserta((user:prolog_load_file(Spec, How) :- concolic_precompiled:import_loaded(Spec, How)))
    ;   true
    ).

%!  precompile is det.
%
%   From now on this process makes a copy of each such file that it loads.

precompile :-
    folder(Folder),
    ( exists_directory(Folder) -> true ; make_directory(Folder) ),
    assertz((user:prolog_load_file(Spec, _) :- concolic_precompiled:make_copy(Spec))).

% Most directives of the generator name a module that is loaded already. For Prolog to find
% that out would take a third of the time.
import_loaded(Into:Spec, Options) :-
    sub_atom(Into, 0, _, _, concolic_),
    (   Options == [if(not_loaded), must_be_module(true)]
    ;   Options = [if(not_loaded), must_be_module(true), imports(Imports)]
    ),
    loaded_module(Spec, Module),
    \+ module_property(Module, exported_operators([_|_])),
    !,
    ( var(Imports) -> module_property(Module, exports(Imports)) ; true ),
    import_all(Imports, Module, Into).

loaded_module(library(Module), Module) :-
    atom(Module),
    module_property(Module, class(library)),
    module_property(Module, file(File)),
    base_name(File, Module).
loaded_module(Relative, Module) :-
    atom(Relative),
    source_location(From, _),
    file_directory_name(From, Folder),
    atomic_list_concat([Folder, /, Relative, '.pl'], Path),
    absolute_file_name(Path, File),
    module_property(Module, file(File)).

import_all([], _, _).
import_all([PI|PIs], Module, Into) :-
    @(import(Module:PI), Into),
    import_all(PIs, Module, Into).

% These fail, and Prolog goes on to import from a file that it finds loaded.
load_copy(_:Spec) :-
    base_name(Spec, Name),
    copy(Name, Module),
    \+ module_property(Module, file(_)),        % It is loaded, or the program has its name.
    new_source(Spec, Source),
    copy_file_name(Source, Module, Copy),
    exists_file(Copy),
    time_file(Copy, Made),
    time_file(Source, Changed),
    Made >= Changed,
    load_files(concolic_precompiled:Copy, [imports([])]),
    fail.

make_copy(_:Spec) :-
    new_source(Spec, Source),
    \+ nb_current('$concolic_compiling', Source),
    file_name_extension(Base, pl, Source),
    file_name_extension(Base, qlf, Beside),
    \+ exists_file(Beside),
    b_setval('$concolic_compiling', Source),
    copy_file_name(Source, '', Draft),
    load_files(concolic_precompiled:Source, ['$qlf'(Draft), imports([]), must_be_module(true)]),
    source_file_property(Source, module(Module)),
    copy_file_name(Source, Module, Copy),
    rename_file(Draft, Copy),
    fail.

%!  base_name(+Spec, -Name) is semidet.
%
%   Name is that of the file Spec, without folder or extension. No file is looked at.

base_name(Spec, Name) :-
    (   atom(Spec)
    ->  file_base_name(Spec, Base),
        ( file_name_extension(Name, pl, Base) -> true ; Name = Base )
    ;   compound(Spec), compound_name_arity(Spec, _, Last), arg(Last, Spec, Inner),
        base_name(Inner, Name)
    ).

new_source(Spec, Source) :-
    absolute_file_name(Spec, Source, [extensions([pl]), access(read), file_errors(fail)]),
    \+ source_file(Source).

copy_file_name(Source, Module, Copy) :-
    base_name(Source, Name),
    folder(Folder),
    term_hash(Source, Hash),
    format(atom(Copy), '~w/~w--~w--~16r.qlf', [Folder, Name, Module, Hash]).

folder(Folder) :-
    module_property(concolic_precompiled, file(Source)),
    file_directory_name(Source, Here),
    current_prolog_flag(version, Version),
    format(atom(Folder), '~w/../../../lib/compiled-~d.d', [Here, Version]).
