:- module(workload,
          [ scaled/3,                   % +Short, +Long, -Size
            jobs/3,                     % +Seed, +Count, -Jobs
            answer/2,                   % +Job, -Answer
            error_answer/2,             % +Formal, -Answer
            enumeration/1               % -Job
          ]).

/** <module> Seeded, mixed calls for the load tests

A job is Template-Goal. Between them the jobs use every exported predicate and option,
constants that the foreign layer must keep alive, and calls that end in an error.
*/

:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(random)).
:- use_module(library(selective_unification)).
:- use_module(library(solution_sequences)).

%!  scaled(+Short, +Long, -Size) is det.
%
%   Size is Long under `make stress`, and otherwise Short.

scaled(Short, Long, Size) :-
    (   getenv('LONG_TESTS', true)
    ->  Size = Long
    ;   Size = Short
    ).

%!  jobs(+Seed, +Count, -Jobs) is det.
%
%   Jobs is a list of Count random jobs.

jobs(Seed, Count, Jobs) :-
    set_random(seed(Seed)),
    length(Jobs, Count),
    maplist(job, Jobs).

%!  answer(+Job, -Answer) is det.
%
%   Answer is the list of Job's first answers, or the error that it raises.

answer(Template-Goal, Answer) :-
    catch(findall(Template, limit(4, Goal), Answer),
          error(Formal, _),
          error_answer(Formal, Answer)).

%!  error_answer(+Formal, -Answer) is det.
%
%   Each run of a job has a blob of its own, so Answer leaves that out.

error_answer(Formal, error(Shown)) :-
    (   Formal = domain_error(Domain, Culprit),
        blob(Culprit, selective_heads)
    ->  Shown = Domain
    ;   Shown = Formal
    ).

%!  enumeration(-Job) is multi.
%
%   Job has at least three answers. There is one for each nondeterministic predicate,
%   and one that reads prepared heads.

enumeration(I-selective_solution(p(X, _), [p(f(_, "text"), _)], [p(f(a, _), _)], [X], I, [])).
enumeration(S-selective_subset(p(X), [p(a), p(1.5), p("text"), p(f(_))], [X], S, _, [])).
enumeration(S-( selective_heads([p(a), p(1.5), p("text"), p(f(_))], Heads),
                selective_subset(p(X), Heads, [X], S, _, [minimal(true)]) )).
enumeration(I-positive_unify(p(_, _, _), [p(a, b, "text"), p(Z, Z, Z)], I, _)).

job(Job) :-
    Atom = p(X, Y, _),
    random_member(Ground, [[], [X], [X, Y], Atom]),
    term_variables(Ground, Vars),
    heads(1, 2, Pos),
    heads(0, 4, Neg),
    append(Pos, Neg, Heads),
    random_member(Option,
                  [ occurs_check(true), occurs_check(false), linear(true), max_depth(2),
                    minimal(true), constraints(true),
                    signature([a, "text", f/1, g/2]), algorithm(auto), algorithm(basic),
                    algorithm(extended), algorithm(linear), algorithm(naive) ]),
    Options = [Option, max_steps(2000)],
    random_member(Job,
                  [ Atom-selective_unify(Atom, Pos, Neg, [X, Y|_])    % A partial list.
                  , Atom-selective_unify(Atom, Pos, [], Vars)
                  , I-selective_unify(p(X, Y, a), Pos, Neg, [X, Y], I)
                  , I-selective_unify(Atom, Pos, Neg, Vars, I, Options)
                  , I-selective_solution(Atom, Pos, Neg, Vars, I, Options)
                  , (S-I)-selective_subset(Atom, Heads, Vars, S, I, Options)
                  , I-( selective_heads(Neg, Blob),
                        selective_unify(Atom, Pos, Blob, Vars, I, Options) )
                  , I-( selective_heads(Neg, Blob),
                        selective_solution(Atom, Pos, Blob, Vars, I, Options) )
                  , (S-I)-( selective_heads(Heads, Blob),
                            selective_subset(Atom, Blob, Vars, S, I, Options) )
                  , (I-U)-positive_unify(Atom, Pos, I, U)
                  ]).

heads(Least, Most, Heads) :-
    random_between(Least, Most, Count),
    length(Heads, Count),
    maplist(head, Heads).

head(p(A, B, C)) :-
    maplist(argument(2, _Shared), [A, B, C]).

argument(Depth, Shared, Term) :-
    (   Depth > 0,
        maybe(0.3)
    ->  random_member(Term, [f(_), g(_, _), [_|_]]),
        Term =.. [_|Arguments],
        Below is Depth - 1,
        maplist(argument(Below, Shared), Arguments)
    ;   maybe(0.6)
    ->  random_member(Term, [_, _, Shared])
    ;   random_member(Term, [a, [], 7, 1.5, "text", 1r3, 1267650600228229401496703205376])
    ).
