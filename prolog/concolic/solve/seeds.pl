:- module(concolic_seeds,
          [ clause_seed/4               % +Entry, +Program, +Open, -Input
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, foldl/4, foldl/5, maplist/2]).
:- use_module(library(assoc), [get_assoc/3, ord_list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module('../common/bodies', [conjuncts/2]).
:- use_module('../exec/probe/instrument', [plain_rule/2]).
:- use_module('../input/calls', [entry_predicate/2]).
:- use_module('../input/guards', [occurs_in/2]).
:- use_module(entry_input, [solve_input/4]).

/** <module> An input for each clause of an entry, from heads and guards alone

A clause says much about its inputs before anything is run. For the entry `size(+, -)` and

    size(X, small) :- X < 10, !.
    size(X, large) :- integer(X), weigh(X).

the second clause asks for an integer that the first does not take for itself. That is a
path of two conditions, and the solver gives 10.

A clause's _guard_ is the unifications, type tests and comparisons of inputs with which its
body starts. The rest of the body is not read, so a seed is only a good first try.
*/

%!  clause_seed(+Entry, +Program, +Open, -Input) is nondet.
%
%   Input passes the head and guard of a clause of Entry that has a goal in the ordered set
%   Open, and no earlier clause commits to it. An entry that needs goals before its call has no
%   seeds, and nor has a table of facts.

clause_seed(Entry, Program, Open, Input) :-
    Entry.setup == [],
    memberchk(in(_), Entry.arguments),
    \+ memberchk(open(_), Entry.arguments),
    entry_predicate(Entry, PI),
    trie_lookup(Program.goals, PI, Goals),
    findall(Id, member(entered(Id), Goals), Ids),
    findall(Id-open, member(entered(Id), Open), Pairs),
    ord_list_to_assoc(Pairs, Wanted),
    convlist(opening(Entry.arguments, Program.code), Ids, Openings),
    after_commits(Openings, [], Commits, opening(Id, Cond, _)),
    get_assoc(Id, Wanted, _),
    Cond = cond(Pattern, _, _),
    findall(false-Other, ( member(Other, Commits), \+ Other \= cond(Pattern, _, _) ), Negatives),
    solve_input(Entry, [true-Cond|Negatives], _, input(Input)).

% Commits are the conditions under which a clause before Opening cuts it off.
after_commits([First|Openings], Commits0, Commits, Opening) :-
    (   Commits-Opening = Commits0-First
    ;   ( First = opening(_, Cond, commits) -> Commits1 = [Cond|Commits0] ; Commits1 = Commits0 ),
        after_commits(Openings, Commits1, Commits, Opening)
    ).

opening(Modes, Code, Id, opening(Id, cond(Pattern, [], Guards), Commit)) :-
    trie_lookup(Code, reference(Id), Ref),
    plain_rule(Ref, rule(Neck, Head, Body)),
    Head =.. [_|Arguments],
    foldl(input_argument, Modes, Arguments, Pattern, []),
    leading_goals(Neck, Body, Goals),
    phrase(guard(Goals, Pattern, Commit), Guards).

input_argument(Mode, Argument) -->
    ( { Mode == out } -> [] ; [Argument] ).

% A rule with `=>` and no guard commits at once. The guard of any other ends in a cut.
leading_goals(Neck, Body, Goals) :-
    conjuncts(Body, Own),
    ( Neck == (=>) -> Goals = [!|Own] ; Goals = Own ).

% Commit is `commits` if a cut follows the guard. The tests after the cut belong to the
% body, as the clause commits without them.
guard(Goals, Pattern, Commit) -->
    (   { Goals = [Goal|Later], nonvar(Goal) },
        test(Goal, Pattern)
    ->  guard(Later, Pattern, Commit)
    ;   { Goals = [Goal|_], Goal == ! }
    ->  { Commit = commits }
    ;   { Commit = goes_on }
    ).

test(A = B, _) -->
    !,
    { unify_with_occurs_check(A, B) }.
test(Goal, Pattern) -->
    { term_variables(Goal, Vars), maplist(occurs_in(Pattern), Vars) },
    (   { Goal = (A == B) }
    ->  { unify_with_occurs_check(A, B) }
    ;   { Goal =.. [Test, X], type_test(Test) }
    ->  [type(Test, X)]
    ;   { Goal =.. [Op, A, B], memberchk(Op, [<, =<, >, >=, =:=, =\=]) }
    ->  foldl(is_number, Vars),
        [cmp(Op, A, B)]
    ).

type_test(Test) :-
    memberchk(Test, [ nonvar, atom, string, integer, float, rational, number, atomic, compound, callable,
                      is_list, is_dict ]).

is_number(X) --> [type(number, X)].
