:- module(concolic_purposes,
          [ with_purposes/3             % +Coverage, +Tests0, -Tests
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2]).
:- use_module('../common/goals', [chr_rule/1]).
:- use_module(wording, [predicate_text/2]).

/** <module> What each test is there for

A reader who wonders whether a test may go needs to know what only it does.
Clauses are named by their number, which changes less often than their line.
*/

named_predicates(2).                    % More would not fit the line.
named_clauses(4).

%!  with_purposes(+Coverage, +Tests0, -Tests) is det.
%
%   Each of Tests has a `purpose`: a sentence, or "".

with_purposes(Coverage, Tests0, Tests) :-
    trie_new(Clauses),
    forall(( member(Clause, Coverage), member(Goal-Hits, Clause.hits) ),
           ( Clause.shown = _:PI, trie_insert(Clauses, Goal, in(PI, Clause.nth, Hits)) )),
    maplist(with_purpose(Clauses), Tests0, Tests),
    trie_destroy(Clauses).

with_purpose(Clauses, Test, Test.put(purpose, Text)) :-
    once(purpose(Clauses, Test, Text)).

% Not `Test.key = Pattern`. If that fails and the next clause starts by making a string,
% SWI-Prolog is left with a mark inside the string, and its garbage collector can crash.
purpose(_, Test, "") :-
    get_dict(outcome, Test, blocked(_)).
purpose(_, Test, "Enters and checks every row.") :-
    get_dict(covers, Test, [rows(_)]).
purpose(_, Test, "Checks the answers that come before an exception.") :-
    get_dict(purposes, Test, [answers_before]).
purpose(Clauses, Test, Text) :-
    verb(Goal, Verb),
    findall(PI-Nth, ( member(Goal, Test.covers), trie_lookup(Clauses, Goal, in(PI, Nth, 1)) ),
            Places),
    sentence(Verb, Places, Text).
purpose(_, Test, "Given as a seed.") :-
    memberchk(seed(_, _)-_, Test.purposes).
purpose(Clauses, Test, Text) :-
    get_dict(purposes, Test, [killed(mutant(Id, _, Part))-_|_]),
    trie_lookup(Clauses, entered(Id), in(PI, Nth, _)),
    part_text(Part, Words),
    sentence(Words, [PI-Nth], Text).
purpose(Clauses, Test, Text) :-
    verb(Goal, Verb),
    findall(PI-Nth,
            ( member(Goal-_, Test.purposes), trie_lookup(Clauses, Goal, in(PI, Nth, _)) ),
            Places),
    sentence(Verb, Places, Text).
purpose(_, Test, Text) :-
    findall(Shown, ( member(case(takes(PI))-_, Test.purposes), term_string(PI, Shown) ), [One|More]),
    named_clauses(Most),
    listed([One|More], Most, " and ", List),
    format(string(Text), "Passes ~w.", [List]).
purpose(_, Test, Text) :-
    (   memberchk(Test.outcome-Text, [fails-"A call that fails.", throws(_)-"A call that throws."])
    ->  true
    ;   Text = "A call that succeeds."
    ).

verb(entered(_), "Enters").
verb(branch(_), "Takes a branch of").
verb(exited(_), "Succeeds through").

part_text(clause, "Depends on").
part_text(cut, "Depends on a cut in").
part_text(terminal, "Depends on a terminal in").
part_text(goal(PI), Text) :- format(string(Text), "Depends on ~q in", [PI]).
part_text(limit(Name), Text) :- format(string(Text), "Tries the limit of ~q in", [Name]).
part_text(constant, "Depends on a constant in").
part_text(order(PI), Text) :- format(string(Text), "Tells the arguments of ~q apart in", [PI]).

sentence(Verb, Places, Text) :-
    sort(Places, [First|Others]),
    group_pairs_by_key([First|Others], Groups),
    maplist(clauses_text, Groups, Parts),
    named_predicates(Most),
    listed(Parts, Most, " and ", List),
    format(string(Text), "~s ~w.", [Verb, List]).

clauses_text(PI-Numbers, Text) :-
    predicate_text(user:PI, Name),
    named_clauses(Most),
    length(Numbers, Count),
    (   chr_rule(user:PI)
    ->  Text = Name
    ;   Numbers = [Nth]
    ->  format(string(Text), "clause ~d of ~s", [Nth, Name])
    ;   Count > Most
    ->  format(string(Text), "~d clauses of ~s", [Count, Name])
    ;   listed(Numbers, Most, " and ", List),
        format(string(Text), "clauses ~w of ~s", [List, Name])
    ).

listed([Only], _, _, Text) =>
    Text = Only.
listed(Items, Most, And, Text) =>
    length(Front, Most),
    (   append(Front, [_|_], Items)
    ->  Last = "others"
    ;   once(append(Shown, [Last], Items))
    ),
    ignore(Shown = Front),
    atomic_list_concat(Shown, ', ', Start),
    atomic_list_concat([Start, And, Last], Text).
