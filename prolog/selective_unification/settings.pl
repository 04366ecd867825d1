:- module(selective_settings,
          [ given/3,                    % +Name, +Options, -Value
            is_on/2,                    % +Name, +Options
            has_limits/1,               % +Options
            occurs_check/1,             % +Options
            max_steps/2,                % +Options, -Steps
            signature_numbers/2,        % +Options, -Numbers
            named_numbers/3             % +Terms, +Options, -Numbers
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [member/2]).
:- use_module(library(occurs), [sub_term/2]).

/** <module> What the options ask for

The core has checked them by the time that they get here.
*/

%!  given(+Name, +Options, -Value) is semidet.
%
%   Unlike option/2, this takes the first option of that name, however each is written.

given(Name, Options, Value) :-
    once(( member(Option, Options),
           ( Option = (Name = First) ; compound_name_arguments(Option, Name, [First]) )
         )),
    Value = First.

%!  is_on(+Name, +Options) is semidet.

is_on(Name, Options) :-
    given(Name, Options, true).

%!  has_limits(+Options) is semidet.
%
%   Some substitutions are not allowed.

has_limits(Options) :-
    once(( is_on(linear, Options) ; given(signature, Options, _) ; given(max_depth, Options, _) )).

%!  occurs_check(+Options) is semidet.

occurs_check(Options) :-
    (   given(occurs_check, Options, Check)
    ->  Check == true
    ;   \+ current_prolog_flag(occurs_check, false)
    ).

%!  max_steps(+Options, -Steps) is det.
%
%   The default is that of src/problem.rs.

max_steps(Options, Steps) :-
    (   given(max_steps, Options, Given)
    ->  Steps is min(Given, 0x7fffffffffffffff)
    ;   Steps = 100 000 000
    ).

%!  signature_numbers(+Options, -Numbers) is semidet.
%
%   Numbers are the rational numbers of a closed signature.

signature_numbers(Options, Numbers) :-
    given(signature, Options, Symbols),
    findall(Number,
            ( member(Symbol, Symbols), member(Symbol, [Number, Number/0]), rational(Number) ),
            Numbers).

%!  named_numbers(+Terms, +Options, -Numbers) is det.
%
%   Numbers is an ordered set of rationals. Terms, the types and the signature
%   treat any two integers alike that have none of them in between or at either end.

named_numbers(Terms, Options, Numbers) :-
    findall(Value,
            ( member(Name, [types, type_definitions, signature]), given(Name, Options, Value) ),
            Values),
    findall(Number,
            ( sub_term(Found, Terms-Values-[-1, 0, 1]),  % the bounds of `nonneg` and its kin
              number(Found),
              catch(Exact is rationalize(Found), error(evaluation_error(_), _), fail),
              member(Near, [Exact, floor(Exact), ceiling(Exact)]),
              Number is Near
            ),
            All),
    sort(All, Numbers).
