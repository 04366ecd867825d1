:- module(concolic_mending,
          [ forms/3,                    % +Failed, +Tests, -Forms
            mended/4,                   % +Failed, +Failures, +Test0, -Test
            blocked_if/3,               % +Failed, +Test0, -Test
            blocked_as_data/2           % +Test0, -Test
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../common/runs').
:- use_module('../process/surroundings', [locales/2]).

/** <module> Other forms of a test that has failed in verify.pl

It may pass if it sets its folder or locale, or if it checks less. Failed is always the ordered
set of the names of such tests.
*/

%!  forms(+Failed, +Tests, -Forms) is det.
%
%   Forms has all forms of those that failed, each under a name of its own.

forms(Failed, Tests, Forms) :-
    findall(Named,
            ( member(Test, Tests),
              ord_memberchk(Test.name, Failed),
              form(Test, How, Form),
              form_name(Test, How, Name),
              Named = Form.put(name, Name)
            ),
            Forms).

form_name(Test, How, Name) :-
    atomic_list_concat([Test.name, How], ' ', Name).

%!  mended(+Failed, +Failures, +Test0, -Test) is det.
%
%   Failures has Place-Names, with the forms that failed there. Test is the first form that has
%   passed everywhere, or is blocked.

mended(Failed, Failures, Test0, Test) :-
    (   \+ ord_memberchk(Test0.name, Failed)
    ->  Test = Test0
    ;   form(Test0, How, Form), \+ fails_in(Failures, Test0, How, _)
    ->  ( How == same -> blocked(order, Test0, Test) ; Test = Form )
    ;   once(fails_in(Failures, Test0, same, Place)),
        memberchk(Place-Why, [here-compiled, elsewhere-surroundings, beside-suite]),
        blocked(Why, Test0, Test)
    ).

fails_in(Failures, Test, How, Place) :-
    form_name(Test, How, Name),
    member(Place-Names, Failures),
    memberchk(Name, Names).

%!  blocked_if(+Failed, +Test0, -Test) is det.

blocked_if(Failed, Test0, Test) :-
    ( ord_memberchk(Test0.name, Failed) -> blocked(order, Test0, Test) ; Test = Test0 ).

blocked(Why, Test, Test.put(_{outcome:blocked(Why), effects:[], covers:[], uncompared:[]})).

%!  blocked_as_data(+Test0, -Test) is det.
%
%   A blocked test is compiled all the same, and a goal expansion may object to it.

blocked_as_data(Test0, Test) :-
    ( get_dict(outcome, Test0, blocked(_)) -> Test = Test0.put(as_data, true) ; Test = Test0 ).

% The forms of a test, the most telling first.
form(Test, same, Test).
form(Test, as_data, Test.put(as_data, true)).
form(Test, in_folder, Test.put(effects, [folder|Test.effects])).
form(Test, in_locale, Form) :-
    locales(Own, _),
    Form = Test.put(effects, [locale(Own)|Test.effects]).
form(Test, fewer_effects, Form) :-
    without_effects(Test, Form).
form(Test, weaker, Form) :-
    weaker(Test, Form).
form(Test, weakest, Form) :-
    weaker(Test, Weaker),
    without_effects(Weaker, Form).

without_effects(Test, Form) :-
    findall(Part-varies,
            ( member(Effect, Test.effects), Effect =.. [Part, _], memberchk(Part, [output, database]) ),
            [First|More]),
    unchecked_effects(Test.effects, Effects),
    append([First|More], Test.uncompared, Uncompared),
    Form = Test.put(_{effects:Effects, uncompared:Uncompared, weakened:true}).

weaker(Test, Form) :-
    weaker_outcome(Test.outcome, Outcome, Part),
    Form = Test.put(_{outcome:Outcome, uncompared:[Part-varies|Test.uncompared], weakened:true}).

weaker_outcome(throws(Ball), Weaker, Part) =>
    ( Ball = error(Term, _) -> Weaker = throws(error(Skeleton, _)) ; Term = Ball, Weaker = throws(Skeleton) ),
    compound(Term),
    compound_name_arity(Term, Name, Arity),
    compound_name_arity(Skeleton, Name, Arity),
    Part = exception.
weaker_outcome(Outcome, Weaker, Part) =>
    Outcome =.. [Kind, Answers],
    is_list(Answers),
    length(Answers, Count),
    (   memberchk(Kind, [first_answers, first_constrained, first_hashed])
    ->  Weaker = at_least(Count)
    ;   Weaker = count(Count)
    ),
    Part = answers.
