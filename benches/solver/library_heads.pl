:- module(library_heads, [library_subsets/0]).
:- use_module(library(apply)).
:- use_module(library(filesex)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).
:- use_module(measure).

/** <module> The subsets of real clause heads: those of Prolog's own library */

%!  library_subsets is det.

library_subsets :-
    findall(Heads, library_heads(Heads), Predicates),
    findall(Question, ( member(Heads, Predicates), question(Heads, Question) ), Questions),
    seconds_once(include(gives_up, Questions, Undecided), Seconds),
    maplist(length, [Predicates, Questions, Undecided], [Count, Asked, GivenUp]),
    format(atom(Name), "up to 300 subsets of ~D predicates", [Count]),
    row(Name, "~d of ~D give up (~w)", [GivenUp, Asked, time(Seconds)], 'at most 5'-(GivenUp =< 5)),
    forall(member(question(Atom, _, Ground, Check), Undecided),
           ( functor(Atom, Functor, Arity),
             length(Ground, Inputs),
             format("    ~q/~d, ~d ground, occurs_check(~w)~n", [Functor, Arity, Inputs, Check])
           )).

% The heads of each predicate that has arguments and several clauses.
library_heads(Heads) :-
    absolute_file_name(swi(library), Folder, [file_type(directory)]),
    findall(File, directory_member(Folder, File, [recursive(true), extensions([pl])]), Files),
    msort(Files, Sorted),
    member(File, Sorted),
    \+ file_base_name(File, 'INDEX.pl'),
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                       findall(Name/Arity-Head,
                               ( source_head(In, Head), compound_name_arity(Head, Name, Arity) ),
                               Pairs),
                       close(In)),
    keysort(Pairs, ByPredicate),
    group_pairs_by_key(ByPredicate, Groups),
    member(_-Heads, Groups),
    Heads = [_, _|_].

source_head(In, Head) :-
    repeat,
    catch(read_term(In, Term, [syntax_errors(quiet)]), _, fail),
    (   Term == end_of_file
    ->  !,
        fail
    ;   head(Term, Head),
        compound(Head)
    ).

head((:- _), _) => fail.
head((Left --> Body), Head) => catch(dcg_translate_rule((Left --> Body), (Head :- _)), _, fail).
head((Left :- _), Head) => head(Left, Head).
head((Left => _), Head) => head(Left, Head).
head((Left, _), Head) => head(Left, Head).
head(_:Left, Head) => head(Left, Head).
head(Fact, Head) => Head = Fact.

question(Heads, question(Atom, Heads, Ground, Check)) :-
    Heads = [First|_],
    compound_name_arity(First, Name, Arity),
    compound_name_arity(Atom, Name, Arity),
    term_variables(Atom, [Input|Others]),
    member(Ground, [[Input|Others], [Input], []]),
    member(Check, [false, true]).

% This is a tenth of the default budget, which a predicate may spend on each of many subsets.
gives_up(question(Atom, Heads, Ground, Check)) :-
    Options = [occurs_check(Check), max_steps(10_000_000)],
    catch(forall(limit(300, selective_subset(Atom, Heads, Ground, _, _, Options)), true),
          error(resource_error(Resource), _),
          true),
    nonvar(Resource).
