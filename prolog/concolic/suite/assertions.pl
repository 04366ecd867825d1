:- module(concolic_assertions,
          [ assertion_of/3,             % +Terms, +Looks, -Assertion
            test_aspects/1,             % -Aspects
            within_limits/2,            % +Behaviour0, -Behaviour
            unfit/3                     % +Terms, @Term, -Why
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../common/goals', [result_variables/2]).
:- use_module('../common/literal').
:- use_module('../exec/behaviour').
:- use_module('../exec/local_names', [printed_names/2]).

/** <module> How much of a behaviour a test can assert

What several runs have agreed on, as far as it can be written down, and would hold on another
machine. Answers and output that are too long to read are checked by a hash.
*/

longest_output(2000).                   % characters
most_changes(20).
largest_hashed(200 000).                % compound terms; a term that shares its parts may have 2^60

%!  test_aspects(-Aspects) is det.
%
%   Those of difference/4 that a test would notice.

test_aspects([errors, built_in_errors, answers, order, database, output]).

%!  within_limits(+Behaviour0, -Behaviour) is det.
%
%   The parts that are too large for a test, even as a hash, are unknown in Behaviour. So are the
%   effects of a goal that throws, as plunit then looks at nothing else.

within_limits(Behaviour0, Behaviour) :-
    foldl(limited, [answers, database, output], Behaviour0, Behaviour).

limited(Part, Behaviour0, Behaviour) :-
    (   get_dict(Part, Behaviour0, Value), Value \== [], Value \== "",
        beyond_limits(Part, Value, Behaviour0, Why)
    ->  unknown(Part, Why, Behaviour0.put(Part, []), Behaviour)
    ;   Behaviour = Behaviour0
    ).

beyond_limits(Part, _, Behaviour, Why), Part \== answers, \+ get_dict(exception, Behaviour, []) =>
    Why = throws.
beyond_limits(database, Changes, _, Why) =>
    Why = too_large,
    \+ ( length(Changes, Count), most_changes(Most), Count =< Most, readable(Changes) ).
beyond_limits(_, Value, _, Why) =>
    Why = too_large,
    \+ ( acyclic_term(Value), largest_hashed(Largest), within_size(Largest, Value) ).

%!  assertion_of(+Terms, +Looks, -Assertion) is semidet.
%
%   Looks are results of observe/4 for one goal. Terms is a dict of that `goal`, the `places` that are
%   folders of this machine, and `trust`: whether the looks would show all that varies.
%   Assertion is a dict of the `outcome`, the `effects` on the output and the
%   database, and what is `uncompared`: see replay.pl. Fails if the looks agree on too little.

assertion_of(Terms, Looks, assertion{outcome:Outcome, effects:Effects, uncompared:Uncompared}) :-
    maplist(behaviour(none), Looks, [First|Others]),
    foldl(agreed, Others, First, Agreed),
    within_limits(Agreed, Limited),
    foldl(fit_part(Terms), [answers, database, output], Limited, Fit),
    outcome(Fit.exception, Terms, Fit, Behaviour, Outcome),
    convlist(effect(Looks, Behaviour), [output, database], Effects),
    test_aspects(Aspects),
    uncompared(Aspects, Behaviour, Behaviour, All),
    exclude(said_otherwise(Outcome), All, Uncompared).

% The answers before an exception have a test of their own.
said_otherwise(_, handles-_).
said_otherwise(throws(_), Part-_) :-
    memberchk(Part, [answers, order]).
said_otherwise(Outcome, order-_) :-
    memberchk(Outcome, [count(_), at_least(_)]).

fit_part(Terms, Part, Behaviour0, Behaviour) :-
    (   get_dict(Part, Behaviour0, Value), Value \== [], Value \== "",
        ( Part == database -> unfit(Terms, Value, Why) ; unsteady(Terms, Value, Why) )
    ->  unknown(Part, Why, Behaviour0, Behaviour)
    ;   Behaviour = Behaviour0
    ).

effect(Looks, Behaviour, Part, Effect) :-
    functor(Seen, Part, 1),
    \+ \+ ( member(Look, Looks), memberchk(Seen, Look.effects) ),
    (   known(Part, Behaviour), Behaviour.Part \== []
    ->  checked(Part, Behaviour.Part, Effect)
    ;   Effect = Part
    ).

checked(output, Text, output(Expected)) :-
    (   string_length(Text, Length), longest_output(Longest), Length > Longest
    ->  variant_sha1(Text, Hash),
        Expected = hashed(Hash)
    ;   Expected = Text
    ).
checked(database, Qualified, database(Changes)) :-
    findall(Change, member(_:Change, Qualified), Changes).

outcome(thrown(Ball), Terms, Behaviour0, Behaviour, Outcome) =>
    Outcome = throws(Expected),
    (   unfit(Terms, Ball, Why)
    ->  unknown(exception, Why, Behaviour0, Behaviour),
        (   Ball = error(Formal, _)
        ->  Expected = error(Pattern, _),
            generalised(Terms, Formal, Pattern)
        ;   generalised(Terms, Ball, Expected)
        )
    ;   Behaviour-Expected = Behaviour0-Ball
    ).
outcome([], Terms, Behaviour0, Behaviour, Outcome) =>
    _{answers:Answers, count:Count, all:All} :< Behaviour0,
    pairs_keys_values(Answers, Instances, Constraints),
    (   \+ maplist(subsumes_term(Terms.goal), Instances)        % It has changed its input.
    ->  unknown(answers, unwritable, Behaviour0, Behaviour)
    ;   \+ known(order, Behaviour0), \+ ( All == true, ground(Instances), writable(Answers) )
    ->  memberchk(order-Why, Behaviour0.unknown),
        unknown(answers, Why, Behaviour0, Behaviour)
    ;   Behaviour = Behaviour0
    ),
    (   Count =:= 0
    ->  Outcome = fails
    ;   \+ known(answers, Behaviour)
    ->  all_or_first(All, count(Count), at_least(Count), Outcome)
    ;   \+ known(order, Behaviour)
    ->  msort(Instances, Sorted),
        Outcome = answer_set(Sorted)
    ;   \+ writable(Answers)
    ->  maplist(answer_hash(Terms.goal), Answers, Hashes),
        all_or_first(All, hashed(Hashes), first_hashed(Hashes), Outcome)
    ;   maplist(==([]), Constraints)
    ->  all_or_first(All, answers(Instances), first_answers(Instances), Outcome)
    ;   all_or_first(All, constrained(Answers), first_constrained(Answers), Outcome)
    ).

% The test works this out in the same way. The hash of a term differs between versions of Prolog,
% and that of a text does not.
answer_hash(Goal, Instance-Constraints, Hash) :-
    result_variables(Goal, Variables),
    copy_term(Goal-Variables, Instance-Results),
    format(string(Text), "~k", [Results-Constraints]),
    variant_sha1(Text, Hash).

all_or_first(true, Outcome, _, Outcome).
all_or_first(false, _, Outcome, Outcome).

% Pattern has variables for the arguments of Term that a test cannot hold.
generalised(Terms, Term, Pattern) :-
    (   compound(Term), \+ is_dict(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(if_fit(Terms), Arguments, Kept),
        compound_name_arguments(Partial, Name, Kept),
        (   unfit(Terms, Partial, _)
        ->  compound_name_arity(Term, Name, Arity),
            compound_name_arity(Skeleton, Name, Arity),
            ignore(( writable(Skeleton), Pattern = Skeleton ))
        ;   Pattern = Partial
        )
    ;   if_fit(Terms, Term, Pattern)
    ).

if_fit(Terms, Term, Kept) :-
    ( unfit(Terms, Term, _) -> true ; Kept = Term ).

%!  unfit(+Terms, @Term, -Why) is semidet.
%
%   A test cannot hold Term. Terms is as for assertion_of/3.

unfit(Terms, Term, Why) :-
    (   \+ readable(Term)
    ->  Why = too_large
    ;   unsteady(Terms, Term, Own)
    ->  Why = Own
    ;   \+ writable(Term),
        Why = unwritable
    ).

% Nor can it hold a hash of Term.
unsteady(Terms, Term, Why) :-
    _{trust:Trust, places:Places} :< Terms,
    (   Trust == false
    ->  Why = varies
    ;   sub_term(Part, Term), subsumes_term('$blob'(_), Part)
    ->  Why = unwritable
    ;   printed_names(Term, Printed), memberchk(handle(_), Printed)
    ->  Why = varies
    ;   sub_term(Part, Term), as_text(Part, Text),
        member(Place, Places), sub_string(Text, _, _, _, Place)
    ->  Why = machine
    ).

as_text(Part, Text) :-
    (   ( atom(Part) ; string(Part) )
    ->  Text = Part
    ;   subsumes_term([_|_], Part),
        Part = [First|_],
        ( First == 0'/ ; First == (/) ),
        catch(text_to_string(Part, Text), error(_, _), fail)
    ).
