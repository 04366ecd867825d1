:- module(problems,
          [ case/5,                     % ?File, ?Id, ?Finite, ?Rational, ?Problem
            mode_option/2,              % ?Mode, ?Option
            judged/4,                   % +Mode, +Problem, +Options, -Verdict
            obeys/3,                    % +Atom, +Instance, +Option
            numbered_set/3,             % +Template, :Goal, -Sorted
            split/4,                    % +Heads, ?Indexes, -Pos, -Neg
            sample/4,                   % +Seed, +Count, +Family, -Problem
            hidden_problem/5,           % +Seed, +Count, +Mode, -Problem, -Options
            random_3sat/3,              % +Seed, +Size, -Clauses
            sat_problem/4               % +Encoding, +Size, +Clauses, -Problem
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(occurs)).
:- use_module(library(random)).
:- use_module(library(readutil)).
:- use_module(library(selective_unification)).
:- use_module(oracle).

/** <module> Problems for the tests and benchmarks, and the judging of answers */

:- meta_predicate numbered_set(?, 0, -).

case(File, Id, Finite, Rational, Problem) :-
    member(File, [known, random]),
    module_property(problems, file(Here)),
    absolute_file_name(fixtures/File, Path, [relative_to(Here), extensions([pl]), access(read)]),
    read_file_to_terms(Path, Cases, []),
    member(case(Id, Finite, Rational, Problem), Cases).

mode_option(finite, occurs_check(true)).
mode_option(rational, occurs_check(false)).

% Verdict is sat, unsat, undecided, or wrong(Instance) for an answer that is no solution.
judged(Mode, Problem, Options, Verdict) :-
    Problem = problem(Atom, Pos, Neg, Ground),
    mode_option(Mode, Option),
    catch(( selective_unify(Atom, Pos, Neg, Ground, Instance, [Option|Options])
          ->  (   is_solution(Mode, Problem, Instance),
                  maplist(obeys(Atom, Instance), Options)
              ->  Verdict = sat
              ;   Verdict = wrong(Instance)
              )
          ;   Verdict = unsat
          ),
          error(resource_error(max_steps), _),
          Verdict = undecided).

obeys(Atom, Instance, Option) :-
    term_variables(Atom, Vars),
    copy_term(Atom-Vars, Instance-Values),
    values_obey(Option, Values).

values_obey(linear(true), Values) :-
    !,
    term_variables(Values, Vars),
    forall(member(Var, Vars), occurrences_of_var(Var, Values, 1)).
values_obey(max_depth(Depth), Values) :-
    !,
    maplist(within_depth(Depth), Values).
values_obey(signature(Symbols), Values) :-
    !,
    forall(( member(Value, Values), sub_term(Term, Value), nonvar(Term) ),
           ( functor(Term, Name, Arity), memberchk(Name/Arity, Symbols) )).
values_obey(_, _).

within_depth(_, Term) :-
    var(Term),
    !.
within_depth(Depth, Term) :-
    succ(Below, Depth),
    Term =.. [_|Args],
    maplist(within_depth(Below), Args).

% The answers of Goal in a form in which variants are equal.
numbered_set(Template, Goal, Sorted) :-
    findall(Plain, ( Goal, copy_term_nat(Template, Plain), numbervars(Plain, 0, _) ), All),
    msort(All, Sorted).

% Pos are the Heads at Indexes, and Neg the others.
split(Heads, Indexes, Pos, Neg) :-
    split(Heads, 1, Indexes, Pos, Neg).

split([], _, [], [], []).
split([Head|Heads], Index, [Index|Indexes], [Head|Pos], Neg) :-
    succ(Index, Next),
    split(Heads, Next, Indexes, Pos, Neg).
split([Head|Heads], Index, Indexes, Pos, [Head|Neg]) :-
    succ(Index, Next),
    split(Heads, Next, Indexes, Pos, Neg).

% Family is one of the oracle's, planted(Mode), or tangled: heads that are mostly
% repeated variables, for an atom that may repeat one too.
sample(Seed, Count, Family, Problem) :-
    set_random(seed(Seed)),
    findall(Drawn, ( between(1, Count, _), draw(Family, Drawn) ), Problems),
    member(Problem, Problems).

draw(planted(Mode), Problem) :-
    !,
    planted_problem(Mode, general, Problem).
draw(tangled, problem(Atom, Pos, Neg, Ground)) :-
    !,
    random_between(2, 4, Arity),
    (   maybe(0.2)
    ->  tangled_head(Arity, Atom)
    ;   functor(Atom, p, Arity)
    ),
    term_variables(Atom, Vars),
    include(sometimes, Vars, Ground),
    tangled_heads(Arity, Pos),
    tangled_heads(Arity, Neg).
draw(Family, Problem) :-
    random_problem(Family, Problem).

sometimes(_) :-
    maybe(0.15).

tangled_heads(Arity, Heads) :-
    random_between(1, 3, Count),
    length(Heads, Count),
    maplist(tangled_head(Arity), Heads).

tangled_head(Arity, Head) :-
    length(Args, Arity),
    maplist(tangled_term([_, _, _]), Args),
    Head =.. [p|Args].

tangled_term(Pool, Term) :-
    (   maybe(0.7)
    ->  random_member(Term, Pool)
    ;   random_member(Term, [a, b, f(_), f(_), g(_, _)]),
        Term =.. [_|Args],
        maplist(tangled_term(Pool), Args)
    ).

% Many tangled heads, sorted by a hidden solution. Options are the tightest that admit it.
hidden_problem(Seed, Count, Mode, problem(Atom, Pos, Neg, Ground), Options) :-
    set_random(seed(Seed)),
    between(1, Count, _),
    random_between(2, 5, Arity),
    tangled_head(Arity, Hidden),
    findall(Head, ( between(1, 25, _), tangled_head(Arity, Head) ), Heads),
    partition(unifies(Mode, Hidden), Heads, Pos, Neg),
    functor(Atom, p, Arity),
    Atom =.. [p|Vars],
    Hidden =.. [p|Values],
    foldl(ground_if_value_is, Vars, Values, Ground, []),
    once(( between(0, inf, Depth), values_obey(max_depth(Depth), Values) )),
    (   Options = []
    ;   member(Option, [max_depth(Depth), linear(true), signature([a/0, b/0, f/1, g/2])]),
        values_obey(Option, Values),
        Options = [Option]
    ).

unifies(Mode, Instance, Head) :-
    is_solution(Mode, problem(Instance, [Head], [], []), Instance).

ground_if_value_is(Var, Value, Ground0, Ground) :-
    ( ground(Value), maybe -> Ground0 = [Var|Ground] ; Ground0 = Ground ).

% 4.26 clauses a variable. A literal is Variable-t or Variable-f.
random_3sat(Seed, Size, Clauses) :-
    set_random(seed(Seed)),
    Count is round(4.26 * Size),
    findall(Clause,
            ( between(1, Count, _), randset(3, Size, Vars), maplist(random_literal, Vars, Clause) ),
            Clauses).

random_literal(Var, Var-Sign) :-
    random_member(Sign, [t, f]).

% Closed, for signature([t/0, f/0]): a head spells the assignment that falsifies its clause.
sat_problem(closed, Size, Clauses, problem(Atom, [], Neg, Vars)) :-
    functor(Atom, p, Size),
    term_variables(Atom, Vars),
    maplist(clause_head(Size, falsified), Clauses, Neg).
% Open: the positives let one of the two arguments of a Boolean be bound, but not both.
sat_problem(open, Size, Clauses, problem(Atom, [Equal, Different], Neg, [])) :-
    Arity is 2 * Size,
    functor(Atom, p, Arity),
    findall([Z, Z], between(1, Size, _), Same),
    findall([a, b], between(1, Size, _), Apart),
    maplist(pairs_head, [Same, Apart], [Equal, Different]),
    maplist(clause_head(Arity, marked), Clauses, Neg).

pairs_head(Pairs, Head) :-
    append(Pairs, Args),
    Head =.. [p|Args].

clause_head(Arity, Literal, Clause, Head) :-
    functor(Head, p, Arity),
    maplist(call(Literal, Head), Clause).

falsified(Head, Var-Sign) :-
    ( Sign == t -> arg(Var, Head, f) ; arg(Var, Head, t) ).

marked(Head, Var-Sign) :-
    ( Sign == t -> Index is 2 * Var - 1 ; Index is 2 * Var ),
    arg(Index, Head, c).
