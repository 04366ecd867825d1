:- module(concolic_native,
          [ observe/3,                  % +Goal, +Bounds, -Seen
            new_answers/2,              % +Limit, -Found
            find_answers/3,             % :Goal, ?Template, +Found
            found_answers/3,            % +Found, -Count, -Answers
            table_effects/2             % +Tabled, -Effects
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3]).
:- use_module('../common/goals').
:- use_module('../common/portable').
:- use_module(isolate).
:- use_module(late_loads).
:- use_module(link, [examine/1]).
:- use_module(surroundings).

/** <module> Run a goal as compiled Prolog, and see what it does
*/

:- meta_predicate
    find_answers(0, ?, +).

%!  observe(+Goal, +Bounds, -Seen) is det.
%
%   Goal is qualified. Bounds is a dict of how many `answers`, `inferences` and
%   `seconds` it gets, and whether the program is `tabled`. It may have a `look`
%   (see surroundings.pl) and a `seed` for the random generator, and a closure
%   to call `around` the search for answers.
%
%   Seen is seen(Ending, Count, Answers, Effects), with Ending and Effects as for
%   isolated/5. More effects are `surroundings`, if it consulted those, and those of
%   table_effects/2. Answers are those that came before the Ending, whichever that is.
%   Each is a pair of an instance of Goal and the constraints on it.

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
    new_answers(Limit, Found),
    Collect = concolic_native:find_answers(examined(Module:Goal, Template), Template, Found),
    Around = Bounds.get(around, call),
    in_surroundings(Bounds.get(look, 0),
                    isolated(goal(Label), ( seed(Bounds), call(Around, Collect) ),
                             limits(Inferences, Seconds), Ending, Effects0),
                    Consulted),
    found_answers(Found, Count, Answers),
    table_effects(Tabled, Tables),
    ( Consulted == true -> Own = [surroundings|Tables] ; Own = Tables ),
    append(Own, Effects0, Effects).

:- public examined/2.

examined(Goal, Template) :-
    call(Goal),
    examine(Template).

seed(Bounds) :-
    (   get_dict(seed, Bounds, Seed)
    ->  set_random(seed(Seed))
    ;   true
    ).

%!  new_answers(+Limit, -Found) is det.
%!  find_answers(:Goal, ?Template, +Found) is det.
%!  found_answers(+Found, -Count, -Answers) is det.
%
%   Found keeps the first Limit answers of Goal, also if it then throws.

new_answers(Limit, found(0, Limit, Slots)) :-
    Size is max(1, Limit),
    compound_name_arity(Slots, answers, Size).

find_answers(Goal, Template, Found) :-
    \+ \+ ( call(Goal), keep_answer(Template, Found) ; true ).

% Succeeds for the last answer that is wanted.
keep_answer(Template, Found) :-
    (   term_attvars(Template, [])
    ->  Instance-Constraints = Template-[]
    ;   catch(copy_term(Template, Instance, Constraints), error(_, _), fail)
    ->  true
    ;   copy_term_nat(Template, Instance),
        Constraints = ['$blob'(constraint)]
    ),
    Found = found(Count0, Limit, Slots),
    Count is Count0 + 1,
    nb_setarg(Count, Slots, Instance-Constraints),
    nb_setarg(1, Found, Count),
    Count >= Limit.

found_answers(found(Count, _, Slots), Count, Answers) :-
    compound_name_arguments(Slots, _, All),
    length(Answers, Count),
    append(Answers, _, All).

%!  table_effects(+Tabled, -Effects) is det.
%
%   Effects has `tables` if the last run has filled one, and `unordered` if one has several
%   answers. Their order depends on where atoms lie in memory.

table_effects(Tabled, Effects) :-
    (   ( Tabled == false ; \+ current_table(_:_, _) )
    ->  Effects = []
    ;   current_table(_:_, Table), trie_property(Table, value_count(Count)), Count > 1
    ->  Effects = [tables, unordered]
    ;   Effects = [tables]
    ).
