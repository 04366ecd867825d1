:- module(cost,
          [beside_the_check/0, prepared_heads/0, scaling/0, subsets_scaling/0, print_peak/2]).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(process)).
:- use_module(library(readutil)).
:- use_module(library(selective_unification)).
:- use_module(measure).

/** <module> What solving costs beside checking, and how that grows */

%!  beside_the_check is det.

beside_the_check :-
    beside_the_check('p(N) against three heads', 4,
                     problem(p(N), [p(s(a)), p(s(_))], [p(f(_))], [N])),
    problem(ground_heads, 1000, Ground),
    beside_the_check('1,000 negative heads of ten nodes', 3, Ground),
    problem(open_heads, 1000, Open),
    beside_the_check('... with a variable in each', 3, Open),
    problem(list_heads, 1000, Lists),
    beside_the_check('... with three variables and a list', 3, Lists).

beside_the_check(Name, Most, problem(Atom, Pos, Neg, Ground)) :-
    selective_unify(Atom, Pos, Neg, Ground, Instance),
    check(Instance, Pos, Neg),
    seconds_each([selective_unify(Atom, Pos, Neg, Ground, _), check(Instance, Pos, Neg)],
                 [Solve, Check]),
    Ratio is Solve / Check,
    format(atom(Words), "at most ~dx", [Most]),
    row(Name, "~2fx the check (~w, ~w)", [Ratio, time(Solve), time(Check)], Words-(Ratio =< Most)).

check(Instance, Pos, Neg) :-
    all_unify(Pos, Instance),
    none_unifies(Neg, Instance).

all_unify([], _).
all_unify([Head|Heads], Instance) :-
    \+ \+ Instance = Head,
    all_unify(Heads, Instance).

none_unifies([], _).
none_unifies([Head|Heads], Instance) :-
    Instance \= Head,
    none_unifies(Heads, Instance).

% In the first four, each negative clashes with the solution at its third node.
problem(ground_heads, Count, problem(p(X, Y, Z), [p(f(_), _, _)], Neg, [X, Y, Z])) :-
    findall(p(f(I), g(a, h(I, b)), k(c)), between(1, Count, I), Neg).
problem(open_heads, Count, problem(p(X, Y, Z), [p(f(_), _, _)], Neg, [X, Y, Z])) :-
    findall(p(f(I), g(_, h(I, b)), k(c)), between(1, Count, I), Neg).
problem(list_heads, Count, problem(p(f(X), g(Y, Z), W), [], Neg, [X, Y, Z, W])) :-
    findall(p(f(I), g(_, [I, b|_]), h(_)), between(1, Count, I), Neg).
problem(linear_heads, Count, problem(p(_, _, _), [p(f(_), a, _), p(f(_), b, _)], Neg, [])) :-
    findall(p(f(I), g(_, h(I, b)), k(c)), between(1, Count, I), Neg).
problem(ground_size, Count, problem(p(X), [p(Open)], [p(Closed)], [X])) :-
    numlist(1, Count, Closed),
    append(Closed, _, Open).
problem(linear_size, Count, problem(p(_, _), [p(Open, a), p(_, b)], [p(Closed, _)], [])) :-
    numlist(1, Count, Closed),
    append(Closed, _, Open).

%!  prepared_heads is det.

prepared_heads :-
    forall(member(Family-What, [ground_heads-'ten nodes', list_heads-'three variables and a list']),
           prepared_beside_the_check(Family, What)),
    forall(member(Family-What, [list_heads-'all ground', linear_heads-linear]),
           prepared_scaling(Family, What)),
    problem(ground_heads, 1000, problem(_, _, Neg, _)),
    seconds(selective_heads(Neg, _), Seconds),
    row('preparing 1,000 heads of ten nodes', "~w", [time(Seconds)], none).

prepared_beside_the_check(Family, What) :-
    problem(Family, 1000, problem(Atom, Pos, Neg, Ground)),
    selective_heads(Neg, Prepared),
    selective_unify(Atom, Pos, Prepared, Ground, Instance),
    check(Instance, Pos, Neg),
    seconds_each([selective_unify(Atom, Pos, Prepared, Ground, _), check(Instance, Pos, Neg)],
                 [Solve, Check]),
    Ratio is Solve / Check,
    format(atom(Name), "1,000 prepared, ~w", [What]),
    row(Name, "~3fx the check (~w, ~w)", [Ratio, time(Solve), time(Check)],
        'at most 0.1x'-(Ratio =< 0.1)).

