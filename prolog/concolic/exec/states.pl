:- module(concolic_states,
          [ run_to_state/4,             % +Context, +Input, -Result, -State
            state_values/4,             % +Context, +Entry, +Steps, -Values
            state_limits/2              % +Context, -Limits
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, nth1/3, selectchk/3]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../common/goals', [goal_call/2, with_world/3]).
:- use_module('../common/literal', [within_size/2]).
:- use_module('../common/portable', [portable/2]).
:- use_module('../input/worlds', [world/4]).
:- use_module('../process/scratch', [scratch_path/1]).
:- use_module(execute, [execute/5]).
:- use_module(world, [own_changes/2]).

/** <module> The state that a run leaves behind

A _state_ is how the database differs from the loaded program's, with the global variables, flags and
records, and the sizes of the files in the run's folder. The order of clauses is no part of it.
*/

:- public looking/2, listing/3.

:- include('../process/support/restoring').

most_steps(50 000).                     % probes, for all the calls of a sequence
most_values(200).                       % of a state, and of one predicate's facts
hashed_size(2000).                      % compound terms; one that shares its parts may be far larger
largest_value(20).                      % compound terms

%!  state_limits(+Context, -Limits) is det.
%
%   Those of execute/5 for a call that may become a step, and so is called once.

state_limits(Context, _{answers:1, steps:Steps, seconds:Context.quick_seconds}) :-
    most_steps(Steps).

%!  run_to_state(+Context, +Input, -Result, -State) is semidet.
%
%   If the run has an answer, State is state(Parts, Values), with the ordered hashes of its parts and
%   the values in that answer. Or else it is `none`.

run_to_state(Context, Input, Result, State) :-
    state_limits(Context, Limits),
    Input = input(Entry, _),
    ( memberchk(out, Entry.arguments) -> Observers = [answers] ; Observers = [] ),
    Box = parts(none),
    execute(Context, Input, [around(concolic_states:looking(Box))|Observers], Limits, Result),
    (   Result.ending == more, Box = parts(Parts), Parts \== none
    ->  findall(Value, answered(Entry, Result.answers, Value), Values),
        State = state(Parts, Values)
    ;   State = none
    ).

answered(Entry, [Answer-_], Value) :-
    goal_call(Answer, Call),
    nth1(I, Entry.arguments, out),
    arg(I, Call, Term),
    value(Term, Value).

looking(Box, Goal) :-
    own_changes(Goal, Changes),
    partition(subsumes_term(_:retracted(_)), Changes, Retracted, Asserted),
    maplist(changed_clause, Retracted, Old),
    maplist(changed_clause, Asserted, New),
    foldl(put_back, Old, New-[], Added-Gone),
    findall(Item, ( state_item(variables, Item) ; file_item(Item) ), Items),
    findall(Hash, ( member(Kind-Parts, [added-Added, gone-Gone, item-Items]), member(Part, Parts),
                    hash(Kind-Part, Hash) ),
            Hashes),
    msort(Hashes, Sorted),
    nb_setarg(1, Box, Sorted).

changed_clause(Module:Change, Module:Clause) :-
    arg(1, Change, Clause).

put_back(Clause, Added0-Gone0, Added-Gone) :-
    (   ground(Clause), selectchk(Clause, Added0, Rest)
    ->  Added-Gone = Rest-Gone0
    ;   Added-Gone = Added0-[Clause|Gone0]
    ).

file_item(Name-Size) :-
    scratch_path('.'),
    expand_file_name(*, Names),
    member(Name, Names),
    catch(size_file(Name, Size), error(_, _), fail).

hash(Term, Hash) :-
    portable(Term, Plain),
    hashed_size(Size),
    size_abstract_term(Size, Plain, Start),
    numbervars(Start, 0, _),
    term_hash(Start, Hash).

%!  state_values(+Context, +Entry, +Steps, -Values) is det.
%
%   Values stand in the facts and variables of the program after Steps, which are of the world of Entry.

state_values(Context, Entry, Steps, Values) :-
    world(Entry, Steps, World, _),
    with_world(World, true, Goal),
    state_limits(Context, Limits),
    stored_predicates(Context, Heads),
    Box = values([]),
    execute(Context, goal(Entry.module:Goal), [around(concolic_states:listing(Heads, Box))], Limits, _),
    Box = values(Values).

listing(Heads, Box, Goal) :-
    call(Goal),
    most_values(Most),
    findall(Value,
            ( (   member(Module:Fact, Heads), limit(Most, clause(Module:Fact, true)), compound(Fact),
                  arg(_, Fact, Term)
              ;   state_item(variables, Item), arg(2, Item, Term)
              ),
              value(Term, Value)
            ),
            Repeated),
    sort(Repeated, Values),
    nb_setarg(1, Box, Values).

stored_predicates(Context, Heads) :-
    (   trie_lookup(Context.code, stored_predicates, Heads)
    ->  true
    ;   findall(PI, trie_gen(Context.program.calls, _-PI), Repeated),
        sort(Repeated, PIs),
        findall(Module:Head,
                ( member(Module:Name/Arity, PIs),
                  module_property(Module, class(user)),
                  current_predicate(Module:Name/Arity),
                  functor(Head, Name, Arity),
                  predicate_property(Module:Head, dynamic),
                  \+ predicate_property(Module:Head, multifile)
                ),
                Heads),
        trie_insert(Context.code, stored_predicates, Heads)
    ).

% A small term that can be an input, or an element of one.
value(Term, Value) :-
    largest_value(Size),
    acyclic_term(Term),
    within_size(Size, Term),
    ( Value = Term ; is_list(Term), member(Value, Term) ),
    ground(Value),
    portable(Value, Plain),
    Plain == Value.
