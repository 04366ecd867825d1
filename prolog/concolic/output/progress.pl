:- module(concolic_progress,
          [ with_progress/5             % +Context, +Outline, +Options, -Progress, :Goal
          ]).
:- set_module(base(system)).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(lists), [member/2]).
:- use_module('../exec/budget', [seconds_used/2]).
:- use_module(library(option), [option/2]).

/** <module> The one line that shows how the search is going
*/

:- meta_predicate
    with_progress(+, +, +, -, 0).

:- public show/4, hide/1.

redraw_seconds(0.1).

%!  with_progress(+Context, +Outline, +Options, -Progress, :Goal) is semidet.
%
%   Goal may call Progress with the number of goals that are covered.

with_progress(Context, Outline, Options, concolic_progress:Progress, Goal) :-
    (   option(progress(true), Options)
    ->  aggregate_all(sum(Size), member(group(_, Size, _), Outline.groups), Goals),
        Progress = show(Context, Goals, drawn(-1)),
        call_cleanup(once(Goal), draw("", []))
    ;   Progress = hide,
        once(Goal)
    ).

show(Context, Goals, Drawn, Covered) :-
    seconds_used(Context, Now),
    Drawn = drawn(Last),
    redraw_seconds(Pause),
    (   Now - Last >= Pause
    ->  nb_setarg(1, Drawn, Now),
        Left is max(0, ceiling(Context.time_limit - Now)),
        Percent is 100 * Covered // max(1, Goals),
        draw("~d s left, ~d% covered", [Left, Percent])
    ;   true
    ).

hide(_).

draw(Format, Arguments) :-
    format(user_error, "\r\e[K", []),
    format(user_error, Format, Arguments),
    flush_output(user_error).
