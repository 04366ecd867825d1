:- module(concolic_internals,
          [ check_internals/0,
            restart_alarms/0,
            enable_inference_limits/0,
            lift_inference_limit/1,     % -Limit
            restore_inference_limit/2   % +Limit, +Extra
          ]).
:- set_module(base(system)).

/** <module> The private predicates of SWI-Prolog that the generator needs

Any release may change them. A change would show as a wrong result far from its cause, or as
a guard that is silently missing, so they are checked before the program is loaded.
*/

needed('$load_file'/3).                 % These are wrapped.
needed('$recover_and_rethrow'/2).
needed('$tmp_file_stream'/4).
needed('$undefined_procedure'/4).
needed('$factorize_term'/3).            % These are called.
needed('$inference_limit'/2).
needed('$inference_limit_false'/1).
needed('$wrap_predicate'/5).

%!  check_internals is det.
%
%   @error concolic(unsupported_prolog(Version, PI)) if PI is gone or works in another way.

check_internals :-
    enable_inference_limits,
    (   changed(PI)
    ->  unsupported(PI)
    ;   true
    ).

unsupported(PI) :-
    current_prolog_flag(version, Version),
    throw(error(concolic(unsupported_prolog(Version, PI)), _)).

changed(PI) :-
    needed(PI),
    \+ current_predicate(system:PI).
changed('$inference_limit'/2) :-
    \+ catch(limit_can_be_lifted, error(_, _), fail).

% With no limit, with one that is lifted in time, and with one that holds again.
limit_can_be_lifted :-
    unlimited(true),
    call_with_inference_limit(unlimited(count_to(200)), 100, Lifted),
    Lifted \== inference_limit_exceeded,
    call_with_inference_limit(( unlimited(true), count_to(2000) ), 100, Restored),
    Restored == inference_limit_exceeded.

unlimited(Goal) :-
    lift_inference_limit(Limit),
    statistics(inferences, Start),
    call(Goal),
    statistics(inferences, End),
    Spent is End - Start,
    restore_inference_limit(Limit, Spent).

count_to(Count) :-
    \+ ( between(1, Count, Number), succ(Number, 0) ).

%!  restart_alarms is det.
%
%   A fork lacks the thread that rings the alarms of library(time), which believes that it has
%   one. So its foreign code is loaded anew. Unloading it in the usual way would wait for the thread.

restart_alarms :-
    Loader = shlib,
    (   \+ current_predicate(Loader:current_foreign_library/2)
    ->  true
    ;   \+ current_predicate(Loader:current_library/5)
    ->  unsupported(Loader:current_library/5)
    ;   retract(Loader:current_library(foreign(time), Entry, File, Module, Old))
    ->  close_shared_object(Old),
        open_shared_object(File, New),
        Module:call_shared_object_function(New, Entry),
        assertz(Loader:current_library(foreign(time), Entry, File, Module, New))
    ;   true
    ).

%!  enable_inference_limits is det.
%
%   After read_term/3 has kept quiet about a syntax error, Prolog believes that it is still
%   handling that error. It enforces no inference limit until it next catches an exception.

enable_inference_limits :-
    catch(throw(enable), enable, true).

%!  lift_inference_limit(-Limit) is det.
%!  restore_inference_limit(+Limit, +Extra) is det.
%
%   Let this thread run without the Limit of call_with_inference_limit/3, and then with one
%   that is Extra inferences later. There is no public way to raise a limit.

lift_inference_limit(Limit) :-
    current_prolog_flag(max_tagged_integer, Ample),
    '$inference_limit'(Ample, Limit),
    highest_limit(Highest),
    set_limit(Highest).

restore_inference_limit(Limit, Extra) :-
    (   Limit == infinite               % from 10.1.10
    ->  set_limit(Limit)
    ;   highest_limit(Highest),
        Later is min(Highest, Limit + Extra),
        set_limit(Later)
    ).

highest_limit(0x7fffffffffffffff).

set_limit(Limit) :-
    \+ '$inference_limit_false'(Limit).
