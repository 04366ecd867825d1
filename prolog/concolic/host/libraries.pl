:- module(concolic_libraries,
          [ load_generator/2            % +Files, +How
          ]).
:- set_module(base(system)).
:- use_module(precompiled).

/** <module> Load the generator beside the program
*/

%!  load_generator(+Files, +How) is det.
%
%   Load modules of the generator, `plainly` or with all the `copies` of precompiled.pl.

load_generator(Files, How) :-
    keep_libraries_apart,
    ( How == copies -> use_precompiled ; true ),
    statistics(errors, Before),
    load_files(Files, [if(not_loaded), must_be_module(true), imports([])]),
    (   statistics(errors, Before)
    ->  true
    ;   throw(error(concolic(generator_does_not_load), _))
    ).

% A library whose module name the program has taken is loaded under another, and so
% from its source: a .qlf file would not be expanded.
keep_libraries_apart :-
    (   flag('$concolic_apart', 0, 1)
    ->  asserta(( system:term_expansion((:- module(Name, Exports)), (:- module(Other, Exports))) :-
                      prolog_load_context(source, File),
                      concolic_libraries:other_name(Name, File, Other) )),
        asserta(( user:prolog_load_file(Spec, Options) :- concolic_libraries:load_apart(Spec, Options) ))
    ;   true
    ).

:- public other_name/3, load_apart/2.

other_name(Name, File, Other) :-
    atom(Name),
    module_property(Name, file(Taken)),
    File \== Taken,
    atom_concat('library ', Name, Other).

load_apart(Module:Spec, Options) :-
    \+ ( atom(Spec), file_name_extension(_, pl, Spec) ),
    base_name(Spec, Name),
    (   module_property(Name, class(user))
    ->  Own = Name
    ;   Spec = library(_), \+ module_property(Name, file(_)),
        atom_concat(swi_, Name, Own),           % as library(option) is called
        module_property(Own, class(user))
    ),
    absolute_file_name(Spec, File, [extensions([pl]), access(read), file_errors(fail)]),
    other_name(Own, File, _),
    load_files(Module:File, Options).
