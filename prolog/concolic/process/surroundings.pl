:- module(concolic_surroundings,
          [ watch_surroundings/0,
            in_surroundings/3,          % +Look, :Goal, -Consulted
            move/1,                     % +Where
            change_locale/1,            % +Where
            locales/2                   % -Own, -Other
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(prolog_wrap), [wrap_predicate/4]).

/** <module> Vary the clock and the environment that a run sees

A test must pass tomorrow, and for somebody else. To find out whether an answer
depends on the clock or the environment, the goal is run again with both changed.
Each such run is a _look_, and has a number. Look 0 sees the real ones.
*/

:- meta_predicate
    in_surroundings(+, 0, -).

% Two weeks and seven hours, so that thirty looks see every hour, weekday and month.
seconds_per_look(1234567.891).
cells_per_look(10 007).
far_look(33).                           % more than a year ahead
far_zone('FAR-13:45').                  % differs from every real zone

:- public adjusted/3.

%!  watch_surroundings is det.
%
%   Wrap the predicates that consult them. Outside a look they act as ever.

watch_surroundings :-
    forall(( member(Head, [get_time(_), statistics(_, _), getenv(_, _), tmp_file(_, _)]),
             \+ predicate_property(system:Head, wrapped(_))
           ),
           wrap_predicate(system:Head, concolic_surroundings, Wrapped,
                          (   nb_current('$concolic_look', Look), Look = look(_, _),
                              Head \= statistics(inferences, _)
                          ->  concolic_surroundings:adjusted(Head, Wrapped, Look)
                          ;   Wrapped
                          ))).

adjusted(Head, call(Original), Look) :-
    Look = look(Number, Calls0),
    Calls is Calls0 + 1,
    nb_setarg(2, Look, Calls),
    (   Number =:= 0
    ->  call(Original)
    ;   Head = getenv(_, Value)
    ->  Number mod 2 =:= 0,
        Value = elsewhere
    ;   Head = get_time(Time)
    ->  with_last(Original, Now),
        seconds_per_look(Seconds),
        Time is Now + Number * Seconds
    ;   Head = statistics(_, Value)
    ->  with_last(Original, Figure),
        More is Number * Calls,
        increased(More, Figure, Value)
    ;   call(Original)
    ).

% Call Goal with Result in place of its last argument.
with_last(Goal, Result) :-
    Goal =.. Parts0,
    once(append(Front, [_], Parts0)),
    append(Front, [Result], Parts),
    Other =.. Parts,
    call(Other).

increased(More, Figure, Value), number(Figure) => Value is Figure + More.
increased(More, Figures, Values), is_list(Figures) => maplist(increased(More), Figures, Values).
increased(_, Figure, Value) => Value = Figure.

%!  in_surroundings(+Look, :Goal, -Consulted) is semidet.
%
%   Call Goal once, as look number Look. Consulted says whether it asked for the
%   time or the environment. A variable is named after its place on a stack, so each look
%   starts further up.

in_surroundings(Number, Goal, Consulted) :-
    Look = look(Number, 0),
    b_setval('$concolic_look', Look),
    (   Number =:= 0
    ->  once(Goal)
    ;   cells_per_look(Each),
        Cells is Number * Each,
        compound_name_arity(Padding, padding, Cells),
        further_up(Number, Goal),
        compound(Padding)
    ),
    b_setval('$concolic_look', none),
    (   arg(2, Look, 0)
    ->  Consulted = false
    ;   Consulted = true
    ).

further_up(Frames, Goal) :-
    (   Frames =:= 0
    ->  once(Goal)
    ;   Fewer is Frames - 1,
        further_up(Fewer, Goal),
        integer(Frames)                 % no last call
    ).

%!  move(+Where) is det.
%
%   Leave this process `here`, take it to folder(Path), or put it `elsewhere` for good: into a
%   later year and another folder and time zone, with another user and on another machine.

move(here).
move(folder(Path)) :-
    working_directory(_, Path).
move(elsewhere) :-
    far_zone(Zone),
    current_prolog_flag(home, Home),    % It exists, and has no user's files.
    forall(member(Name = Value, ['TZ' = Zone, 'HOME' = Home, 'USER' = nobody, 'LOGNAME' = nobody]),
           setenv(Name, Value)),
    forall(member(Name, ['XDG_CONFIG_HOME', 'XDG_DATA_HOME']), unsetenv(Name)),
    wrap_predicate(system:expand_file_name(Pattern, Files), concolic_surroundings, Expand,
                   concolic_surroundings:expanded_at(Home, Expand, Pattern, Files)),
    working_directory(_, /),
    current_prolog_flag(cpu_count, Cores),
    More is Cores + 1,
    set_prolog_flag(cpu_count, More),
    set_prolog_flag(tmp_dir, Home),
    set_prolog_flag(os_argv, [swipl]),
    far_look(Number),
    seconds_per_look(Seconds),
    Shift is Number * Seconds,
    forall(member(Head, [get_time(Time), time_file(_, Time)]),
           wrap_predicate(system:Head, concolic_surroundings, call(Original),
                          ( concolic_surroundings:with_last(Original, Now), Time is Now + Shift ))).

% Prolog reads HOME only once for `~`.
expanded_at(Home, Expand, Pattern, Files) :-
    (   ( atom(Pattern) ; string(Pattern) ),
        atom_concat(~, Rest, Pattern),
        ( Rest == '' ; sub_atom(Rest, 0, _, _, /) )
    ->  atom_concat(Home, Rest, Moved),
        expand_file_name(Moved, Files)
    ;   call(Expand)
    ).

%!  change_locale(+Where) is det.
%
%   The rest of move/1, once no more files are to be found by name.

change_locale(Where) :-
    (   Where == elsewhere
    ->  locales(_, Other),
        catch(setlocale(ctype, _, Other), error(existence_error(_, _), _), true)
    ;   true
    ).

%!  locales(-Own, -Other) is det.
%
%   Own classifies characters as this process does, and Other does not. In `C`, no
%   character beyond ASCII is a letter.

locales(Own, Other) :-
    (   code_type(0xE9, alpha)
    ->  Own-Other = 'C.UTF-8'-'C'
    ;   Own-Other = 'C'-'C.UTF-8'
    ).

:- public with_last/2, expanded_at/4.
