:- module(concolic_options,
          [ check_options/1,            % +Options
            check_conflicts/1,          % +Options
            option_values/3             % +Name, +Options, -Values
          ]).
:- set_module(base(system)).
:- use_module(library(error), [domain_error/2, must_be/2]).
:- use_module(library(lists), [member/2]).

/** <module> The options of library(concolic)
*/

option_type(entry, nonvar).
option_type(seed, nonvar).
option_type(time_limit, seconds).
option_type(depth, nonneg).
option_type(paths, boolean).
option_type(jobs, positive_integer).
option_type(memory_limit, between(50, inf)).
option_type(unsafe, boolean).
option_type(recheck, boolean).
option_type(progress, boolean).
option_type(output, text).
option_type(json, text).
option_type(lcov, text).
option_type(force, boolean).
option_type(check, nonvar).
option_type(against, nonvar).
option_type(since, text).
option_type(compare, list(oneof([answers, order, errors, database, output]))).
option_type(conclusive, boolean).
option_type(strict, boolean).
option_type(verbose, boolean).
option_type(search_path, search_path).
option_type(load, nonvar).
option_type(setup, nonvar).
option_type(extend, text).
option_type(update, text).
option_type(mutants, text).
option_type(samples, text).

conflict(check, Other) :-
    member(Other, [against, since, entry, output, lcov, paths, extend]).
conflict(Older, Other) :-
    member(Older, [against, since]),
    member(Other, [output, lcov, paths]).
conflict(against, since).
conflict(extend, paths).
conflict(Task, Other) :-
    member(Task, [update, mutants]),
    member(Other, [check, against, since, output]).
conflict(update, mutants).

%!  check_options(+Options) is det.

check_options(Options) :-
    must_be(list, Options),
    forall(member(Option, Options), check_option(Option)).

check_option(Option) :-
    must_be(nonvar, Option),
    (   compound(Option),
        compound_name_arguments(Option, Name, [Value]),
        option_type(Name, Type)
    ->  check_value(Type, Value)
    ;   domain_error(concolic_option, Option)
    ).

check_value(seconds, Value) =>
    must_be(number, Value),
    (   Value > 0
    ->  true
    ;   domain_error(positive_number, Value)
    ).
check_value(search_path, Value) =>
    must_be(ground, Value),
    (   Value = (Alias = Folder)
    ->  must_be(atom, Alias),
        must_be(text, Folder)
    ;   domain_error(search_path, Value)
    ).
check_value(Type, Value) =>
    must_be(Type, Value).

%!  check_conflicts(+Options) is det.
%
%   @error concolic(conflict(Option, Option)), concolic(needs(Option, Other))

check_conflicts(Options) :-
    (   conflict(A, B), given(A, Options), given(B, Options)
    ->  throw(error(concolic(conflict(A, B)), _))
    ;   member(Name, [compare, conclusive]),
        given(Name, Options), \+ given(against, Options), \+ given(since, Options)
    ->  throw(error(concolic(needs(Name, against)), _))
    ;   option_values(compare, Options, [[]|_])
    ->  domain_error(non_empty_list, [])
    ;   true
    ).

given(Name, Options) :-
    option_values(Name, Options, [Value|_]),
    Value \== false.

%!  option_values(+Name, +Options, -Values) is det.
%
%   The values of an option that may be repeated.

option_values(Name, Options, Values) :-
    Option =.. [Name, Value],
    findall(Value, member(Option, Options), Values).