prepared_scaling(Family, What) :-
    maplist(solving_prepared(Family), [1000, 100_000], Goals),
    maplist(call, Goals),
    seconds_each(Goals, [Few, Many]),
    Ratio is Many / Few,
    format(atom(Name), "1,000 to 100,000 prepared, ~w", [What]),
    row(Name, "~2fx the time (~w)", [Ratio, time(Many)], 'at most 2x'-(Ratio =< 2)).

solving_prepared(Family, Size, \+ \+ selective_unify(Atom, Pos, Prepared, Ground, _)) :-
    problem(Family, Size, problem(Atom, Pos, Neg, Ground)),
    selective_heads(Neg, Prepared).

%!  scaling is det.

scaling :-
    forall(member(Family-Name, [ ground_heads-'heads, all ground', linear_heads-'heads, linear',
                                 ground_size-'list elements, all ground',
                                 linear_size-'list elements, linear'
                               ]),
           scaling(Family, Name)).

scaling(Family, What) :-
    Sizes = [10_000, 100_000],
    maplist(solving(Family), Sizes, Goals),
    seconds_each(Goals, [Short, Long]),
    maplist(peak_kilobytes(Family), Sizes, [Little, Much]),
    Time is Long / Short,
    Memory is Much / max(Little, 4),        % less than a page cannot be seen
    format(atom(Name), "10,000 to 100,000 ~w", [What]),
    row(Name, "~1fx the time (~w), ~1fx the memory (~D kB)", [Time, time(Long), Memory, Much],
        'at most 15x'-(max(Time, Memory) =< 15)).

solving(Family, Size, selective_unify(Atom, Pos, Neg, Ground, _)) :-
    problem(Family, Size, problem(Atom, Pos, Neg, Ground)).

% A process of its own has no freed memory that the call could reuse.
peak_kilobytes(Family, Size, Kilobytes) :-
    current_prolog_flag(executable, Prolog),
    current_prolog_flag(associated_file, Script),
    process_create(Prolog, ['-p', 'library=prolog', Script, peak, Family, Size],
                   [stdout(pipe(Out))]),
    call_cleanup(read_term(Out, Kilobytes, []), close(Out)).

%!  print_peak(+Family, +Size) is det.
%
%   Prints by how many kilobytes one call raises the peak of resident memory.

print_peak(Family, Size) :-
    solving(Family, 1, WarmUp),
    solving(Family, Size, Goal),
    call(WarmUp),
    setup_call_cleanup(open('/proc/self/clear_refs', write, Out), write(Out, 5), close(Out)),
    peak(Before),
    call(Goal),
    peak(After),
    Kilobytes is After - Before,
    format("~d.~n", [Kilobytes]).

peak(Kilobytes) :-
    read_file_to_string('/proc/self/status', Status, []),
    split_string(Status, "\n", "", Lines),
    once(( member(Line, Lines), split_string(Line, ":", " \tkB", ["VmHWM", Digits]) )),
    number_string(Kilobytes, Digits).

%!  subsets_scaling is det.

subsets_scaling :-
    subsets_scaling(ground, 'subsets of 5,000 facts beside 500', 5001),
    subsets_scaling(free, '... with no ground variable', 5002).

subsets_scaling(Mode, Name, Expected) :-
    maplist(counting_subsets(Mode), [500, 5000], [_, Count], Goals),
    seconds_each(Goals, [Short, Long]),
    maplist(call, Goals),
    Ratio is Long / Short,
    format(atom(Words), "~D answers, at most 15x", [Expected]),
    row(Name, "~D answers, ~1fx the time (~w)", [Count, Ratio, time(Long)],
        Words-(Count =:= Expected, Ratio =< 15)).

counting_subsets(Mode, Size, Count,
                 aggregate_all(count, selective_subset(Atom, Facts, Ground, _, _, []), Count)) :-
    table_of_facts(Mode, Size, Atom, Facts, Ground).

table_of_facts(ground, Size, p(X, Y), Facts, [X, Y]) :-
    findall(p(key(I), Value), ( between(1, Size, I), Value is I mod 7 ), Facts).
table_of_facts(free, Size, p(_, _), Facts, []) :-
    findall(p(I, v), between(1, Size, I), Facts).
