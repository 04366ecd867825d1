:- module(scratch_pack,
          [ with_scratch_pack/2,        % -Pack, :Goal
            succeeds/3,                 % +Program, +Arguments, +Options
            succeeds/4,                 % +Program, +Arguments, +Options, -Output
            mentions/2                  % +Text, +Part
          ]).

/** <module> What the tests of the pack share */

:- use_module(library(debug)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module('../support/subprocess').

:- meta_predicate with_scratch_pack(-, 0).

%!  with_scratch_pack(-Pack, :Goal) is semidet.
%
%   Calls Goal once with a copy of the working tree that has its foreign libraries and no
%   compiled Prolog. The name of Pack needs quoting, and its parent is free for other files.

with_scratch_pack(Pack, Goal) :-
    current_prolog_flag(arch, Arch),
    atom_concat('lib/', Arch, Libraries),
    with_temporary_folder(
        Folder,
        ( directory_file_path(Folder, 'Ann\'s pack', Pack),
          forall(member(Part, [app, bin, prolog, scripts, Libraries]), copy_part(Part, Pack)),
          Goal
        )).

copy_part(Part, Pack) :-
    project_path(Part, From),
    directory_file_path(Pack, Part, To),
    file_directory_name(To, Parent),
    make_directory_path(Parent),
    succeeds(path(cp), ['-Rp', From, To], []).

%!  succeeds(+Program, +Arguments, +Options) is det.
%!  succeeds(+Program, +Arguments, +Options, -Output:string) is det.
%
%   As run/5, but any other status than 0 is an error that shows the output.

succeeds(Program, Arguments, Options) :-
    succeeds(Program, Arguments, Options, _).

succeeds(Program, Arguments, Options, Output) :-
    run(Program, Arguments, Options, Status, Text),
    (   Status == exit(0)
    ->  Output = Text
    ;   throw(error(format("~w ~w: ~w~n~w", [Program, Arguments, Status, Text]), _))
    ).

%!  mentions(+Text, +Part) is det.
%
%   Asserts that Text has Part.

mentions(Text, Part) :-
    assertion(sub_string(Text, _, _, _, Part)).
