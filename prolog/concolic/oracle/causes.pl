:- module(concolic_causes,
          [ own_causes/2                % +Found, -Findings
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(pairs), [map_list_to_pairs/3, pairs_values/2]).
:- use_module(accepted).

/** <module> Report each cause once

An accepted finding stands for no other predicate's, as we can only guess that they have one cause.
*/

%!  own_causes(+Found, -Findings) is det.
%
%   Of those that have one cause, Findings has the first bug, or else the first hint. Each says whether
%   it is `accepted`.

own_causes(Found, Findings) :-
    sort(class, @=<, Found, BugsFirst),
    map_list_to_pairs(cause, BugsFirst, Pairs),
    sort(1, @<, Pairs, Distinct),
    pairs_values(Distinct, Unmarked),
    with_acceptance(Unmarked, Marked),
    map_list_to_pairs(cause, Marked, Keyed),
    list_to_assoc(Keyed, ByCause),
    exclude(inherited(ByCause), Marked, Own),
    sort(class, @=<, Own, Ordered),
    setup_call_cleanup(trie_new(Seen), include(fails_anew(Seen), Ordered, Findings), trie_destroy(Seen)).

cause(Finding, Finding.predicate-Finding.cause).

% A predicate fails, say, after a call that went the way of one that is reported for failing.
inherited(ByCause, Finding) :-
    member(Callee-_, Finding.entered),
    Callee \== Finding.predicate,
    get_assoc(Callee-Finding.cause, ByCause, Other),
    Other.accepted == false,
    Other.class @=< Finding.class,
    \+ memberchk(Finding.predicate-_, Other.entered),
    forall(member(Callee-Id, Other.entered), memberchk(Callee-Id, Finding.entered)).

% No earlier predicate has failed on this input in one of the same clauses.
fails_anew(Seen, Finding) :-
    (   _{kind:fails, accepted:false, input:Input, stuck:Stuck} :< Finding
    ->  variant_sha1(Input, Hash),
        \+ ( member(Id, Stuck), trie_lookup(Seen, Hash-Id, _) ),
        forall(member(Id, Stuck), trie_insert(Seen, Hash-Id, true))
    ;   true
    ).
