:- module(concolic_effects,
          [ effects/3,                  % +Program, +Watched, -Effects
            has_effect/3,               % +Effects, +PI, +Effect
            never_asserted/3            % +Program, +PIs0, -PIs
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(assoc), [empty_assoc/1, get_assoc/3, list_to_assoc/2, put_assoc/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../exec/trace/definitions', [clause_constants/3]).

/** <module> What a predicate depends on besides its arguments

The effects are `reads_input`, `names_user_input`, `reads_state`, `writes_state`,
`uses_files`, `writes_files`, `changes_terms` and calls(PI). A predicate has those of all that
it may call, but for goals that are known only at run time.
*/

%!  effects(+Program, +Watched, -Effects) is det.
%
%   Only the predicates Watched have the effect calls(PI).

effects(Program, Watched, Effects) :-
    findall(Callee-Caller, ( trie_gen(Program.calls, Caller-Callee), Caller \== data ), Edges),
    sort(Edges, Sorted),
    group_pairs_by_key(Sorted, Groups),
    list_to_assoc(Groups, Callers),
    findall(PI-Effect,
            (   member(PI-_, Groups), own_effect(PI, Effect)
            ;   member(PI, Watched), Effect = calls(PI)
            ;   program_call(Program, [open], PI, Open), arg(2, Open, Mode), Mode \== read,
                Effect = writes_files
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
    (   module_property(Module, class(Class)), memberchk(Class, [system, library])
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
          [retract/1, clause/2, nb_getval/2, b_getval/2, nb_current/2, flag/3, get_flag/2, recorded/2,
           recorded/3]).
built_ins(writes_state,
          [ assert/1, asserta/1, assertz/1, retract/1, retractall/1, nb_setval/2, b_setval/2, flag/3,
            set_flag/2, recorda/2, recorda/3, recordz/2, recordz/3, erase/1 ]).
built_ins(changes_terms, [setarg/3, nb_setarg/3, nb_linkarg/3]).
built_ins(uses_files,
          [ open/3, open/4, see/1, exists_file/1, access_file/2, read_file_to_string/3, read_file_to_codes/3,
            read_file_to_terms/3, phrase_from_file/2, phrase_from_file/3, csv_read_file/2, csv_read_file/3 ]).
built_ins(Effect,
          [ tell/1, append/1, delete_file/1, rename_file/2, copy_file/2, make_directory/1,
            make_directory_path/1, csv_write_file/2, csv_write_file/3 ]) :-
    member(Effect, [uses_files, writes_files]).

%!  never_asserted(+Program, +PIs0, -PIs) is det.
%
%   PIs are those that no clause asserts. Where one asserts a term that is known only at run time,
%   that may be any which the program names as data.

never_asserted(_, [], PIs) => PIs = [].
never_asserted(Program, PIs0, PIs) =>
    findall(Head,
            ( program_call(Program, [assert, asserta, assertz], _, Goal),
              arg(1, Goal, Clause),
              clause_head(Clause, Head)
            ),
            Heads),
    exclude(asserted(Program.calls, Heads), PIs0, PIs).

clause_head(_:Clause, Head) => clause_head(Clause, Head).
clause_head((Clause :- _), Head) => clause_head(Clause, Head).
clause_head(Clause, Head) => Head = Clause.

asserted(Calls, Heads, PI) :-
    PI = _:Name/Arity,
    member(Head, Heads),
    ( var(Head) -> trie_lookup(Calls, data-PI, _) ; functor(Head, Name, Arity) ),
    !.

% A clause of Caller has Goal, which is of a built-in with one of Names.
program_call(Program, Names, Caller, Goal) :-
    findall(PI, ( trie_gen(Program.calls, PI-(system:Name/_)), memberchk(Name, Names) ), Repeated),
    sort(Repeated, Callers),
    member(Caller, Callers),
    trie_lookup(Program.goals, Caller, Goals),
    member(entered(Id), Goals),
    trie_lookup(Program.code, reference(Id), Ref),
    plain_rule(Ref, rule(_, _, Body)),
    sub_term(Goal, Body),
    compound(Goal),
    compound_name_arity(Goal, Name, _),
    memberchk(Name, Names).
