:- module(concolic_behaviour,
          [ behaviour/3,                % +Names, +Result, -Behaviour
            finished/1,                 % +Behaviour
            behaviour_kind/2,           % +Behaviour, -Kind
            known/2,                    % +Part, +Behaviour
            unknown/4,                  % +Part, +Why, +Behaviour0, -Behaviour
            agreed/3,                   % +Again, +Behaviour0, -Behaviour
            difference/4,               % +Aspects, +New, +Old, -Aspect
            uncompared/4                % +Aspects, +New, +Old, -Uncompared
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3, maplist/4, partition/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module('../common/portable').
:- use_module('../common/truth').
:- use_module(local_names).
:- set_prolog_flag(optimise, true).

/** <module> What a run did, and when two runs did the same

This is the one definition. A written test asserts the behaviour on which several runs
have agreed. A mutant is killed, and two versions differ, if there is a difference/4.

    row(X, T) :- T is X + 2.
    row(_, _) :- write(none), existence_error(row, next).

The behaviour of `row(0, T)` has the answer `row(0, 2)`, then the exception
`error(existence_error(row, next), _)`, the output "none", and no changes.

Two parts are the same if they are variants, as terms. Nothing is printed or hashed to find
that out, so a cyclic or shared term costs what it takes in memory. A part that cannot be
compared is _unknown_, with a reason. It is then neither the same nor different, and
uncompared/4 names it.
*/

%!  behaviour(+Names, +Result, -Behaviour) is det.
%
%   Result is from execute/5, with its answers. Behaviour is a dict of:
%
%     - ending, count, answers: those of Result, but `more` is `done`.
%     - all: whether no more answers would come.
%     - exception: thrown(Ball), without the context of an error, or `[]`.
%     - database, output: its changes, as for isolated/5, and what it printed.
%     - unknown: Part-Why for each of those three, `answers` or `order` that is.
%     - unseen: Part-Why for what it did that no comparison sees.
%     - unsteady: whether it asked the clock, the environment or chance.
%     - names: Names, which say only where it ran. See local_names.pl.

behaviour(Names, Result, Behaviour) :-
    _{ending:Ending0, count:Count, answers:Answers0, effects:Effects} :< Result,
    ( memberchk(database(Changes0), Effects) -> true ; Changes0 = [] ),
    ( memberchk(output(Output), Effects) -> true ; Output = "" ),
    ( memberchk(unordered, Effects), Count > 1 -> Unknown = [order-table] ; Unknown = [] ),
    plain_ending(Ending0, Plain),
    Parts0 = parts(Plain, Answers0, Changes0),
    without_handles(Parts0, Parts),
    Parts = parts(Ending, Answers, Changes),
    exception(Ending, Exception),
    findall(Unseen, unseen(Parts0, Parts, Effects, Unseen), AllUnseen),
    truth(Ending0 \== more, All),
    truth(( memberchk(random, Effects) ; memberchk(surroundings, Effects) ), Unsteady),
    Behaviour = behaviour{ ending:Ending, count:Count, answers:Answers, all:All,
                           exception:Exception, database:Changes, output:Output,
                           unknown:Unknown, unseen:AllUnseen, unsteady:Unsteady, names:Names }.

plain_ending(threw(Ball), Ending) => copy_term_nat(Ball, Plain), Ending = threw(Plain).
plain_ending(more, Ending) => Ending = done.
plain_ending(Other, Ending) => Ending = Other.

exception(threw(error(Formal, _)), Exception) => Exception = thrown(error(Formal, _)).
exception(threw(Ball), Exception) => Exception = thrown(Ball).
exception(_, Exception) => Exception = [].

unseen(Parts0, Parts, _, handles-local) :- \+ same_term(Parts0, Parts).
unseen(_, parts(threw(Ball), _, _), _, context-unsupported) :-
    Ball = error(_, Context), nonvar(Context), \+ raised_by_prolog(Ball, _).
unseen(_, _, Effects, state-unsupported) :- memberchk(state, Effects).
unseen(_, _, Effects, messages-unsupported) :- memberchk(terminal, Effects).

%!  finished(+Behaviour) is semidet.

finished(Behaviour) :-
    memberchk(Behaviour.ending, [done, threw(_)]).

%!  behaviour_kind(+Behaviour, -Kind) is det.
%
%   Kind is `answers`, `fails`, `loops`, throws(error(Name)) or throws(Name).

behaviour_kind(Behaviour, Kind) :-
    _{ending:Ending, count:Count} :< Behaviour,
    kind(Ending, Count, Kind).

kind(threw(error(Formal, _)), _, Kind), callable(Formal) =>
    functor(Formal, Name, _, _),
    Kind = throws(error(Name)).
kind(threw(Ball), _, Kind), callable(Ball) => functor(Ball, Name, _, _), Kind = throws(Name).
kind(threw(_), _, Kind) => Kind = throws(other).
kind(done, 0, Kind) => Kind = fails.
kind(done, _, Kind) => Kind = answers.
kind(_, _, Kind) => Kind = loops.

%!  known(+Part, +Behaviour) is semidet.
%!  unknown(+Part, +Why, +Behaviour0, -Behaviour) is det.
%
%   The first reason for which a Part is unknown stands.

known(Part, Behaviour) :-
    \+ memberchk(Part-_, Behaviour.unknown).

unknown(Part, Why, Behaviour0, Behaviour) :-
    (   known(Part, Behaviour0)
    ->  Behaviour = Behaviour0.put(unknown, [Part-Why|Behaviour0.unknown])
    ;   Behaviour = Behaviour0
    ).

%!  agreed(+Again, +Behaviour0, -Behaviour) is semidet.
%
%   Again is another run of the same goal. The parts that it does not repeat are unknown in
%   Behaviour, and its exception has variables for them. Fails if Again does not even end in the
%   same way, after as many answers.

agreed(Again, Behaviour0, Behaviour) :-
    functor(Behaviour0.ending, How, Arity),
    functor(Again.ending, How, Arity),
    Again.count =:= Behaviour0.count,
    foldl(agreed_part(Again), [answers, order, exception, database, output], Behaviour0, Behaviour1),
    (   known(exception, Behaviour1)
    ->  Behaviour = Behaviour1
    ;   common_part(Behaviour1.exception, Again.exception, Common),
        Behaviour = Behaviour1.put(exception, Common)
    ).

agreed_part(Again, Part, Behaviour0, Behaviour) :-
    (   differs(Part, Again, Behaviour0)
    ->  unknown(Part, varies, Behaviour0, Behaviour)
    ;   Behaviour = Behaviour0
    ).

common_part(thrown(error(One, _)), thrown(error(Other, _)), Common) =>
    Common = thrown(error(Formal, _)),
    common_arguments(One, Other, Formal).
common_part(thrown(One), thrown(Other), Common) =>
    Common = thrown(Ball),
    common_arguments(One, Other, Ball).

common_arguments(One, Other, Common) :-
    (   compound(One), compound(Other), \+ is_dict(One),
        compound_name_arguments(One, Name, Ones),
        compound_name_arguments(Other, Name, Others),
        maplist(if_repeated, Ones, Others, Arguments)
    ->  compound_name_arguments(Common, Name, Arguments)
    ;   if_repeated(One, Other, Common)
    ).

if_repeated(One, Other, Common) :-
    ( One =@= Other -> Common = One ; true ).


                 /*******************************
                 *          DIFFERENCES         *
                 *******************************/

%!  difference(+Aspects, +New, +Old, -Aspect) is semidet.
%
%   Aspect is the first of Aspects in which two finished runs are known to differ. If `errors`
%   is not one, a run of Old that throws counts only for the answers that it has given, and for
%   New to throw is to lose its answers. The arguments of an error that Prolog raised count only
%   with `built_in_errors`.

difference(Aspects, New, Old, Aspect) :-
    \+ identical(New, Old),
    (   ( Old.exception == [] ; memberchk(errors, Aspects) )
    ->  once(( member(Aspect, [errors, answers, order, database, output]),
               memberchk(Aspect, Aspects),
               aspect_differs(Aspect, Aspects, New, Old)
             ))
    ;   Aspect = answers,
        memberchk(answers, Aspects),
        Old.count > 0,
        differs(answers, New, Old.put(all, false))
    ).

% The usual case, which needs no look at the parts.
identical(New, Old) :-
    maplist(parts, [New, Old], [Parts, OldParts]),
    Parts =@= OldParts.

parts(Behaviour, parts(Count, Answers, Exception, Changes, Output)) :-
    _{count:Count, answers:Answers, exception:Exception, database:Changes, output:Output} :< Behaviour.

aspect_differs(errors, Aspects, New, Old) =>
    (   maplist(exception_kind, [New, Old], [One, Other]),
        One \= Other
    ->  true
    ;   differs(exception, New, Old),
        \+ by_kind_only(Aspects, New, Old)
    ).
aspect_differs(answers, _, New, Old) =>
    (   differs(answers, New, Old)
    ->  true
    ;   Old.count > 0, Old.exception == [], New.exception \== []
    ).
aspect_differs(order, _, New, Old) =>
    differs(order, New, Old),
    \+ differs(answers, New, Old).
aspect_differs(Part, _, New, Old) =>
    differs(Part, New, Old).

% Kind is unbound where even that varies.
exception_kind(Behaviour, Kind) :-
    (   Behaviour.exception = thrown(Ball)
    ->  (   \+ known(exception, Behaviour), ( var(Ball) ; Ball = error(Formal, _), var(Formal) )
        ->  Kind = throws(_)
        ;   kind(threw(Ball), 0, Kind)
        )
    ;   Kind = none
    ).

% Which of two bad arguments a built-in meets first is no part of a program's meaning, and nor
% are the names of its helpers.
by_kind_only(Aspects, New, Old) :-
    member(Behaviour, [New, Old]),
    get_dict(ending, Behaviour, threw(Ball)),
    raised_by_prolog(Ball, About),
    ( About == rule ; \+ memberchk(built_in_errors, Aspects) ),
    !.

raised_by_prolog(error(existence_error(matching_rule, _), _), About) => About = rule.
raised_by_prolog(error(determinism_error(_, _, _, _), _), About) => About = rule.
raised_by_prolog(error(existence_error(procedure, _), _), About) => About = call.
raised_by_prolog(error(evaluation_error(_), context(_, _)), About) => About = call.
raised_by_prolog(error(_, context(system:_, _)), About) => About = call.
raised_by_prolog(_, _) => fail.

differs(answers, New, Old) =>
    (   both_know(answers, New, Old)
    ->  New.answers \=@= Old.answers,
        maplist(answer_forms, [New, Old], [News, Olds]),
        (   New.all == true, lacks_one(News, Olds)
        ->  true
        ;   Old.all == true, lacks_one(Olds, News)
        )
    ;   sign(New.count) =\= sign(Old.count)
    ).
differs(order, New, Old) =>
    (   New.count =\= Old.count
    ->  true
    ;   both_know(answers, New, Old),
        New.answers \=@= Old.answers,
        maplist(answer_forms, [New, Old], [News, Olds]),
        (   both_know(order, New, Old)
        ->  \+ maplist(same, News, Olds)
        ;   New.all == true,
            \+ same_bag(News, Olds)
        )
    ).
differs(database, New, Old) =>
    both_know(database, New, Old),
    New.database \=@= Old.database,
    maplist(change_forms, [New, Old], [changes(Ways, Added, Gone), changes(OldWays, OldAdded, OldGone)]),
    append(Added, OldGone, Ones),       % A clause that is put back is no change.
    append(OldAdded, Gone, Others),
    (   same_bag(Ones, Others)
    ->  same_bag(Added, OldAdded),
        \+ ( Ways == OldWays, maplist(same, Added, OldAdded) )
    ;   true
    ).
differs(Part, New, Old) =>
    both_know(Part, New, Old),
    New.Part \=@= Old.Part,
    forms(New, [New.Part], [One]),
    forms(Old, [Old.Part], [Other]),
    \+ same(One, Other).

both_know(Part, New, Old) :-
    known(Part, New),
    known(Part, Old).

% A _form_ pairs a term with what is left of it without local names.
forms(Behaviour, Terms, Forms) :-
    maplist(form(Behaviour.names), Terms, Forms).

form(Names, Term, Term-Neutral) :-
    without_local_names(Names, Term, Neutral).

same(One-Neutral, Other-OtherNeutral) :-
    ( One =@= Other -> true ; Neutral =@= OtherNeutral ).

select_same(Form, [First|Others], Rest) :-
    (   same(Form, First)
    ->  Rest = Others
    ;   Rest = [First|More],
        select_same(Form, Others, More)
    ).

same_bag(Forms, Others) :-
    foldl(select_same, Forms, Others, []).

lacks_one(Forms, Others) :-
    member(Other, Others),
    \+ select_same(Other, Forms, _),
    !.

answer_forms(Behaviour, Forms) :-
    maplist(constraints_in_order, Behaviour.answers, Answers),
    forms(Behaviour, Answers, Forms).

% Constraints have no order. Those alike but for variables of their own stay as they come.
constraints_in_order(Instance-Constraints, Instance-Ordered) :-
    (   Constraints = [_, _|_]
    ->  map_list_to_pairs(constraint_key(Instance), Constraints, Pairs),
        keysort(Pairs, Sorted),
        pairs_values(Sorted, Ordered)
    ;   Ordered = Constraints
    ).

constraint_key(Instance, Constraint, Key) :-
    term_variables(Instance, Variables),
    copy_term(Variables-Constraint, Numbers-Key),
    numbervars(Numbers-Key, 0, _).

% The order of clauses matters only within a predicate.
change_forms(Behaviour, changes(Ways, Added, Gone)) :-
    partition(subsumes_term(_:retracted(_)), Behaviour.database, Retracted, Asserted),
    map_list_to_pairs(changed_predicate, Asserted, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, ByPredicate),
    maplist(way_and_clause, ByPredicate, Ways, New),
    maplist(way_and_clause, Retracted, _, Old),
    maplist(forms(Behaviour), [New, Old], [Added, Gone]).

way_and_clause(Module:Change, Way, Module:Clause) :-
    Change =.. [Way, Clause].

changed_predicate(_:Change, Name/Arity) :-
    arg(1, Change, Clause),
    ( Clause = (Head :- _) -> true ; Head = Clause ),
    functor(Head, Name, Arity, _).

%!  uncompared(+Aspects, +New, +Old, -Uncompared) is det.
%
%   Uncompared is the ordered set of Part-Why for all that could hide a difference between two
%   finished runs. Why is `left_out` if it is not among Aspects.

uncompared(Aspects, New, Old, Uncompared) :-
    findall(Part-Why, uncompared_part(Aspects, New, Old, Part, Why), Unsorted),
    sort(Unsorted, Uncompared).

uncompared_part(Aspects, New, Old, Part, Why) :-
    member(Behaviour, [New, Old]),
    (   member(Part-Why, Behaviour.unknown)
    ;   member(Part-Why, Behaviour.unseen)
    ;   Behaviour.all == false,
        Part-Why = later_answers-too_many
    ;   shows(Behaviour, Part, Aspect),
        \+ memberchk(Aspect, Aspects),
        Why = left_out
    ).
uncompared_part(Aspects, New, Old, exception, built_in) :-
    memberchk(errors, Aspects),
    by_kind_only(Aspects, New, Old),
    differs(exception, New, Old).

shows(Behaviour, answers, answers) :- Behaviour.count > 0.
shows(Behaviour, order, order) :- Behaviour.count > 1.
shows(Behaviour, exception, errors) :- Behaviour.exception \== [].
shows(Behaviour, database, database) :- Behaviour.database \== [].
shows(Behaviour, output, output) :- Behaviour.output \== "".
