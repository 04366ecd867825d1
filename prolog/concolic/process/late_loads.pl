:- module(concolic_late_loads,
          [ exempt_loading/0,
            counted_inferences/1,       % -Count
            loading/0,
            keep_loaded/0,
            rolled_back_files/1,             % -Files
            make_room/0,
            once_loaded/1               % :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).
:- use_module(internals).
:- set_prolog_flag(optimise, true).

/** <module> A run does not depend on which libraries its worker has loaded

A run may be the first in its worker to need a library. An inference limit that
ended the load half way would leave that library's predicates undefined for good,
and later runs would throw errors that the program never does. And what a load
notes in the database is no effect of the program, and must outlast the run.
*/

:- meta_predicate
    once_loaded(0).

%!  exempt_loading is det.
%
%   From now on, no inference limit of this thread holds while it loads code.

exempt_loading :-
    nb_setval('$concolic_exempt', 0),
    nb_setval('$concolic_undone', []),
    forall(( member(Head-Goal, [ '$undefined_procedure'(_, _, _, _)-looking_up(Wrapped),
                                 '$load_file'(Spec, _, _)-noting(Spec, Wrapped) ]),
             \+ ( predicate_property(system:Head, wrapped(Names)), memberchk(concolic_exempt, Names) )
           ),
           wrap_predicate(system:Head, concolic_exempt, Wrapped, concolic_late_loads:exempt(Goal, Wrapped))).

%!  counted_inferences(-Count) is det.
%
%   The inferences of this thread, without those of loading.

counted_inferences(Count) :-
    statistics(inferences, All),
    nb_getval('$concolic_exempt', Exempt),
    Count is All - Exempt.

%!  loading is semidet.
%
%   This thread is in such a load.

loading :-
    nb_current('$concolic_loading', true).

%!  once_loaded(:Goal) is semidet.
%
%   Call Goal once, and start it afresh if it had to load code.

once_loaded(Goal) :-
    nb_getval('$concolic_exempt', Before),
    (   once(Goal), nb_getval('$concolic_exempt', Before)
    ->  true
    ;   \+ nb_getval('$concolic_exempt', Before),
        once(Goal)
    ).

%!  keep_loaded is det.
%
%   Call this between runs. A file that a run has loaded stays loaded, but its dynamic clauses
%   were rolled back with the run, and are asserted again. So is the index of the library, which
%   a call of an undefined predicate would read anew in every run.

keep_loaded :-
    (   nb_current('$concolic_index', rolled_back), \+ current_transaction(_)
    ->  ignore(predicate_property(user:'$concolic undefined', autoload(_))),
        nb_setval('$concolic_index', kept)
    ;   true
    ),
    (   nb_getval('$concolic_undone', [Load|Loads]), \+ current_transaction(_)
    ->  nb_setval('$concolic_undone', []),
        forall(( member(_-Changes, [Load|Loads]), member(Change, Changes) ),
               ignore(catch(Change, error(_, _), true)))
    ;   true
    ).

%!  rolled_back_files(-Files) is det.
%
%   Files are the modules that have lost clauses in that way since keep_loaded/0.

rolled_back_files(Files) :-
    nb_getval('$concolic_undone', Undone),
    findall(File,
            ( member(Spec-Changes, Undone),
              once(( member(Change, Changes), arg(1, Change, _:(Head :- _)),
                     functor(Head, Name, _), \+ sub_atom(Name, 0, _, _, $) )),
              absolute_file_name(Spec, File, [file_type(prolog), access(read), file_errors(fail)]),
              module_property(_, file(File))
            ),
            Unsorted),
    sort(Unsorted, Files).

%!  make_room is det.
%
%   Some built-ins cannot grow the global stack. SWI-Prolog 9 then crashes on the error
%   for calling what is no goal, and 10.0 reports an overflow as it sets an inference limit.

make_room :-
    \+ \+ functor(_, room, 4096).

:- public exempt/2, looking_up/1, noting/2.

exempt(Goal, Plain) :-
    (   nb_current('$concolic_exempt', _)
    ->  ( loading -> Outer = true ; Outer = false ),
        b_setval('$concolic_loading', true),
        setup_call_cleanup(lift_limit(Lifted), once(Goal), restore_limit(Lifted)),
        b_setval('$concolic_loading', Outer)
    ;   call(Plain)
    ).

looking_up(Goal) :-
    ( current_transaction(_) -> nb_setval('$concolic_index', rolled_back) ; true ),
    call(Goal).

% The outermost load notes the changes of all.
noting(Spec, Goal) :-
    (   \+ nb_current('$concolic_noting', true),
        current_transaction(_)          % It never runs out of answers in a nested transaction.
    ->  transaction_updates(Before),
        b_setval('$concolic_noting', true),
        once(Goal),
        b_setval('$concolic_noting', false),
        transaction_updates(After),
        trie_new(Known),
        forall(member(Update, Before), trie_insert(Known, Update)),
        findall(Change, ( member(Update, After), trie_insert(Known, Update), change(Update, Change) ),
                Changes),
        trie_destroy(Known),
        nb_getval('$concolic_undone', Earlier),
        append(Earlier, [Spec-Changes], Undone),
        nb_setval('$concolic_undone', Undone)
    ;   call(Goal)
    ).

change(erased(Ref), Change) =>
    Change = erase(Ref).
change(Update, Change) =>
    Update =.. [Way, Ref],
    clause_property(Ref, predicate(Module:_)),
    Module \== '$autoload',             % its index; see keep_loaded/0
    catch(clause(Module:Head, Body, Ref), error(_, _), fail),
    Change =.. [Way, Module:(Head :- Body)].

lift_limit(lifted(Limit, Start, Exempt)) :-
    make_room,
    lift_inference_limit(Limit),
    statistics(inferences, Start),
    nb_getval('$concolic_exempt', Exempt).

restore_limit(lifted(Limit, Start, Exempt0)) :-
    statistics(inferences, End),
    Spent is End - Start,
    Exempt is Exempt0 + Spent,
    nb_setval('$concolic_exempt', Exempt),
    restore_inference_limit(Limit, Spent).
