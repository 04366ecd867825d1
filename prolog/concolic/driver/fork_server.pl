:- module(concolic_fork_server,
          [ take_program/4,             % +Brief, +State, -Server, -Reply
            summary/2,                  % +Server, -Summary
            plan_search/4               % +Wishes, +Server0, -Server, -Outline
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/6, include/3, maplist/3, maplist/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(error), [existence_error/2]).
:- use_module(library(lists), [append/2, append/3, member/2, nth1/3]).
:- use_module(library(nb_set), []).    % Each worker would load it for distinct/2.
:- use_module(library(ordsets), [ord_intersection/3, ord_memberchk/2]).
:- use_module(library(pairs),
              [ group_pairs_by_key/2, map_list_to_pairs/3, pairs_keys_values/3, pairs_values/2 ]).
:- use_module('../common/paths').
:- use_module('../common/truth').
:- use_module('../exec/probe/probes').
:- use_module('../input/entries').
:- use_module('../input/examples').
:- use_module('../input/mode_syntax').
:- use_module('../input/variants').
:- use_module('../input/worlds', [entry_world/3]).
:- use_module('../process/surroundings').
:- use_module('../process/worker', []).
:- use_module('../process/wrappers', [install_wrappers/0]).
:- use_module('../program/encoding').
:- use_module('../program/program').
:- use_module('../program/routes').
:- use_module('../program/source').
:- use_module('../search/stages', []).
:- use_module('../suite/coverage', []).
:- forall(getenv('CONCOLIC_BACKTRACE', _), use_module(library(prolog_stack), [])).

/** <module> What a fork server works out before its workers start

The fork server is a copy of the loaded program that has loaded the generator too. Its
state is a dict of:

  - source, program: see source.pl and program.pl.
  - facts: what worker_context/3 adds to a context.
  - flags, watch: see set_up_runs/1.
  - entries: those to test. documented: an assoc from each predicate to its declared modes.
  - inner: those of them that claim to be det or semidet, where no entry does.
*/

rows_with_paths(3000).                  % With `--paths`, each row of a table is a path.

% The predicates that make it worth watching a kind of state in every run. The value of a
% variable can be changed in place by whoever gets it.
watched(variables, [ nb_setval, nb_linkval, nb_delete, nb_getval, b_getval, nb_current, flag, set_flag,
                     recorda, recordz, erase, gensym, reset_gensym ]).
watched(flags, [set_prolog_flag, create_prolog_flag, working_directory, chdir]).
watched(operators, [op]).
watched(handles, [ open, open_string, open_codes_stream, open_null_stream, see,
                   message_queue_create, thread_create ]).

%!  take_program(+Brief, +State, -Server, -Reply) is det.
%
%   Brief is a dict of the `plan` and what was `loaded`, or else the `property` of
%   concolic_check/2; of `paths`; and of the working `folder`. Reply is a dict of the program's
%   `files`, those that they have `included`, its root `modules`, the library modules that it has `adopted`,
%   whether the files that it loads are all `ascii`, and whether it may need other `threads`.

take_program(Brief, _, Server, Reply) :-
    (   get_dict(property, Brief, Property)
    ->  property_source(Property, Source),
        Flags = [],
        Homes = []
    ;   source(Brief.plan, Brief.loaded, Source),
        findall(Flag, ( member(Flag, Brief.loaded.flags), \+ arg(1, Flag, autoload) ), Flags),
        homes(Brief.plan, Homes)
    ),
    findall(Module, adopt(Source, Module), Adopted),
    (   Brief.paths == true
    ->  rows_with_paths(Rows),
        Options = [max_rows(Rows)]
    ;   Options = []
    ),
    program(Source.files, [written(hand_written(Source))|Options], Program),
    findall(Kind, ( watched(Kind, Names), uses(Program, Names) ), Watch),
    facts(Source, Program, [Brief.folder|Homes], Facts),
    maplist(truth,
            [ forall(( member(File, Source.files), \+ memberchk(part(File, _), Source.roots) ),
                     ascii_file(File)),
              needs_threads(Brief, Program)
            ],
            [Ascii, Threads]),
    install_wrappers,
    watch_surroundings,
    install_probes(Program),
    Server = server{source:Source, program:Program, facts:Facts, flags:Flags, watch:Watch},
    findall(Module, member(part(_, Module), Source.roots), Modules),
    findall(Part, ( member(File, Source.files), includes(File, Part) ), Included),
    Reply = _{ files:Source.files, included:Included, modules:Modules, ascii:Ascii, threads:Threads,
               adopted:Adopted }.

includes(File, Part) :-
    source_file_property(File, includes(Child, _)),
    ( Part = Child ; includes(Child, Part) ).

% The file of a property may hold other tests, which do not count.
needs_threads(Brief, Program) :-
    (   get_dict(property, Brief, Module:Property)
    ->  parse_entry(Module, Property, Entry),
        entry_predicate(Entry, PI),
        reachable(Program, [PI], Callers),
        member(Caller, Callers)
    ;   true
    ),
    trie_gen(Program.calls, Caller-(_:Name/_)),
    memberchk(Name, [ thread_send_message, thread_get_message, thread_peek_message, thread_signal,
                      thread_join, thread_wait, call_in_thread ]).

% Two versions are compared without regard to the first of these.
homes(Plan, Homes) :-
    (   get_dict(root, Plan, Root), Plan.homes = [Home|_], inside(Root, Home)
    ->  Homes = [Root|Plan.homes]
    ;   Homes = Plan.homes
    ).

% What a library does to its own database is no effect of a run, unless it is the program.
adopt(Source, Module) :-
    member(part(_, Module), Source.parts),
    module_property(Module, class(library)),
    set_module(Module:class(user)).

property_source(Module:Property, Source) :-
    parse_entry(Module, Property, Entry),
    entry_predicate(Entry, Owner:Name/Arity),
    functor(Head, Name, Arity),
    (   predicate_property(Entry.module:Head, defined)
    ->  loaded_source(Entry.module:Head, Source)
    ;   existence_error(procedure, Owner:Name/Arity)
    ).

facts(Source, Program, Folders,
      _{ program:Program, code:Program.code, tabled:Program.tabled, coarse_clock:Coarse, codes:Codes,
         places:Places, names:names(Home, Module) }) :-
    truth(uses(Program, [realtime]), Coarse),
    truth(uses(Program, [atom_codes, string_codes, number_codes, code_type]), Codes),
    current_prolog_flag(home, Prolog),
    findall(Place, ( member(Place, [Prolog|Folders]), Place \== / ), Places),
    (   Source.roots = [part(File, Module)|_]
    ->  (   Folders = [_, Home|_]
        ->  true
        ;   file_directory_name(File, Home)
        )
    ;   Home-Module = (/)-user
    ).

ascii_file(File) :-
    (   exists_file(File)
    ->  file_bytes(File, Bytes),
        ascii_text(Bytes)
    ;   true
    ).

%!  summary(+Server, -Summary) is det.
%
%   What the other version has to know of this one: a dict of its root `modules`,
%   their `exports`, and what they have `visible`.

summary(Server, _{modules:Modules, exports:Exports, visible:Visible}) :-
    findall(Module, member(part(_, Module), Server.source.roots), Modules),
    findall(Module:PI,
            ( member(Module, Modules), module_property(Module, exports(PIs)), member(PI, PIs) ),
            Exports),
    findall(Module:PI, ( member(part(_, Module), Server.source.parts), current_predicate(Module:PI) ),
            Unsorted, Server.program.predicates),
    sort(Unsorted, Visible).

%!  plan_search(+Wishes, +Server0, -Server, -Outline) is det.
%
%   Wishes is a dict of the `task`, `paths`, the `entries` and `seeds` that the
%   user gave, the `own_tests` of run_own_tests/5 or `none`, and the summary of the
%   `old` version, with the `changed` predicates, or `none`. Outline is a dict of:
%
%     - searches, groups: for search/6.
%     - entries: Label-PI for each. tables: those that the entries reach.
%     - routes: see routes/3. readers: the predicates of the entries that read files.
%     - removed: the exports that the old version had.
%     - empty: dynamic predicates without clauses, which the program only reads.

plan_search(Wishes, Server0, Server, Outline) :-
    _{source:Source, program:Program} :< Server0,
    (   Wishes.task == tests
    ->  documented_entries(Source, Program, Documented)
    ;   Documented = []
    ),
    (   Wishes.own_tests == none
    ->  Examples-Known = []-[]
    ;   _{calls:Examples, covered:Known} :< Wishes.own_tests
    ),
    wanted_entries(Wishes, Source, Program, Entries0),
    truth(Wishes.entries \== [], Given),
    example_entries(Documented, Examples, Given, Entries0, Entries1),
    in_old_version(Wishes, Source, Entries1, Entries),
    maplist(entry_predicate, Entries, PIs),
    groups(Program, PIs, Numbers),
    roles(Wishes.old, Program, PIs, Roles),
    maplist(placed, Numbers, Roles, Places),
    searched(Wishes, Entries, Places, Variants, Searches),
    Searched =.. [entries|Variants],
    pairs_keys_values(Pairs, Numbers, PIs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Members),
    maplist(group(Program, Known), Members, Groups),
    reachable(Program, PIs, Reached),
    findall(PI, ( member(table(PI, _, _), Program.tables), memberchk(PI, Reached) ), Tables),
    findall(PI, empty_predicate(Program, Reached, PI), Empty),
    removed_exports(Wishes, Server0, Removed),
    findall(PI, ( member(Variant, Variants), reads_files(Variant), entry_predicate(Variant, PI) ), Readers),
    ( Wishes.task == tests -> routes(Program, PIs, Routes) ; Routes = [] ),
    maplist(get_dict(label), Entries, Labels),
    pairs_keys_values(Labelled, Labels, PIs),
    Facts = Server0.facts.put(_{entries:Searched, examples:Examples, known:Known}),
    by_predicate(Documented, Declared),
    include(claims_determinism, Entries, Claiming),
    by_predicate(Claiming, Judged),
    include(judged_inside(Judged), Documented, Inner),
    Server = Server0.put(_{entries:Entries, documented:Declared, inner:Inner, facts:Facts}),
    Outline = outline{ searches:Searches, groups:Groups, entries:Labelled, tables:Tables,
                       removed:Removed, empty:Empty, routes:Routes, readers:Readers }.

reads_files(Entry) :-
    entry_world(Entry, Recipes, _),
    \+ \+ memberchk(recipe(_, file(_, _), _), Recipes).

by_predicate(Entries, Assoc) :-
    map_list_to_pairs(entry_predicate, Entries, Pairs),
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Assoc).

