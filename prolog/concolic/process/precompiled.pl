:- module(concolic_precompiled,
          [ renew_copies/0,
            use_own_copies/0,
            use_precompiled/0,
            use_no_copies/0,
            module_in_use/2,            % ?Module, ?Source
            base_name/2,                % +Spec, -Name
            new_source/2,               % +Spec, -Source
            fresh_index/2,              % +Folder, -Copies
            writable_folder/1,          % -Folder
            pack_path/2                 % +Relative, -Path
          ]).
:- set_module(base(system)).

/** <module> Compiled copies of the generator, and of the libraries that it uses

Loading from source would be most of a short run. So scripts/compile.pl keeps a compiled
copy of each file in a folder that belongs to one Prolog and one place of the pack. The
folder is in the pack's `lib/compiled/`, or in the user's cache if the pack is read-only.

Its file `index` holds index(Stamps, Copies). Stamps has the time and size of each source
and each copy. If one of them has changed, no copy is used until all are made again.
Without copies everything loads from source, which is only slower.

Like server.pl, this loads no library.
*/

:- dynamic
    copy/5,                             % BaseName, Module, Owner, Source, File
    module_in_use/2,
    in_use/1.                           % Owner: `generator` or `library`
:- meta_predicate import_from(+, +, 0).
:- public import_from/3, load_quickly/1.

%!  renew_copies is det.
%
%   If the copies are missing or stale, another Prolog makes them, in silence. Whatever
%   stops it in a source file shows when that file is loaded.

renew_copies :-
    (   \+ know_copies,
        writable_folder(Folder)
    ->  current_prolog_flag(executable, Prolog),
        pack_path('scripts/compile.pl', Script),
        shell_words([Prolog, '-f', none, '--packs=false', '--on-error=halt', Script, --, Folder],
                    Words),
        atomic_list_concat(['</dev/null >/dev/null 2>&1'|Words], ' ', Command),
        catch(shell(Command, _), error(_, _), true)
    ;   true
    ).

shell_words([], []).
shell_words([Text|Texts], [Word|Words]) :-
    atomic_list_concat(Parts, '\'', Text),
    atomic_list_concat(Parts, '\'\\\'\'', Escaped),
    atomic_list_concat(['\'', Escaped, '\''], Word),
    shell_words(Texts, Words).

%!  use_own_copies is det.
%
%   From now on this process loads the copies of the generator's own files. That makes no
%   difference to how a program loads.

use_own_copies :-
    (   \+ in_use(generator), know_copies
    ->  assertz(in_use(generator)),
        assertz((user:prolog_load_file(Spec, _) :- concolic_precompiled:load_quickly(Spec)))
    ;   true
    ).

%!  use_precompiled is det.
%
%   From now on this process loads all the copies. The program under test must be loaded
%   before.

use_precompiled :-
    use_own_copies,
    ( in_use(library) -> true ; assertz(in_use(library)) ).

%!  use_no_copies is det.
%
%   From now on this process loads sources.

use_no_copies :-
    retractall(in_use(_)).

%!  module_in_use(?Module, ?Source) is nondet.
%
%   The generator may load Module from Source. This is known only where there are copies.

know_copies :-
    copy(_, _, _, _, _),
    !.
know_copies :-
    folder(Folder),
    fresh_index(Folder, Copies),
    !,
    forall(arg(_, Copies, Copy), assertz(Copy)).

%!  import_from(+Module, +Source, :Import) is det.
%
%   In a copy, this stands for Import, a call of use_module/1,2 that found Module in Source. Most name
%   a module that is loaded already, and for Prolog to find that out would take half of the time.

import_from(Module, Source, Into:Import) :-
    (   ( module_property(Module, file(Source)) ; load_copy(Module, Source) )
    ->  ( Import = use_module(_, PIs) -> true ; module_property(Module, exports(PIs)) ),
        import_all(PIs, Module, Into)
    ;   call(Into:Import)
    ).

import_all([], _, _).
import_all([PI|PIs], Module, Into) :-
    @(import(Module:PI), Into),
    import_all(PIs, Module, Into).

% This fails, and Prolog goes on to load the source, or to import from a file that it finds loaded.
load_quickly(_:Spec) :-
    base_name(Spec, Name),
    copy(Name, Module, _, Source, _),
    \+ module_property(Module, file(_)),
    new_source(Spec, Source),
    load_copy(Module, Source),
    !,
    fail.

load_copy(Module, Source) :-
    copy(_, Module, Owner, Source, File),
    in_use(Owner),
    \+ module_property(Module, file(_)),        % The program has its name.
    catch(open(File, read, In, [type(binary)]), error(_, _), fail),
    % From a stream, Prolog does not search for the file.
    call_cleanup(load_files(concolic_precompiled:File, [stream(In), format(qlf), imports([])]), close(In)).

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

%!  new_source(+Spec, -Source) is semidet.
%
%   Source is the file that Spec names, which is not loaded yet.

new_source(Spec, Source) :-
    absolute_file_name(Spec, Found, [extensions([pl]), access(read), file_errors(fail)]),
    \+ source_file(Found),
    Source = Found.

%!  fresh_index(+Folder, -Copies) is semidet.
%
%   No file has changed since Folder was filled. Each argument of Copies is a fact of copy/5 or
%   module_in_use/2.

fresh_index(Folder, Copies) :-
    atom_concat(Folder, '/index', File),
    catch(( setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                               read_term(In, index(Stamps, Copies), [module(system)]),
                               close(In)),
            forall(arg(_, Stamps, stamp(Path, Time, Size)),
                   ( time_file(Path, Time), size_file(Path, Size) ))
          ),
          error(_, _), fail).

%!  writable_folder(-Folder) is semidet.
%
%   Folder is the first place for copies that can be written. It is made if need be.

writable_folder(Folder) :-
    folder(Folder),
    catch(ensure_folder(Folder, 3), error(_, _), fail),
    access_file(Folder, write),
    !.

% Makes at most this many Levels, and so never a home.
ensure_folder(Folder, Levels) :-
    (   exists_directory(Folder)
    ->  true
    ;   succ(Fewer, Levels),
        file_directory_name(Folder, Parent),
        ensure_folder(Parent, Fewer),
        catch(make_directory(Folder), error(_, _), exists_directory(Folder))
    ).

% A copy names its source by the whole path, and fits one build of Prolog.
folder(Folder) :-
    pack_path('lib/compiled', InPack),
    current_prolog_flag(version, Version),
    current_prolog_flag(home, Home),
    current_prolog_flag(compiled_at, Built),
    term_hash(build(InPack, Home, Built), Hash),
    (   Parent = InPack
    ;   user_cache(Cache),
        atom_concat(Cache, '/selective_unification', Parent)
    ),
    format(atom(Folder), '~w/~d-~16r', [Parent, Version, Hash]).

user_cache(Cache) :-
    (   getenv('XDG_CACHE_HOME', Cache), sub_atom(Cache, 0, _, _, /)
    ->  true
    ;   getenv('HOME', Home), sub_atom(Home, 0, _, _, /),
        atom_concat(Home, '/.cache', Cache)
    ).

%!  pack_path(+Relative, -Path) is det.

pack_path(Relative, Path) :-
    module_property(concolic_precompiled, file(Source)),
    file_directory_name(Source, Here),
    atomic_list_concat([Here, '../../..', Relative], /, Indirect),
    absolute_file_name(Indirect, Path).
