:- module(concolic_paths,
          [ inside/2,                   % +Folder, +Path
            within/2,                   % +Folder, +Path
            in_prolog_home/1,           % +File
            of_this_pack/1,             % +File
            path_bytes/2,               % +Path, -Bytes
            real_path/2,                % +Path, -Real
            relative_path/3             % +Folder, +Path, -Relative
          ]).
:- set_module(base(system)).

/** <module> Absolute names of files

This module loads no library: see load.pl.
*/

%!  inside(+Folder, +Path) is semidet.
%!  within(+Folder, +Path) is semidet.
%
%   The second holds for Folder itself too.

inside(/, _) :-
    !.
inside(Folder, Path) :-
    atom_concat(Folder, /, Prefix),
    sub_atom(Path, 0, _, _, Prefix).

within(Folder, Path) :-
    ( Folder == Path -> true ; inside(Folder, Path) ).

%!  in_prolog_home(+File) is semidet.
%
%   File comes with SWI-Prolog.

in_prolog_home(File) :-
    current_prolog_flag(home, Home),
    inside(Home, File).

%!  of_this_pack(+File) is semidet.
%
%   File is code of the generator or the solver, as source or as built.

of_this_pack(File) :-
    module_property(concolic_paths, file(Here)),
    atom_concat(Pack, '/prolog/concolic/common/paths.pl', Here),
    ( step(Pack, prolog, Folder) ; step(Pack, lib, Folder) ),
    inside(Folder, File),
    !.

%!  path_bytes(+Path, -Bytes:string) is det.
%
%   Path as the operating system has it.

path_bytes(Path, Bytes) :-
    string_bytes(Path, Codes, text),
    string_codes(Bytes, Codes).

%!  real_path(+Path, -Real) is det.
%
%   Real is the absolute Path without symbolic links.

real_path(Path, Real) :-
    file_directory_name(Path, Parent),
    (   Parent == Path
    ->  Real = Path
    ;   real_path(Parent, RealParent),
        file_base_name(Path, Name),
        step(RealParent, Name, Plain),
        (   read_link(Plain, Link, _)
        ->  (   is_absolute_file_name(Link)
            ->  Target = Link
            ;   atomic_list_concat([RealParent, Link], /, Target)
            ),
            real_path(Target, Real)
        ;   Real = Plain
        )
    ).

step(Folder, '.', Path) => Path = Folder.
step(Folder, '..', Path) => file_directory_name(Folder, Path).
step(/, Name, Path) => atom_concat(/, Name, Path).
step(Folder, Name, Path) => atomic_list_concat([Folder, Name], /, Path).

%!  relative_path(+Folder, +Path, -Relative) is det.
%
%   Relative leads from Folder to Path, also if links lead to either.

relative_path(Folder, Path, Relative) :-
    real_path(Folder, From),
    file_directory_name(Path, Parent),
    file_base_name(Path, Name),
    real_path(Parent, RealParent),
    step(RealParent, Name, To),
    climb(From, To, Steps),
    atomic_list_concat(Steps, /, Relative).

climb(Folder, Folder, Steps) =>
    Steps = ['.'].
climb(Folder, Path, Steps), inside(Folder, Path) =>
    step(Folder, '', Prefix),
    atom_concat(Prefix, Rest, Path),
    Steps = [Rest].
climb(Folder, Path, Steps) =>
    file_directory_name(Folder, Parent),
    (   Parent == Path
    ->  Steps = ['..']
    ;   Steps = ['..'|More],
        climb(Parent, Path, More)
    ).