claims_determinism(Entry) :-
    Entry.det \== unknown.

judged_inside(Judged, Documented) :-
    memberchk(Documented.det, [det, semidet]),
    entry_predicate(Documented, PI),
    \+ get_assoc(PI, Judged, _).

wanted_entries(Wishes, Source, Program, Entries) :-
    (   Wishes.entries = [property(Module:Property)]
    ->  parse_entry(Module, Property, Entry),
        Entries0 = [Entry]
    ;   Wishes.task-Wishes.entries == tests-[], Wishes.seeds \== []
    ->  Entries0 = []
    ;   entries(Source, Program, Wishes.entries, Entries0)
    ),
    seed_entries(Source, Program, Wishes.seeds, Entries0, Entries).

group(Program, Known, Group-PIs, group(Group, Size, Covered)) :-
    reachable(Program, PIs, Reached),
    coverage_goals(Program, Reached, Goals),
    length(Goals, Size),
    ord_intersection(Goals, Known, Covered).

placed(Group, Role, Group-Role).

% Every entry has its first variant searched before any has its second. Of two searches that cover the
% same, the earlier gets the work. That should be the one with more inputs, as the other may only wrap it.
searched(Wishes, Entries, Places, Variants, Searches) :-
    maplist(entry_variants(Wishes), Entries, Places, Lists),
    append(Lists, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Placed),
    foldl(outlined_search, Placed, Variants, Searches, 1, _).

