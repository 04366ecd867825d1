:- module(concolic_libraries,
          [ load_generator/2,           % +Files, +How
            renamed/2,                  % ?Name, ?Module
            plunit_errors/2             % +State, -Messages
          ]).
:- set_module(base(system)).
:- use_module('../common/paths').
:- use_module(precompiled).

/** <module> Load the generator beside a program whose modules may have any name

A program may have a module `hashtable`, and the generator needs library(hashtable). That library
is then loaded as `'library hashtable'`, and so is each mention of it in our code and in that of
the other libraries. A compiled file has the old name built in, so all of them load from source,
which takes about a second. The same is done if the program has put a file `hashtable.pl` of its
own on the library path.

Like server.pl, this module loads no library.
*/

:- dynamic
    renamed/2,
    apart/0,
    complaint/1.
:- meta_predicate errors(0, -).
:- public renaming/2, from_source/2, autoload_apart/2, note_error/1.

%!  renamed(?Name, ?Module) is nondet.
%
%   The program has a module Name, so our library of that name is Module.

%!  load_generator(+Files, +How) is det.
%
%   Load modules of the generator, `plainly` or with all the `copies` of precompiled.pl.
%
%   @error concolic(generator_does_not_load(Messages))

load_generator(Files, How) :-
    (   How == plainly
    ->  true
    ;   ( module_property(Name, file(Taken)), name_clashes(Name, Taken) ; library_hidden )
    ->  keep_apart
    ;   use_precompiled
    ),
    errors(load_files(Files, [if(not_loaded), must_be_module(true), imports([])]), Messages),
    (   Messages == []
    ->  true
    ;   throw(error(concolic(generator_does_not_load(Messages)), _))
    ).

%!  plunit_errors(+State, -Messages) is det.
%
%   A test file gets no renaming. Messages are the errors of one that loads plunit beside the
%   program and runs a test of nothing.

plunit_errors(_, Messages) :-
    set_prolog_flag(debug_on_error, false),
    open_string(":- use_module(library(plunit)).
                 :- begin_tests(concolic_trial).
                 test(trial, all(X == [1])) :- X = 1.
                 :- end_tests(concolic_trial).
                 :- initialization(run_tests(concolic_trial)).", In),
    errors(load_files(user:'trial.plt', [stream(In)]), Messages).

errors(Goal, Messages) :-
    setup_call_cleanup(
        asserta((user:thread_message_hook(_, error, Lines) :- concolic_libraries:note_error(Lines)), Hook),
        Goal,
        erase(Hook)),
    findall(Message, retract(complaint(Message)), Messages).

note_error(Lines) :-
    with_output_to(string(Printed), print_message_lines(current_output, '', Lines)),
    split_string(Printed, "", "\n", [Message]),
    assertz(complaint(Message)).

% Without compiled copies there is no list of the modules that we use, and any name may clash.
name_clashes(Name, Taken) :-
    (   module_in_use(_, _)
    ->  module_in_use(Name, Own),
        Own \== Taken
    ;   \+ not_the_programs(Taken)
    ).

library_hidden :-
    absolute_file_name(library(.), Folder, [file_type(directory), solutions(all), file_errors(fail)]),
    atom_concat(Folder, /, Prefix),
    \+ not_the_programs(Prefix),
    module_in_use(_, Source),
    in_prolog_home(Source),
    file_base_name(Source, Name),
    atom_concat(Prefix, Name, File),
    exists_file(File).

not_the_programs(File) :-
    ( in_prolog_home(File) -> true ; of_this_pack(File) ).

keep_apart :-
    (   apart
    ->  true
    ;   assertz(apart),
        use_no_copies,
        forall(( module_property(Name, file(Taken)), name_clashes(Name, Taken) ),
               ( atom_concat('library ', Name, Other), assertz(renamed(Name, Other)) )),
        asserta((system:term_expansion(Term, Renamed) :- concolic_libraries:renaming(Term, Renamed))),
        asserta((user:prolog_load_file(Spec, Options) :- concolic_libraries:from_source(Spec, Options))),
        asserta((user:exception(undefined_predicate, PI, Action) :-
                     concolic_libraries:autoload_apart(PI, Action)))
    ).

renaming(Term, Renamed) :-
    prolog_load_context(source, File),
    not_the_programs(File),
    (   Term = (:- Autoload), compound(Autoload), Autoload =.. [autoload, library(Name)|Imports],
        our_library(library(Name), Library)
    ->  Direct =.. [autoload, Library|Imports],
        Renamed = (:- Direct)
    ;   rename(Term, Renamed),
        Renamed \== Term
    ).

our_library(Spec, File) :-
    absolute_file_name(Spec, File, [extensions([pl]), access(read), solutions(all), file_errors(fail)]),
    not_the_programs(File),
    !.

our_module(Module) :-
    module_property(Module, file(File)),
    not_the_programs(File).

rename(Term, Renamed) :-
    (   compound(Term), \+ is_dict(Term)
    ->  compound_name_arguments(Term, Name, Arguments0),
        rename_all(Arguments0, Arguments1),
        (   module_argument(Name, Arguments1, Module, Arguments, Other), atom(Module), renamed(Module, Other)
        ->  true
        ;   Arguments = Arguments1
        ),
        compound_name_arguments(Renamed, Name, Arguments)
    ;   Renamed = Term
    ).

rename_all([], []).
rename_all([Term|Terms], [Renamed|Rest]) :-
    rename(Term, Renamed),
    rename_all(Terms, Rest).

% In a term with this name and these arguments Module names a module, which Other is to replace.
module_argument(:, [Module, Goal], Module, [Other, Goal], Other).
module_argument(Name, [Module, About], Module, [Other, About], Other) :-
    memberchk(Name, [module, module_property]).
module_argument(Name, [Variable, Module|Value], Module, [Variable, Other|Value], Other) :-
    memberchk(Name, [put_attr, get_attr, del_attr, '$suspend']).

% Prolog takes no .qlf file in place of one whose extension is given.
from_source(Module:Spec, Options) :-
    \+ ( atom(Spec), file_name_extension(_, pl, Spec) ),
    (   our_module(Module)
    ->  our_library(Spec, File)
    ;   absolute_file_name(Spec, File, [extensions([pl]), access(read), file_errors(fail)]),
        in_prolog_home(File)
    ),
    load_files(Module:File, Options).

% The autoloader looks into the module that has the library's name before it loads the library.
autoload_apart(Module:Name/Arity, retry) :-
    our_module(Module),
    renamed(Taken, _),
    current_predicate(Taken:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, autoload(File)),
    use_module(Module:File, [Name/Arity]).
