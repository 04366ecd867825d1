:- module(concolic_flip,
          [ flip/7                      % +Context, +Search, +Path, +Index, +Rest, +Old, -Result
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../common/counters').
:- use_module('../exec/budget', [seconds_to_spare/2]).
:- use_module('../process/isolate', [timed/4]).
:- use_module(entry_input).

/** <module> An input that takes one decision of a path the other way
*/

%!  flip(+Context, +Search, +Path, +Index, +Rest, +Old, -Result) is semidet.
%
%   Result is as for solve/4, for the events of Path up to Index with that
%   one flipped. If Rest is `keep`, the later events hold too where they can.
%   If it is `any`, even the earlier ones are given up where they must.
%   Fails if Path is too short, as it may be if the program is not repeatable.

flip(Context, Search, Path, Index, Rest, Old, Result) :-
    Length is Index - 1,
    length(Before, Length),
    append(Before, [Event|Later], Path),
    Event = event(Site, _, _, _, _),
    Weakest = weakest(none),
    (   conditions(Rest, Before, Event, Later, Conditions),
        solve_flip(Context, Search, Site, Conditions, Old, Found),
        nb_setarg(1, Weakest, Found),
        \+ memberchk(Found, [none, undecided])
    ->  Result = Found
    ;   arg(1, Weakest, Result)
    ).

% The conditions to try, the most telling first.
conditions(Rest, Before, event(Site, _, Role, Outcome, Cond), Later, Conditions) :-
    opposite(Outcome, Wanted),
    kept(Before, none, Prefix),
    (   Rest == keep,
        kept(Later, Site, [First|Suffix]),
        append(Prefix, [Wanted-Cond, First|Suffix], Conditions)
    ;   append(Prefix, [Wanted-Cond], Conditions)
    ;   Rest == any, Prefix \== [],
        include(establishes, Before, Needed),
        kept(Needed, none, Basis),
        append(Basis, [Wanted-Cond], Conditions)
    ;   Role = wish(_-_),
        Cond = cond(Pattern, _, _),
        Conditions = [true-cond(Pattern, [], [])]
    ).

establishes(event(_, _, needs, true, _)).

kept([], _, []).
kept([event(Site, _, Role, Outcome, Cond)|Events], Except, Conditions) :-
    (   ( Role = wish(_) ; Site == Except )
    ->  Conditions = Rest
    ;   Conditions = [Outcome-Cond|Rest]
    ),
    kept(Events, Except, Rest).

opposite(true, false).
opposite(false, true).

% Giving up is slow, so a decision that defeats the solvers gets few tries.
solve_flip(Context, Search, Site, Conditions, Old, Result) :-
    (   trie_lookup(Search.stats, gave_up(Site), Times),
        Times >= 3 + Search.runs // 100
    ->  Result = unknown
    ;   hint(Search, Old, Hint),
        seconds_to_spare(Context, Seconds),
        timed(solving(Site, Old), Seconds, solve_input(Search.entry, Conditions, Hint, Found),
              Ending),
        (   Ending = threw(Ball)
        ->  throw(Ball)
        ;   Ending == done
        ->  Result = Found
        ;   Result = unknown
        ),
        (   Result == unknown
        ->  count(Search.stats, gave_up(Site), _)
        ;   true
        )
    ).

% Proper lists make better tests. But where they make the program loop, a
% list that ends in junk is the way to have it stop.
hint(Search, Old, Hint) :-
    (   member(Target, Search.open),
        Target = entered(_),
        trie_lookup(Search.archive, Target, _)
    ->  Hint = Old
    ;   maplist(without_junk, Old, Hint)
    ).

without_junk(Term, Clean) :-
    (   compound(Term), \+ is_dict(Term)
    ->  compound_name_arguments(Term, Name, Args),
        (   Term = [Head|Tail], atom(Tail)
        ->  without_junk(Head, First),
            Clean = [First]
        ;   maplist(without_junk, Args, Cleaned),
            compound_name_arguments(Clean, Name, Cleaned)
        )
    ;   Clean = Term
    ).
