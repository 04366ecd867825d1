:- module(concolic_moves,
          [ moves/2,                    % +Context, -Moves
            some_call/4,                % +Moves, +Values, -Move, -Arguments
            corpus_signals/2,           % +Moves, -Signals
            new_corpus_inputs/4         % +Moves, +Taken0, -Inputs, -Taken
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, include/3, maplist/3, maplist/4]).
:- use_module(library(lists), [append/2, append/3, member/2, nth0/4]).
:- use_module(library(ordsets), [ord_intersect/2]).
:- use_module('../input/calls', [entry_predicate/2, input_modes/2]).
:- use_module('../input/dictionary', [vocabulary/4]).
:- use_module('../input/mutation', [mutant/5]).
:- use_module('../input/rng').
:- use_module('../input/samples', [typical_inputs/2]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module('../input/variants', [inner/1, speculative/1, variants/2]).
:- use_module('../input/worlds').
:- use_module('../program/program', [coverage_goals/3, reachable/3]).
:- use_module(corpus, [corpus_members/2, gets_somewhere_new/1]).

/** <module> The calls that the walking stage tries in a state

A _move_ is an entry that has a world, with a _pool_ of arguments for it: typical ones, and those
that its searches have found. A call takes arguments from the pool, and may put in values of the state.
So `take(a)` becomes `take(key)` where there is a fact `at(key, hall)`.
*/

%!  moves(+Context, -Moves) is semidet.
%
%   The corpus of Context has Id-Batches for each search. Fails if no step is a call.

moves(Context, moves{list:Moves, all:All, wanted:Wanted, vocabulary:Vocabulary, any:First}) :-
    findall(Entry, walked_entry(Context, Entry), Entries),
    Entries = [First|_],
    entry_world(First, Recipes, _),
    memberchk(recipe(_, call(_), _), Recipes),
    foldl(search_members(Context.entries), Context.corpus, Members, []),
    maplist(move(Members), Entries, Moves),
    include(has_open_goal(Context), Moves, Open),
    maplist(weighted, [Moves, Open], [All, Wanted]),
    maplist(entry_predicate, Entries, PIs),
    reachable(Context.program, PIs, Predicates),
    vocabulary(Context.code, Predicates, Context.open, Vocabulary).

walked_entry(Context, Entry) :-
    (   arg(_, Context.entries, Entry)
    ;   trie_lookup(Context.code, neighbours, Neighbours),
        member(Neighbour, Neighbours),
        variants(Neighbour, Variants),
        member(Entry, Variants)
    ),
    entry_world(Entry, _, _),
    \+ inner(Entry).

% Each is Search-(Id-Members). The members of search Id are inputs of Search, which has a world.
search_members(Entries, Id-Batches) -->
    { arg(Id, Entries, Entry),
      corpus_members(Batches, Members)
    },
    (   { entry_world(Entry, _, _) }
    ->  [Id-(Id-Members)]
    ;   { Members \== [], world_variant(Entries, Entry, Variant) }
    ->  { maplist(in_empty_world, Members, Longer) },
        [Variant.search-(Id-Longer)]
    ;   []
    ).

in_empty_world(member(parent(Arguments, Steps, Hidden), Signals), member(parent(Input, Steps, Hidden), Signals)) :-
    append(Arguments, [[]], Input).

move(Members, Entry, move{entry:Entry, modes:Modes, pool:Pool, corpora:Corpora}) :-
    input_modes(Entry, All),
    input_world(Entry, All, Modes, _),
    findall(Corpus, ( get_dict(search, Entry, Id), member(Id-Corpus, Members) ), Corpora),
    typical_inputs(Entry, Typical),
    findall(Arguments,
            (   (   member(Input, Typical)
                ;   member(_-Own, Corpora), member(Member, Own), covering_input(Member, Input)
                ),
                input_world(Entry, Input, Arguments, _)
            ;   Modes == [], Arguments = []
            ),
            List),
    compound_name_arguments(Pool, array, List).

covering_input(Member, Input) :-
    gets_somewhere_new(Member),
    Member = member(parent(Input, _, _), _).

has_open_goal(Context, Move) :-
    get_dict(search, Move.entry, _),
    entry_predicate(Move.entry, PI),
    reachable(Context.program, [PI], Predicates),
    coverage_goals(Context.program, Predicates, Goals),
    ord_intersect(Goals, Context.open).

% A mode that nobody has declared, and that is not the likeliest, is tried less.
weighted(Moves, Array) :-
    maplist(copies, Moves, Lists),
    append(Lists, List),
    compound_name_arguments(Array, array, List).

copies(Move, Copies) :-
    ( speculative(Move.entry) -> Copies = [Move] ; Copies = [Move, Move, Move] ).

%!  corpus_signals(+Moves, -Signals) is nondet.
%
%   Some search has an input with these Signals.

corpus_signals(Moves, Signals) :-
    member(Move, Moves.list),
    member(_-Members, Move.corpora),
    member(member(_, Signals), Members).

%!  new_corpus_inputs(+Moves, +Taken0, -Inputs, -Taken) is det.
%
%   Inputs has Move-Input for each that got somewhere new, but for so many of each search as Taken0 says.

new_corpus_inputs(Moves, Taken0, Inputs, Taken) :-
    foldl(move_inputs(Taken0), Moves.list, Counts, Inputs, []),
    append(Counts, Taken).

move_inputs(Taken, Move, Counts) -->
    { get_dict(corpora, Move, Corpora) },
    foldl(corpus_inputs(Taken, Move), Corpora, Counts).

corpus_inputs(Taken, Move, Id-Members, Id-Count) -->
    { length(Members, Count),
      ( memberchk(Id-Known, Taken) -> true ; Known = 0 ),
      length(Old, Known),
      append(Old, New, Members),
      convlist(covering_input, New, Inputs)
    },
    foldl(paired(Move), Inputs).

paired(Move, Input) --> [Move-Input].

%!  some_call(+Moves, +Values, -Move, -Arguments) is semidet.
%
%   Half of the calls are of entries that can still cover something.

some_call(Moves, Values, Move, Arguments) :-
    ( one_in(2), pick(Moves.wanted, Wanted) -> Move = Wanted ; pick(Moves.all, Move) ),
    _{pool:Pool, modes:Modes} :< Move,
    pick(Pool, Known),
    (   one_in(4), pick(Pool, Donor), mutant(Modes, Moves.vocabulary, Donor, Known, Changed)
    ->  true
    ;   Changed = Known
    ),
    compound_name_arguments(Array, array, Values),
    maplist(with_value(Array), Modes, Changed, Arguments).

with_value(Values, Mode, Term0, Term) :-
    (   one_in(2), pick(Values, Value), put_in(Value, Term0, Term), fits_mode(Mode, Term)
    ->  true
    ;   Term = Term0
    ).

put_in(Value, Term0, Term) :-
    (   is_dict(Term0), dict_pairs(Term0, _, Pairs), pick_member(Pairs, Key-_)
    ->  put_dict(Key, Term0, Value, Term)
    ;   compound(Term0), \+ one_in(4),
        ( is_list(Term0) -> Parts0-Parts = Term0-Term ; compound_name_arguments(Term0, Name, Parts0) ),
        length(Parts0, Count),
        random_below(Count, Index)
    ->  nth0(Index, Parts0, Old, Others),
        put_in(Value, Old, New),
        nth0(Index, Parts, New, Others),
        ( var(Term) -> compound_name_arguments(Term, Name, Parts) ; true )
    ;   Term = Value
    ).
