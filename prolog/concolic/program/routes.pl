:- module(concolic_routes,
          [ routes/3                    % +Program, +Entries, -Routes
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(program, [defines/2]).

/** <module> From where each predicate can be reached

A report of what was not covered advises the user on that. An input of a private helper is hard to
write and says little, so the advice names the predicate at the top.
*/

%!  routes(+Program, +Entries, -Routes) is det.
%
%   Routes has PI-Route for each predicate of Program. Route is entry(Top) for the first of the
%   predicates Entries that may call it. Or it is unused(Top), and then Top is a caller that nothing
%   calls, or PI itself.

routes(Program, Entries, Routes) :-
    trie_new(Found),
    trie_new(Called),
    forall(( trie_gen(Program.calls, Caller-Callee), Caller = _:_, Caller \== Callee ),
           ignore(trie_insert(Called, Callee))),
    forall(member(Entry, Entries), trie_update(Found, Entry, entry(Entry))),
    forall((   member(Entry, Entries), trie_gen(Program.calls, Entry-PI), Route = entry(Entry)
           ;   Entries = [Entry|_], PI = hooks, Route = entry(Entry)
           ;   member(PI, Program.predicates), \+ trie_gen(Called, PI), Route = unused(PI)
           ;   member(PI, Program.predicates), Route = unused(PI)
           ),
           visit(Program, Found, Route, PI)),
    findall(PI-Route, ( trie_gen(Found, PI, Route), defines(Program, PI) ), Routes),
    trie_destroy(Found),
    trie_destroy(Called).

visit(Program, Found, Route, PI) :-
    (   trie_lookup(Found, PI, _)
    ->  true
    ;   trie_insert(Found, PI, Route),
        forall(trie_gen(Program.calls, PI-Callee), visit(Program, Found, Route, Callee))
    ).
