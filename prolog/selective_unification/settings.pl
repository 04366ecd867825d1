:- module(selective_settings,
          [ options_settings/2,         % +Options, -Settings
            allows_constraints/1,       % +Settings
            wants_minimal/1,            % +Settings
            with_minimal/2,             % +Settings0, -Settings
            has_limits/1,               % +Settings
            occurs_check/1,             % +Settings
            must_be_auto/1,             % +Settings
            max_steps/2,                % +Settings, -Steps
            signature_numbers/2         % +Settings, -Numbers
          ]).
:- set_module(base(system)).
:- autoload(library(apply), [maplist/3]).
:- autoload(library(error), [domain_error/2, instantiation_error/1, must_be/2, type_error/2]).
:- autoload(library(lists), [member/2]).

/** <module> Checking the options, and putting them in order */

%!  options_settings(+Options, -Settings) is det.
%
%   Settings is what src/ffi/settings.rs reads. As in library(option), the first
%   of two options with one name counts, and unknown options are ignored.

options_settings(Options, Settings) :-
    (   is_list(Options)
    ->  true
    ;   must_be(list, Options)
    ),
    Settings = settings(_, _, _, _, _, _, _, _),
    add_options(Options, Settings).

add_options([], _).
add_options([Option|Options], Settings) :-
    option_name_value(Option, Name, Value),
    (   setting(Name, Value, Index, Setting),
        arg(Index, Settings, Slot),
        var(Slot)
    ->  Slot = Setting
    ;   true
    ),
    add_options(Options, Settings).

option_name_value(Option, Name, Value) :-
    (   var(Option)
    ->  instantiation_error(Option)
    ;   Option = (Name = Value),
        atom(Name)
    ->  true
    ;   compound(Option),
        compound_name_arguments(Option, Name, [Value])
    ->  true
    ;   domain_error(option, Option)
    ).

setting(occurs_check, Boolean, 1, Bit) :-
    boolean_bit(Boolean, Bit).
setting(algorithm, Algorithm, 2, Number) :-
    must_be(atom, Algorithm),
    (   algorithm_number(Algorithm, Number)
    ->  true
    ;   domain_error(oneof([auto, naive, basic, extended, linear]), Algorithm)
    ).
setting(linear, Boolean, 3, Bit) :-
    boolean_bit(Boolean, Bit).
setting(signature, Symbols, 4, Indicators) :-
    must_be(list, Symbols),
    maplist(symbol_indicator, Symbols, Indicators).
setting(max_depth, Depth, 5, Count) :-
    count(Depth, Count).
setting(max_steps, Steps, 6, Count) :-
    count(Steps, Count).
setting(minimal, Boolean, 7, Bit) :-
    boolean_bit(Boolean, Bit).
setting(constraints, Boolean, 8, Bit) :-
    boolean_bit(Boolean, Bit).

boolean_bit(Boolean, Bit) :-
    (   Boolean == true
    ->  Bit = 1
    ;   Boolean == false
    ->  Bit = 0
    ;   must_be(boolean, Boolean)
    ).

algorithm_number(auto, 0).
algorithm_number(naive, 1).
algorithm_number(basic, 2).
algorithm_number(extended, 3).
algorithm_number(linear, 4).

count(Given, Count) :-
    must_be(nonneg, Given),
    Count is min(Given, 0x7fffffffffffffff).

symbol_indicator(Symbol, Indicator) :-
    (   var(Symbol)
    ->  instantiation_error(Symbol)
    ;   constant(Symbol)
    ->  Indicator = Symbol/0
    ;   Symbol = Name/Arity,
        integer(Arity),
        (   Arity =:= 0
        ->  constant(Name)
        ;   Arity > 0,
            blob(Name, _)
        )
    ->  Indicator = Symbol
    ;   Symbol = Name/Arity,
        ( var(Name) ; var(Arity) )
    ->  instantiation_error(Symbol)
    ;   type_error(symbol, Symbol)
    ).

constant(Term) :-
    (   compound(Term)
    ->  compound_name_arity(Term, _, 0)
    ;   atomic(Term)
    ).

%!  allows_constraints(+Settings) is semidet.
%!  wants_minimal(+Settings) is semidet.
%!  with_minimal(+Settings0, -Settings) is det.

allows_constraints(settings(_, _, _, _, _, _, _, Bit)) :-
    Bit == 1.

wants_minimal(settings(_, _, _, _, _, _, Bit, _)) :-
    Bit == 1.

with_minimal(settings(A, B, C, D, E, F, _, H), settings(A, B, C, D, E, F, 1, H)).

%!  has_limits(+Settings) is semidet.
%
%   Some substitutions are not allowed.

has_limits(settings(_, _, Linear, Signature, Depth, _, _, _)) :-
    once(( Linear == 1 ; nonvar(Signature) ; nonvar(Depth) )).

%!  occurs_check(+Settings) is semidet.

occurs_check(Settings) :-
    arg(1, Settings, Bit),
    (   var(Bit)
    ->  \+ current_prolog_flag(occurs_check, false)
    ;   Bit == 1
    ).

%!  must_be_auto(+Settings) is det.
%
%   @error domain_error(oneof([auto]), Algorithm) for an algorithm of the paper.

must_be_auto(Settings) :-
    arg(2, Settings, Number),
    (   nonvar(Number),
        algorithm_number(Algorithm, Number),
        Algorithm \== auto
    ->  domain_error(oneof([auto]), Algorithm)
    ;   true
    ).

%!  max_steps(+Settings, -Steps) is det.
%
%   The default is that of src/problem.rs.

max_steps(Settings, Steps) :-
    arg(6, Settings, Given),
    (   var(Given)
    ->  Steps = 100 000 000
    ;   Steps = Given
    ).

%!  signature_numbers(+Settings, -Numbers) is semidet.
%
%   Numbers are the rational numbers of a closed signature.

signature_numbers(Settings, Numbers) :-
    arg(4, Settings, Indicators),
    nonvar(Indicators),
    findall(Number, ( member(Number/0, Indicators), rational(Number) ), Numbers).
