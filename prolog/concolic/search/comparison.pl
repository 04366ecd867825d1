:- module(concolic_comparison,
          [ comparable/4,               % +Names, +Limit, +Seen, -Behaviour
            finished/1,                 % +Behaviour
            behaviour_kind/2,           % +Behaviour, -Kind
            difference/4                % +Aspects, +New, +Old, -Aspect
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [member/2, selectchk/3]).
:- use_module(library(ordsets), [ord_subtract/3]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(library(terms), [mapsubterms/3]).
:- use_module('../common/portable').
:- use_module('../common/truth').

/** <module> When two runs count as different

The runs may come from two processes and two folders. So a comparison looks past
what says only where a run took place: the folder and module of its version,
addresses, and the names of variables in text.
*/

%!  comparable(+Names, +Limit, +Seen, -Behaviour) is det.
%
%   Seen is from observe/3, for at most Limit answers. Names is names(Folder,
%   Module) of this version. Behaviour is a portable dict of:
%
%     - ending, count, answers: as seen. all: whether those are all its answers.
%     - changes, output: what it did to the database, and printed.
%     - unsteady: whether it asked the clock, the environment or chance.
%     - ordered: false if a table, not the program, put its answers in order.
%     - names.

comparable(Names, Limit, seen(Ending, Count, Found, Effects), Behaviour) :-
    (   Ending == done
    ->  maplist(portable, Found, Answers)
    ;   Answers = []
    ),
    (   memberchk(database(Changes), Effects)
    ->  true
    ;   Changes = []
    ),
    (   memberchk(output(Output), Effects)
    ->  true
    ;   Output = ""
    ),
    maplist(truth, [ Count < Limit,
                     ( memberchk(random, Effects) ; memberchk(surroundings, Effects) ),
                     \+ memberchk(tables, Effects) ],
            [All, Unsteady, Ordered]),
    maplist(portable, [Ending, Changes], [PlainEnding, PlainChanges]),
    Behaviour = behaviour{ ending:PlainEnding, count:Count, answers:Answers, all:All,
                           changes:PlainChanges, output:Output, unsteady:Unsteady,
                           ordered:Ordered, names:Names }.

%!  finished(+Behaviour) is semidet.

finished(Behaviour) :-
    memberchk(Behaviour.ending, [done, threw(_)]).

%!  behaviour_kind(+Behaviour, -Kind) is det.
%
%   Kind is `answers`, `fails`, `loops`, throws(error(Name)) or throws(Name).

behaviour_kind(Behaviour, Kind) :-
    (   Behaviour.ending = threw(Ball)
    ->  (   error_name(Ball, Name)
        ->  Kind = throws(error(Name))
        ;   callable(Ball)
        ->  functor(Ball, Name, _, _),
            Kind = throws(Name)
        ;   Kind = throws(other)
        )
    ;   Behaviour.ending \== done
    ->  Kind = loops
    ;   Behaviour.count > 0
    ->  Kind = answers
    ;   Kind = fails
    ).

error_name(error(Formal, _), Name) :-
    callable(Formal),
    functor(Formal, Name, _, _).

%!  difference(+Aspects, +New, +Old, -Aspect) is semidet.
%
%   Aspect is the first of Aspects in which two finished runs differ. If `errors`
%   is not one, an input on which Old throws is no input at all.

difference(Aspects, New, Old, Aspect) :-
    (   Old.ending = threw(_)
    ->  memberchk(errors, Aspects)
    ;   true
    ),
    member(Aspect, [errors, answers, order, database, output]),
    memberchk(Aspect, Aspects),
    differs(Aspect, New, Old),
    !.

differs(errors, New, Old) :-
    maplist(thrown, [New, Old], [One, Other]),
    different(One, Other, New, Old).
differs(answers, New, Old) :-
    New.answers \=@= Old.answers,
    maplist(answer_set, [New, Old], [One, Other]),
    (   New.all == true, ord_subtract(Other, One, [_|_])
    ;   Old.all == true, ord_subtract(One, Other, [_|_])
    ).
differs(order, New, Old) :-
    New.answers \=@= Old.answers,
    New.ordered-Old.ordered == true-true,
    \+ differs(answers, New, Old),
    maplist(answer_keys, [New, Old], [One, Other]),
    One \== Other.
differs(database, New, Old) :-
    New.changes \=@= Old.changes,
    maplist(net_changes, [New, Old], [One, Other]),
    One \== Other.
differs(output, New, Old) :-
    different(New.output, Old.output, New, Old).

different(One, Other, New, Old) :-
    One \=@= Other,
    key(New.names, One, Key),
    key(Old.names, Other, OtherKey),
    Key \== OtherKey.

% The rest of an error names predicates, which a version is free to rearrange.
thrown(Behaviour, Thrown) :-
    (   Behaviour.ending = threw(Ball)
    ->  (   error_name(Ball, Name)
        ->  Thrown = error(Name)
        ;   Thrown = ball(Ball)
        )
    ;   Thrown = nothing
    ).

answer_set(Behaviour, Set) :-
    answer_keys(Behaviour, Keys),
    sort(Keys, Set).

answer_keys(Behaviour, Keys) :-
    maplist(answer_key(Behaviour.names), Behaviour.answers, Keys).

% Constraints have no order. Those alike but for variables of their own stay as they come.
answer_key(Names, Answer, Key) :-
    copy_term(Answer, Instance-Constraints),
    numbervars(Instance, 0, _, [functor_name('$variable')]),
    map_list_to_pairs(key(Names), Constraints, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Ordered),
    key(Names, Instance-Ordered, Key).

% A clause that was taken out and put back is no change.
net_changes(Behaviour, Changes) :-
    maplist(key(Behaviour.names), Behaviour.changes, Keys),
    foldl(net_change, Keys, [], Unsorted),
    msort(Unsorted, Changes).

net_change(Change, Changes0, Changes) :-
    (   Change = asserted(Clause), selectchk(retracted(Clause), Changes0, Rest)
    ->  Changes = Rest
    ;   Changes = [Change|Changes0]
    ).

% Key is ground, and the same for terms that differ only in where they were made.
key(Names, Term, Key) :-
    copy_term(Term, Copy),
    numbervars(Copy, 0, _, [functor_name('$local')]),
    mapsubterms(neutral(Names), Copy, Key).

neutral(Names, Module:Term, '$module':Neutral) :-
    Names = names(_, Own),
    Module == Own,
    !,
    mapsubterms(neutral(Names), Term, Neutral).
neutral(names(Folder, _), Text, '$text'(Type, Codes)) :-
    (   atom(Text)
    ->  Type = atom
    ;   string(Text),
        Type = string
    ),
    atom_codes(Text, All),
    atom_codes(Folder, Home),
    phrase(neutral_codes(Home, Codes), All),
    Codes \== All.

neutral_codes(Home, Codes) -->
    (   { Home = [_, _|_] }, literally(Home)
    ->  { Codes = [home|Rest] }
    ;   ( "_G" ; "_" ), digit, digit, digit
    ->  digits,
        { Codes = [variable|Rest] }
    ;   "(0x"
    ->  digits,
        { Codes = [address|Rest] }
    ;   [Code]
    ->  { Codes = [Code|Rest] }
    ),
    !,
    neutral_codes(Home, Rest).
neutral_codes(_, []) -->
    [].

literally([]) --> [].
literally([Code|Codes]) --> [Code], literally(Codes).

digit --> [Code], { code_type(Code, digit) }.

digits --> [Code], { code_type(Code, xdigit(_)) }, !, digits.
digits --> [].