entry_variants(Wishes, Entry, Place, Pairs) :-
    (   Wishes.paths == true
    ->  Variants = [Entry]
    ;   variants(Entry, Regular),
        (   Wishes.task == tests
        ->  deferred_variants(Entry, Deferred)
        ;   Deferred = []
        ),
        append(Regular, Deferred, Variants)
    ),
    input_modes(Entry, Inputs),
    length(Inputs, Count),
    Rank is -Count,
    findall(Nth/Rank-(Variant-Place), nth1(Nth, Variants, Variant), Pairs).

outlined_search(Variant-(Group-Role0), Variant.put(search, Id), search(Id, PI, Group, Role), Id, Next) :-
    Next is Id + 1,
    entry_predicate(Variant, PI),
    (   ( deferred(Variant) ; inner(Variant), Variant.penalty > 0 )
    ->  Role = deferred
    ;   on_demand(Variant)
    ->  Role = on_demand
    ;   Role0 == first, ( Variant.penalty > 0 ; inner(Variant) )
    ->  Role = second
    ;   Role = Role0
    ).

empty_predicate(Program, Reached, Module:Name/Arity) :-
    \+ uses(Program, [assert, asserta, assertz]),
    member(Module:Name/Arity, Reached),
    module_property(Module, class(user)),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, dynamic),
    predicate_property(Module:Head, number_of_clauses(0)).


                 /*******************************
                 *        THE OLD VERSION       *
                 *******************************/

