:- module(concolic_effects,
          [ effects/2,                  % +Program, -Effects
            has_effect/3                % +Effects, +PI, +Effect
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../exec/trace/definitions', [clause_constants/3]).

/** <module> What a predicate depends on besides its arguments

The effects are `reads_input`, `names_user_input`, `reads_state`, `writes_state`
and `changes_terms`. A predicate has those of all that it may call, but for
goals that are known only at run time.
*/

%!  effects(+Program, -Effects) is det.

effects(Program, Effects) :-
    findall(Callee-Caller, ( trie_gen(Program.calls, Caller-Callee), Caller \== data ), Edges),
    sort(Edges, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Callers),
    findall(PI-Effect,
            (   member(PI-_, Groups), own_effect(PI, Effect)
            ;   member(clause(Id, PI, _, _), Program.clauses),
                clause_constants(Program.code, Id, Constants),
                memberchk(user_input, Constants),
                member(Effect, [reads_input, names_user_input])
            ),
            Own),
    empty_assoc(None),
    foldl(spread(Callers), Own, None, Effects).

%!  has_effect(+Effects, +PI, +Effect) is semidet.

has_effect(Effects, PI, Effect) :-
    get_assoc(PI-Effect, Effects, _).

spread(Callers, PI-Effect, Effects0, Effects) :-
    (   has_effect(Effects0, PI, Effect)
    ->  Effects = Effects0
    ;   put_assoc(PI-Effect, Effects0, true, Effects1),
        findall(Caller-Effect, ( get_assoc(PI, Callers, All), member(Caller, All) ), Next),
        foldl(spread(Callers), Next, Effects1, Effects)
    ).

own_effect(Module:Name/Arity, Effect) :-
    (   module_property(Module, class(system))
    ->  built_ins(Effect, Indicators),
        memberchk(Name/Arity, Indicators)
    ;   module_property(Module, class(user)),
        functor(Head, Name, Arity),
        current_predicate(Name, Module:Head),
        predicate_property(Module:Head, dynamic),
        Effect = reads_state
    ).

built_ins(reads_input,
          [ read/1, read_term/2, get_char/1, get_code/1, get0/1, get/1, peek_char/1, peek_code/1,
            current_input/1, at_end_of_stream/0 ]).
built_ins(reads_state,
          [retract/1, clause/2, nb_getval/2, b_getval/2, nb_current/2, flag/3, recorded/2, recorded/3]).
built_ins(writes_state,
          [ assert/1, asserta/1, assertz/1, retract/1, retractall/1, nb_setval/2, b_setval/2, flag/3,
            recorda/2, recorda/3, recordz/2, recordz/3 ]).
built_ins(changes_terms, [setarg/3, nb_setarg/3, nb_linkarg/3]).
