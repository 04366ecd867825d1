:- module(concolic_entries,
          [ entries/4,                  % +Source, +Program, +Specs, -Entries
            documented_entries/3,       % +Source, +Program, -Entries
            seed_entries/5,             % +Source, +Program, +Seeds, +Entries0, -Entries
            admits/2,                   % +Entry, @Goal
            takes_goal/1                % +Entry
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [append/2, append/3, list_to_set/2, member/2, nth1/3, select/4]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- reexport(calls, [entry_goal/3, entry_predicate/2, input_modes/2]).
:- use_module('../common/goals', [chr_rule/1]).
:- use_module('../program/program').
:- use_module('../program/source', [comment_lines/2]).
:- use_module('../program/unseen_calls', [expansion_hook/2]).
:- use_module(calls, [shows_store/1]).
:- use_module(mode_syntax).
:- use_module(shapes, [well_formed/2]).
:- use_module(types).
:- use_module(usage).

/** <module> The goals that tests are made for

An entry is a dict of:

  - module, name: the predicate.
  - arguments: for each, in(Type), open(Type) or `out`.
  - declared: the arguments as they were declared, in every variant.
  - outputs: Position-Type for each argument declared `-`, with the type as it
    was written, or a variable.
  - sets: the positions of the arguments that are named as sets.
  - loose: the positions of the `out` arguments that a goal may also bind.
  - label: how it is shown to the user.
  - det: the determinism that the documentation claims, or `unknown`.
  - undeclared: only there, and `true`, if it was named as Name/Arity.
  - constraint: only there, and `true`, for a constraint of CHR.
  - writer: only there for a grammar rule whose arguments are all inputs. It is the entry that
    runs the rule with an unbound list, to write it.
  - seeds: inputs that the user gave.
  - penalty: added to the size of its tests, to prefer other variants'.
  - setup, ways: the goals before each call, and those that variants may add.
    See calls.pl.
  - shape, nodes: the inferred shape, and each argument's node in it. An entry
    may lack both. See shapes.pl.

Its _input_ is the list of the arguments that are not `out`.
*/

%!  entries(+Source, +Program, +Specs, -Entries) is det.
%
%   Entries are those that Specs name, as terms or text. If there are no
%   Specs they are those that the source declares, or else its exports, and its hooks for
%   expansion. The other modules of a folder add the exports that those do not reach.

entries(Source, Program, Specs, Entries) :-
    (   Specs \== []
    ->  maplist(given_entry(Source, Program), Specs, Given),
        documented_entries(Source, Program, Documented),
        maplist(documented_det(Documented), Given, Entries0)
    ;   found_entries(Source, Program, Entries0)
    ),
    list_to_set(Entries0, Distinct),
    (   Specs == []
    ->  Public = Distinct
    ;   findall(Entry, neighbour(Source, Program, Distinct, Entry), Public)
    ),
    infer_usage(Program, Public, Distinct, Entries).

% A caller of the given entries could also call the exports of their modules.
neighbour(Source, Program, Given, Entry) :-
    setof(Module, Own^( member(Own, Given), get_dict(module, Own, Module) ), Modules),
    member(Module, Modules),
    (   module_property(Module, exports([_|_])),
        memberchk(part(File, Module), Source.parts)
    ->  declared(Source, Program, part(File, Module), Declared),
        public_entries(Source, Program, Module, Declared, Entries),
        member(Entry, Entries)
    ;   member(Entry, Given),
        Entry.module == Module
    ).

% An unqualified name means the first of the program's modules that has it.
given_entry(Source, Program, Spec, Entry) :-
    (   home_module(Source, Module),
        parse_entry(Module, Spec, Entry),
        defined(Program, Entry)
    ->  true
    ;   once(home_module(Source, Module)),
        parse_entry(Module, Spec, Entry),
        must_be_defined(Program, Entry)
    ).

home_module(Source, Module) :-
    (   member(part(_, Module), Source.roots)
    ;   member(part(_, Module), Source.parts)
    ).

found_entries(Source, Program, Entries) :-
    findall(Entry,
            ( member(Root, Source.roots), root_entry(Source, Program, Root, Entry) ; hook_entry(Program, Entry) ),
            Outer),
    inner_entries(Source, Program, Outer, Inner),
    findall(Entry, ( member(Some, [Outer, Inner]), member(Found, Some), both_ways(Found, Entry) ), Entries).

root_entry(Source, Program, part(File, Module), Entry) :-
    comment_lines(File, Lines),
    findall(Query, query_entry(Module, Lines, Query), Queries),
    (   Queries \== []
    ->  maplist(must_be_defined(Program), Queries),
        Entries = Queries
    ;   declared(Source, Program, part(File, Module), Declared),
        public_entries(Source, Program, Module, Declared, Entries)
    ),
    member(Entry, Entries).

hook_entry(Program, Entry) :-
    member(Module:PI, Program.predicates),
    expansion_hook(PI, Mode),
    mode_entry(strict, Module, Mode, Plain),
    Entry = Plain.put(outputs, []).     % Nobody has declared them.

inner_entries(Source, Program, Outer, Entries) :-
    (   Source.inner == []
    ->  Entries = []
    ;   maplist(entry_predicate, Outer, Starts),
        sort(Starts, Offered),
        trie_new(Reached),
        reach(Program, Starts, Reached),
        findall(Entry,
                ( member(Part, Source.inner),
                  own_export(Source, Program, Part, Export, PI),
                  \+ ord_memberchk(PI, Offered),
                  ( trie_lookup(Reached, PI, _) -> Entry = Export.put(inner, true) ; Entry = Export )
                ),
                Entries)
    ).

own_export(Source, Program, part(File, Module), Entry, Module:PI) :-
    module_property(Module, exports([_|_])),
    declared(Source, Program, part(File, Module), Declared),
    public_entries(Source, Program, Module, Declared, Entries),
    member(Entry, Entries),
    entry_predicate(Entry, Module:PI).

both_ways(Entry0, Entry) :-
    (   del_dict(writer, Entry0, Writer, Reader)
    ->  ( Entry = Reader.put(Writer) ; Entry = Reader )
    ;   Entry = Entry0
    ).

constraint_entry(Source, Program, Module, Entry) :-
    member(Module-Mode, Source.constraints),
    declared_entry(Module, Program, Mode, Plain),
    Entry = Plain.put(_{constraint:true, guessed:true, outputs:[]}).

must_be_defined(Program, Entry) :-
    (   defined(Program, Entry)
    ->  true
    ;   length(Entry.arguments, Arity),
        findall(Name/Other,
                ( Name = Entry.name,
                  member(_:Name/Other, Program.predicates)
                ),
                Found),
        sort(Found, Similar),
        throw(error(concolic(undefined_entry(Entry.name/Arity, Similar)), _))
    ).

defined(Program, Entry) :-
    entry_predicate(Entry, PI),
    defines(Program, PI).

documented_det(Declared, Entry0, Entry) :-
    (   member(Other, Declared),
        Other.name == Entry0.name,
        maplist(same_direction, Other.arguments, Entry0.arguments)
    ->  Entry = Entry0.put(det, Other.det)
    ;   Entry = Entry0
    ).

same_direction(Documented, Given) :-
    (   Documented = open(_)
    ->  Given \= in(_)
    ;   functor(Documented, Direction, _),
        functor(Given, Direction, _)
    ).

%!  takes_goal(+Entry) is semidet.
%
%   Entry is a meta-predicate. How it behaves is then up to the goal that it is given.

takes_goal(Entry) :-
    entry_predicate(Entry, Module:Name/Arity),
    functor(Head, Name, Arity),
    predicate_property(Module:Head, meta_predicate(Declaration)),
    arg(_, Declaration, Kind),
    ( integer(Kind) ; Kind == (^) ; Kind == (//) ),
    !.

%!  admits(+Entry, @Goal) is semidet.
%
%   Goal is a call of Entry with the right modes and types.

admits(Entry, Goal) :-
    \+ shows_store(Entry),
    Goal =.. [Name|Args],
    Entry.name == Name,
    maplist(accepts, Entry.arguments, Args).

accepts(out, Arg) => var(Arg).
accepts(Mode, Arg) => fits_mode(Mode, Arg).


                 /*******************************
                 *     WHAT THE SOURCE SAYS     *
                 *******************************/

query_entry(Module, Lines, Entry) :-
    member(Line, Lines),
    string_concat("%", Comment, Line),
    split_string(Comment, "", " \t", [Plain]),
    string_concat("query:", Spec0, Plain),
    split_string(Spec0, "", " \t", [Spec]),
    (   Comment == Plain
    ->  parse_query(Module, Spec, Entry)
    ;   catch(parse_query(Module, Spec, Entry), error(concolic(_), _), fail)
    ).

%!  documented_entries(+Source, +Program, -Entries) is det.
%
%   The modes that any file of the program declares.

documented_entries(Source, Program, Entries) :-
    findall(Entry,
            ( member(Part, Source.parts), declared(Source, Program, Part, Declared), member(Entry, Declared) ),
            Entries).

% Each file's comments are read once.
declared(Source, Program, part(File, Module), Entries) :-
    (   trie_lookup(Program.code, declared(File, Module), Known)
    ->  Entries = Known
    ;   comment_lines(File, Lines),
        documented(Lines, Documented),
        findall(Mode, ( member(Module-Modes, Source.modes), comma_member(Mode, Modes) ), Moded),
        append(Documented, Moded, Terms),
        convlist(declared_entry(Module, Program), Terms, Entries),
        trie_insert(Program.code, declared(File, Module), Entries)
    ).

declared_entry(Module, Program, Term, Entry) :-
    mode_entry(lenient, Module, Term, Entry),
    defined(Program, Entry).

comma_member(X, Terms), nonvar(Terms), Terms = (A, B) =>
    ( comma_member(X, A) ; comma_member(X, B) ).
comma_member(X, Terms), is_list(Terms) => member(X, Terms).
comma_member(X, Term) => X = Term.

% A PlDoc mode starts at `%!`, `%%` or `/**`, and may go on over further such
% lines.
documented([], []).
documented([Line|Lines0], Terms) :-
    (   mode_line(Line, Text),
        continued(Text, Lines0, Term, Lines)
    ->  Terms = [Term|Rest]
    ;   Terms = Rest,
        Lines = Lines0
    ),
    documented(Lines, Rest).

mode_line(Line, Text) :-
    (   string_concat("%!", Text, Line)
    ->  true
    ;   member(Opening, ["%% ", "%%\t", "/** "]),
        string_concat(Opening, Rest, Line),
        sub_string(Rest, _, _, _, "(")
    ->  (   string_concat(Text, "*/", Rest)
        ->  true
        ;   Text = Rest
        )
    ).

continued(Text, Lines0, Term, Lines) :-
    (   read_mode(Text, Term)
    ->  Lines = Lines0
    ;   Lines0 = [Line|Lines1],
        mode_line(Line, More),
        string_concat(Text, More, Longer),
        continued(Longer, Lines1, Term, Lines)
    ).

public_entries(Source, Program, Module, Declared, Entries) :-
    (   module_property(Module, exports(Exports)),
        Exports \== []
    ->  trie_new(Known),
        forall(member(PI, Exports), trie_insert(Known, exported(PI), true)),
        forall(nth1(Nth, Declared, Entry),
               ( entry_predicate(Entry, _:PI), trie_insert(Known, declared(PI, Nth), Entry) )),
        findall(Entry,
                ( member(Owner:PI, Program.predicates),
                  trie_lookup(Known, exported(PI), _),
                  mode_entry(lenient, Module, PI, Undeclared),
                  entry_predicate(Undeclared, Owner:_),
                  \+ ( Owner \== Module, memberchk(part(_, Owner), Source.roots) ),
                  export_entry(Known, PI, Undeclared, Entry)
                ; constraint_entry(Source, Program, Module, Entry),
                  entry_predicate(Entry, _:PI),
                  trie_lookup(Known, exported(PI), _)
                ),
                Entries)
    ;   findall(PI, ( member(PI, Program.predicates), PI = Module:Name/Arity, Name \== main,
                      \+ expansion_hook(Name/Arity, _) ),
                Written),
        exclude(chr_rule, Written, Own),
        uncalled(Program, Own, Roots),
        append(Roots, Own, Candidates),
        maplist(entry_predicate, Declared, Starts),
        trie_new(Reached),
        reach(Program, Starts, Reached),
        convlist(unreached_entry(Program, Reached), Candidates, More),
        findall(Entry, constraint_entry(Source, Program, Module, Entry), Constraints),
        append([Declared, More, Constraints], Entries)
    ).

export_entry(Known, PI, Undeclared, Entry) :-
    findall(Nth-Declared, trie_gen(Known, declared(PI, Nth), Declared), Pairs),
    (   Pairs == []
    ->  Entry = Undeclared
    ;   keysort(Pairs, Sorted),
        member(_-Entry, Sorted)
    ).

uncalled(Program, Own, Roots) :-
    trie_new(Called),
    forall(( member(Caller, Own), trie_gen(Program.calls, Caller-Callee), Callee \== Caller ),
           ignore(trie_insert(Called, Callee, true))),
    findall(PI, ( member(PI, Own), \+ trie_lookup(Called, PI, _) ), Roots).

unreached_entry(Program, Reached, Module:PI, Entry) :-
    \+ trie_lookup(Reached, Module:PI, _),
    reach(Program, [Module:PI], Reached),
    mode_entry(lenient, Module, PI, Entry).


                 /*******************************
                 *            SEEDS             *
                 *******************************/

%!  seed_entries(+Source, +Program, +Seeds, +Entries0, -Entries) is det.
%
%   Give each of Seeds to an entry that it fits, or to one made for it. A
%   seed that lacks the inferred shape shows that the guess was wrong.

seed_entries(Source, Program, Seeds, Entries0, Entries) :-
    foldl(add_seed(Source, Program), Seeds, Entries0, Entries).

add_seed(Source, Program, Seed, Entries0, Entries) :-
    (   home_module(Source, Home),
        read_seed(Home, Seed, Module, Goal),
        predicate_property(Module:Goal, defined)
    ->  true
    ;   once(( home_module(Source, Home) ; Home = user )),
        read_seed(Home, Seed, Module, Goal)
    ),
    (   select(Entry0, Entries0, Entry, Entries),
        Entry0.setup == [],
        admits(Entry0, Goal)
    ->  true
    ;   Goal =.. [Name|Args],
        maplist(seed_sign(Goal), Args, Signs),
        Head =.. [Name|Signs],
        mode_entry(strict, Module, Head, Entry0),
        must_be_defined(Program, Entry0),
        append(Entries0, [Entry], Entries)
    ),
    once(entry_goal(Entry0, Input, Goal)),
    append(Entry0.seeds, [Input], Seeds),
    (   well_formed(Entry0, Input)
    ->  Trusted = Entry0
    ;   del_dict(shape, Entry0, _, Trusted)
    ),
    Entry = Trusted.put(seeds, Seeds).

read_seed(Module0, Seed, Module, Goal) :-
    (   (   ( string(Seed) ; atom(Seed) )
        ->  catch(term_string(Term, Seed, [module(Module0)]), error(_, _), fail)
        ;   copy_term_nat(Seed, Term)
        ),
        strip_module(Module0:Term, Module, Goal),
        callable(Goal),
        acyclic_term(Goal)
    ->  true
    ;   throw(error(concolic(bad_seed(Seed)), _))
    ).

seed_sign(Goal, Arg, Sign) :-
    (   ground(Arg)
    ->  Sign = (+)
    ;   term_singletons(Goal, Singletons),
        member(Var, Singletons),
        Var == Arg
    ->  Sign = (-)
    ;   Sign = (?)
    ).