in_old_version(Wishes, Source, Entries0, Entries) :-
    (   Wishes.old == none
    ->  Entries = Entries0
    ;   trie_new(Visible),
        forall(member(PI, Wishes.old.visible), trie_insert(Visible, PI, true)),
        convlist(old_entry(Wishes, Source, Visible), Entries0, Entries)
    ).

% One of the program's modules may have had another name. A hook in `user` or `system` is in no such module.
old_entry(Wishes, Source, Visible, Entry, Entry.put(old, Module)) :-
    entry_predicate(Entry, Home:PI),
    (   ( Module = Home ; memberchk(part(_, Home), Source.parts), member(Module, Wishes.old.modules) ),
        trie_lookup(Visible, Module:PI, _)
    ->  true
    ;   Wishes.entries \== [],
        throw(error(concolic(not_in_old_version(PI, Wishes.old.subject)), _))
    ).

removed_exports(Wishes, Server, Removed) :-
    (   ( Wishes.old == none ; Wishes.entries \== [] )
    ->  Removed = []
    ;   summary(Server, New),
        findall(PI,
                ( member(Module:PI, Wishes.old.exports),
                  \+ memberchk(_:PI, New.exports),
                  \+ ( current_module(Module), module_property(Module, exports(PIs)),
                       memberchk(PI, PIs) ),
                  \+ memberchk(user:PI, New.visible)
                ),
                Removed)
    ).

% An entry that reaches no changed clause can differ only through a directive or a
% library. It waits until the others have had their time.
roles(Old, Program, PIs, Roles) :-
    (   Old \== none, Old.changed \== [],
        changed_callers(Old.changed, Program, Affected),
        member(PI, PIs), trie_lookup(Affected, PI, _)
    ->  maplist(role(Affected), PIs, Roles)
    ;   findall(first, member(_, PIs), Roles)
    ).

role(Affected, PI, Role) :-
    (   trie_lookup(Affected, PI, _)
    ->  Role = first
    ;   Role = deferred
    ).

changed_callers(Names, Program, Affected) :-
    findall(Module:Name, ( member(Module:Name, Program.predicates), ord_memberchk(Name, Names) ), Changed),
    trie_new(Callers),
    forall(trie_gen(Program.calls, Caller-Callee), trie_insert(Callers, Callee-Caller)),
    trie_new(Affected),
    reach(Program.put(calls, Callers), Changed, Affected).
