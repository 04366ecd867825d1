:- module(test_memory, []).

/** <module> Memory and the atom count stay flat

Each round has constants of its own, so that whatever the library fails to release
adds up.
*/

:- use_module(library(lists)).
:- use_module(library(plunit)).
:- use_module(library(readutil)).
:- use_module(library(selective_unification)).
:- use_module(library(time)).
:- use_module(workload).

has_proc :-
    exists_file('/proc/self/status').

resident_kilobytes(Size) :-
    read_file_to_string('/proc/self/status', Status, []),
    split_string(Status, "\n\t ", "\t ", Words),
    once(nextto("VmRSS:", Digits, Words)),
    number_string(Size, Digits).

usage(usage(Kilobytes, Atoms, Functors)) :-
    garbage_collect,
    garbage_collect_atoms,
    trim_stacks,
    resident_kilobytes(Kilobytes),
    statistics(atoms, Atoms),
    statistics(functors, Functors).

%   growth(:Round, +Count, -Growth) is det.
%
%   Growth lists what grew during call(Round, N) for Count values of N, after a
%   warm-up. The smallest leak, one block of 16 bytes a round, exceeds the allowance
%   from 65,536 rounds on.

growth(Round, Count, Growth) :-
    WarmUp is -min(Count, 20_000),
    rounds(Round, WarmUp, 0),
    usage(_),
    usage(usage(Kilobytes0, Atoms0, Functors0)),
    rounds(Round, 1, Count),
    usage(usage(Kilobytes, Atoms, Functors)),
    findall(What=More,
            ( member(What-Difference-Allowance,
                     [ kilobytes-(Kilobytes - Kilobytes0)-1024,
                       atoms-(Atoms - Atoms0)-100,
                       functors-(Functors - Functors0)-100 ]),
              More is Difference,
              More > Allowance
            ),
            Growth).

% Atoms are collected at fixed points, so that their peak does not depend on timing.
rounds(Round, From, To) :-
    forall(between(From, To, N),
           (   call(Round, N),
               (   N mod 2000 =:= 0
               ->  garbage_collect_atoms
               ;   true
               )
           )).

constants(N, Atom, String, Big) :-
    atom_concat(constant, N, Atom),
    atom_string(Atom, String),
    Big is 2^100 + N.

% Success by each method, failure, a spent budget, and an error part-way through reading.
single_call(N) :-
    constants(N, A, S, B),
    Kind is N mod 6,
    single_call(Kind, A, S, B).

single_call(0, A, S, B) :-
    selective_unify(p(X), [p(f(A, _, B))], [p(f(_, S, _))], [X], _).
single_call(1, A, S, B) :-
    selective_unify(p(_, _), [p(A, _), p(S, _)], [p(_, B)], [], _, [linear(true)]).
single_call(2, A, S, _) :-
    selective_unify(p(_, _), [p(_, A), p(S, _)], [p(S, A)], []).
single_call(3, A, S, B) :-
    \+ selective_unify(p(X), [p(f(A, S, B))], [p(f(A, _, _))], [X], _).
single_call(4, A, S, _) :-
    raises(selective_unify(p(_, _), [p(_, A), p(S, _)], [p(S, A)], [], _,
                           [algorithm(naive), max_steps(1)]),
           resource_error(max_steps)).
single_call(5, A, S, B) :-
    freeze(V, true),
    raises(selective_unify(p(_), [p(f(A, S, B, V))], [], [], _), type_error(_, _)).

raises(Goal, Formal) :-
    catch(( Goal, fail ), error(Formal, _), true).

open_enumeration(N) :-
    constants(N, A, S, B),
    Kind is N mod 3,
    open_enumeration(Kind, A, S, B).

open_enumeration(0, A, S, B) :-
    selective_solution(p(X), [p(f(A, _, B))], [p(f(_, S, _))], [X], _, []).
open_enumeration(1, A, S, B) :-
    selective_subset(p(X), [p(A), p(S), p(B)], [X], _, _, []).
open_enumeration(2, A, S, B) :-
    positive_unify(p(_, _, _), [p(A, S, B), p(Z, Z, Z)], _, _).

ended_by_cut(N) :-
    once(open_enumeration(N)).

ended_by_exception(N) :-
    catch(( open_enumeration(N), throw(stop) ), stop, true).

run_to_the_end(N) :-
    constants(N, A, S, B),
    forall(selective_subset(p(X), [p(A), p(S), p(B)], [X], _, _, []), true).

% A blob is used and dropped, or never made because of an error part-way through reading.
prepared(N) :-
    constants(N, A, S, B),
    Heads = [p(A), p(S), p(f(B, _))],
    selective_heads(Heads, Prepared),
    selective_unify(p(X), [], Prepared, [X], _),
    once(selective_subset(p(X), Prepared, [X], _, _, [])),
    Cyclic = f(Cyclic),
    raises(selective_heads([p(A, S, B), Cyclic], _), type_error(_, _)).

% The enumeration is endless, so the alarm may go off in Rust or in Prolog.
ended_by_time_limit(N) :-
    constants(N, A, S, B),
    catch(call_with_time_limit(
              0.0001,
              ( selective_solution(p(X), [p(f(A, _, B))], [p(f(_, S, _))], [X], _, []), fail )),
          time_limit_exceeded,
          true).

:- begin_tests(memory, [condition(has_proc)]).

test(a_leak_is_seen, [Grown == [kilobytes, atoms], cleanup(forall(recorded(leak, _, R), erase(R)))]) :-
    growth([N]>>( atom_concat(leak, N, Atom), recordz(leak, Atom) ), 20_000, Growth),
    findall(What, member(What=_, Growth), Grown).

test(calls, Growth == []) :-
    scaled(300_000, 10_000_000, Count),
    growth(single_call, Count, Growth).

test(enumerations, [ forall(member(Round, [ended_by_cut, ended_by_exception, run_to_the_end])),
                     Growth == [] ]) :-
    scaled(100_000, 1_000_000, Count),
    growth(Round, Count, Growth).

test(prepared_heads, Growth == []) :-
    scaled(70_000, 1_000_000, Count),
    growth(prepared, Count, Growth).

test(enumerations_ended_by_time_limit, Growth == []) :-
    scaled(6000, 1_000_000, Count),
    growth(ended_by_time_limit, Count, Growth).

:- end_tests(memory).
