:- module(concolic_native,
          [ observe/3,                  % +Goal, +Bounds, -Seen
            runs_away/2                 % +Goal, +Bounds
          ]).
:- set_module(base(system)).
:- use_module(library(occurs), [sub_term/2]).
:- use_module('../common/goals').
:- use_module('../common/portable').
:- use_module(isolate).
:- use_module(late_loads).
:- use_module(link, [examine/1]).
:- use_module(surroundings).

/** <module> Run a goal as compiled Prolog, and see what it does
*/

runaway_stack(100 000 000).             % about a million frames
runaway_growth(1 000 000).              % cells; near its limit, 10.0 grows the stack by one page
largest_harmless_count(100 000).        % a recursion that counts this far fits in that

%!  observe(+Goal, +Bounds, -Seen) is det.
%
%   Goal is qualified. Bounds is a dict of how many `answers`, `inferences` and
%   `seconds` it gets, and whether the program is `tabled`. It may have a `look`
%   (see surroundings.pl) and a `seed` for the random generator, and a closure
%   to call `around` the search for answers.
%
%   Seen is seen(Ending, Count, Answers, Effects), with Ending and Effects as for
%   isolated/5. Two more effects are `surroundings`, if it consulted those, and
%   `tables`. Answers is bound only if Ending is `done`. Each is a pair of an
%   instance of Goal and the constraints on it.

observe(Goal, Bounds, Seen) :-
    once_loaded(one_look(Goal, Bounds, Own)),
    Seen = Own.

one_look(Original, Bounds, seen(Ending, Count, Answers, Effects)) :-
    _{answers:Limit, inferences:Inferences, seconds:Seconds, tabled:Tabled} :< Bounds,
    portable(Original, Label),
    duplicate_term(Original, Module:Goal),
    (   Tabled == true
    ->  abolish_all_tables
    ;   true
    ),
    answer_template(Goal, Template),
    Counter = count(0),
    Collect = concolic_native:answers(Module:Goal, Template, Limit, Counter, Answers),
    Around = Bounds.get(around, call),
    in_surroundings(Bounds.get(look, 0),
                    isolated(goal(Label), ( seed(Bounds), call(Around, Collect) ),
                             limits(Inferences, Seconds), Ending, Effects0),
                    Consulted),
    arg(1, Counter, Count),
    findall(Effect,
            (   Consulted == true, Effect = surroundings
            ;   Tabled == true, \+ \+ current_table(_:_, _), Effect = tables
            ),
            Effects, Effects0).

seed(Bounds) :-
    (   get_dict(seed, Bounds, Seed)
    ->  set_random(seed(Seed))
    ;   true
    ).

:- public answers/5.

answers(Goal, Template, Limit, Counter, Answers) :-
    findall(Answer, answer(Goal, Template, Limit, Counter, Answer), Answers).

answer(Goal, Template, Limit, Counter, Instance-Constraints) :-
    call(Goal),
    examine(Template),
    arg(1, Counter, Count0),
    Count is Count0 + 1,
    nb_setarg(1, Counter, Count),
    (   Count >= Limit
    ->  !
    ;   true
    ),
    (   catch(copy_term(Template, Instance, Constraints), error(_, _), fail)
    ->  true
    ;   copy_term_nat(Template, Instance),
        Constraints = ['$blob'(constraint)]
    ).

%!  runs_away(+Goal, +Bounds) is semidet.
%
%   Goal recurses far deeper than any number in it could ask for. This tells a
%   loop from a computation that is merely slow, whose depth stays bounded.

runs_away(Goal, Bounds) :-
    largest_harmless_count(Largest),
    \+ ( sub_term(Number, Goal), number(Number), abs(Number) > Largest ),
    runaway_stack(Stack),
    runaway_growth(Growth),
    current_prolog_flag(stack_limit, Limit),
    prolog_stack_property(local, min_free(Free)),
    setup_call_cleanup(
        ( set_prolog_flag(last_call_optimisation, false),
          set_prolog_stack(local, min_free(Growth)),
          catch(set_prolog_flag(stack_limit, Stack), error(_, _), true)
        ),
        observe(Goal, Bounds, seen(Ending, _, _, _)),
        ( set_prolog_flag(stack_limit, Limit),
          set_prolog_stack(local, min_free(Free)),
          set_prolog_flag(last_call_optimisation, true)
        )),
    Ending == overflowed.
