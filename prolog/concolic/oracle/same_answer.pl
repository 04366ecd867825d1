:- module(concolic_same_answer, []).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, is_set/1, member/2]).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../input/entries').
:- use_module(evidence).

/** <module> Check: a predicate without documentation gives one answer twice

That is to be expected of an input that has an element twice, as in `member(X, [a, a])`, and of a
predicate that calls what it is given.
*/

:- public check/2.

check(Group, Finding) :-
    entry_results(Group, Results),
    Results = [First|_],
    undocumented(First.entry),
    entry_predicate(First.entry, PI),
    \+ trie_gen(Group.context.program.calls, PI-data),
    findall(Result, ( member(Result, Results), Result.count > 1, \+ repeats(Result.input) ), Several),
    once(( answered(Group, Several, Goal, Result-Answers),
           append(_, [Answer|Later], Answers),
           member(Again, Later),
           Again =@= Answer
         )),
    finding(Group, Result,
            _{ class:hint, kind:same_answer, cause:extra_answer,
               says:"~w ~w twice"-[shown(Goal), answers(Goal, [Answer])] },
            Finding).

repeats(Input) :-
    member(Argument, Input),
    sub_term(List, Argument),
    is_list(List),
    \+ is_set(List).
