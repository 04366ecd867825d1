:- module(selective_variables,
          [ occurs_in/2,                % @Term, @Var
            other_variables/3,          % @Term, @Known, -Others
            untouched/2,                % @Vars, @Term
            linked/4                    % @Term, +Constraints, -Linked, -Others
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [append/3]).

/** <module> Which variables terms have in common */

%!  occurs_in(@Term, @Var) is semidet.

occurs_in(Term, Var) :-
    var(Var),
    other_variables(Var, Term, []).

%!  other_variables(@Term, @Known, -Others) is det.
%
%   Others are the variables of Term that are not in Known.

other_variables(Term, Known, Others) :-
    term_variables(Known, Vars),
    term_variables(Vars-Term, All),
    append(Vars, Rest, All),
    Others = Rest.

%!  untouched(@Vars, @Term) is semidet.
%
%   Vars is a list of distinct variables, none of which is in Term.

untouched(Vars, Term) :-
    other_variables(Vars, Term, Others),
    Others == Vars.

%!  linked(@Term, +Constraints, -Linked, -Others) is det.
%
%   Linked are the Constraints that a chain of shared variables ties to Term.

linked(Term, Constraints, Linked, Others) :-
    term_variables(Term, Vars),
    partition(untouched(Vars), Constraints, Rest, Touching),
    (   Touching == []
    ->  Linked = [],
        Others = Rest
    ;   append(Touching, Later, Linked),
        linked(Touching, Rest, Later, Others)
    ).
