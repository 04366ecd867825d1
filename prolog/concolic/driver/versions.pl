:- module(concolic_versions,
          [ program_plan/3,             % +Specs, +Options, -Plan
            load_version/3,             % +Plan, +Where, -Version
            take_version/4,             % +Brief, +Server, +Version0, -Version
            start_copy/3,               % +Version, +Modules, -Peer
            version_pool/4              % +Servers, +Options, +Lifetime, -Pool
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../process/peers').
:- use_module('../process/reads').
:- use_module('../process/worker_pool').
:- use_module('../program/project').
:- use_module(options).
:- autoload('../process/threads', [other_threads/1]).
:- autoload('../program/load', [load_plan/3]).

/** <module> The processes of one version of the program

A _version_ is a dict of its `plan`, what was `loaded`, and the `pristine` peer
that has loaded it and nothing else. From Prolog that is the `caller`. Its fork `server`
is a copy of that, and `about` is what take_program/4 says.
*/

least_load_seconds(10).
default_megabytes(1000).                % A runaway recursion fills its share in about a second.

%!  program_plan(+Specs, +Options, -Plan) is det.

program_plan(Specs, Options, Plan) :-
    option_values(search_path, Options, Given),
    findall(Alias-Folder, ( member(Alias = Text, Given), atom_string(Folder, Text) ), Paths),
    option_values(load, Options, Extras),
    option_values(setup, Options, Setup),
    plan(Specs, _{paths:Paths, extras:Extras, setup:Setup}, Plan0),
    option(time_limit(Limit), Options, 0),
    least_load_seconds(Least),
    Seconds is max(Limit, Least),
    findall(Alias-Path, ( clause(user:file_search_path(Alias, Path), true), ground(Alias-Path) ),
            Inherited),
    Plan = Plan0.put(_{seconds:Seconds, search_paths:Inherited}).

%!  load_version(+Plan, +Where, -Version) is det.
%
%   Where is `caller`, or `apart` for a process of its own.

load_version(Plan, Where, version{plan:Plan, loaded:Loaded, pristine:Pristine}) :-
    (   Where == caller
    ->  Pristine = caller,
        with_own_interrupt(noting_reads(load_plan(Plan, _, Loaded)))
    ;   blank_peer(Pristine),
        start_loading(Pristine, ['program/load'], plainly),
        finish_loading(Pristine),
        post(Pristine, ask(concolic_load:load_plan(Plan))),
        catch(collect(Pristine, Loaded), error(concolic(Why), Context),
              not_loaded(Why, Context, Plan.subject))
    ),
    forall(member(warning(Text), Loaded.notes), print_message(warning, format("~s", [Text]))).

not_loaded(interrupted, _, Subject) => throw(error(concolic(load_interrupted(Subject)), _)).
not_loaded(process_ended(Cause), _, Subject) => throw(error(concolic(load_ended(Subject, Cause)), _)).
not_loaded(Why, Context, _) => throw(error(concolic(Why), Context)).

%!  start_copy(+Version, +Modules, -Peer) is det.
%
%   Peer has the program, and after finish_loading/1 also Modules of the generator.

start_copy(Version, Modules, Peer) :-
    branch(Version.pristine, Peer),
    Flags = Version.loaded.flags,
    (   Flags == []
    ->  true
    ;   request(Peer, ask(concolic_load:use_flags(Flags)), _)
    ),
    start_loading(Peer, Modules, copies).

%!  take_version(+Brief, +Server, +Version0, -Version) is det.
%
%   Have Server, a copy with fork_server.pl, take the program.

take_version(Brief0, Server, Version0, Version0.put(_{server:Server, about:About})) :-
    (   get_dict(plan, Version0, Plan)
    ->  Brief = Brief0.put(_{plan:Plan, loaded:Version0.loaded, folder:Plan.get(folder, Brief0.folder)})
    ;   Brief = Brief0
    ),
    post(Server, become(concolic_fork_server:take_program(Brief))),
    collect(Server, About),
    (   Version0.pristine == caller, About.threads == true, other_threads([_|_])
    ->  print_message(warning, concolic(threads_not_copied))
    ;   true
    ).

%!  version_pool(+Servers, +Options, +Lifetime, -Pool) is det.
%
%   Runs that may touch the outside cannot overlap. Other runs need none of the pipes and
%   sockets of their fork server, which would keep those of the caller from being closed.
%   CONCOLIC_CONFINE leaves one of the two guards out, to test the other.

version_pool(Servers, Options, Lifetime, Pool) :-
    (   option(unsafe(true), Options)
    ->  Confinement = none
    ;   getenv('CONCOLIC_CONFINE', Only), memberchk(Only, [kernel, wrappers])
    ->  Confinement = Only
    ;   Confinement = full
    ),
    current_prolog_flag(cpu_count, Cores),
    (   Confinement == none
    ->  Jobs = 1
    ;   option(jobs(Jobs), Options, Cores),
        forall(member(Server, Servers), request(Server, ask(concolic_worker:give_up_files), _))
    ),
    default_megabytes(Default),
    option(memory_limit(Megabytes), Options, Default),
    Memory is Megabytes * 1 000 000,
    new_pool(Servers, Jobs, pool{confinement:Confinement, memory:Memory, lifetime:Lifetime}, Pool).
