:- module(selective_samples,
          [ is_refuted_by_samples/1     % +Problem
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [convlist/3, maplist/2, maplist/3, maplist/4]).
:- use_module(library(clpfd), [(in)/2, op(_, _, _)]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [limit/2]).
:- use_module('../selective_unification', []).
:- use_module(settings, [named_numbers/3]).

/** <module> A proof for heads whose variables have integer domains

A few integers can stand for all. The numbers that a problem names leave gaps, and
swapping two integers of one gap turns a solution into a solution. So if there is
any, there is one in which each positive matches with _samples_: the named numbers,
and the first few of each gap. It also excludes each negative at every sample.

Those are problems without constraints, and the core can tell that none has a
solution. That does not depend on which variables must be ground.
*/

most_instances(2000).                   % Of the positives together, and of each negative.
steps_per_instance(100 000).

%!  is_refuted_by_samples(+Problem) is semidet.
%
%   Problem has no solution. Its atom must have no constraint on an output.

is_refuted_by_samples(problem(Atom, Ground, _, Pos, Neg, Options)) :-
    maplist(ranged, Pos, Terms, Domains),
    term_variables(Domains, Vars),
    length(Vars, Count),
    named_numbers(Atom-Pos-Neg, Options, Named),
    findall(Sample, sample(Named, Count, Sample), All),
    sort(All, Samples),
    instances(Terms, maplist(sampled(Samples), Domains), Choices),
    findall(Term, ( member(Head, Neg), excluded(Samples, Head, Term) ), Excluded),
    steps_per_instance(Steps),
    \+ ( member(Choice, Choices),
         catch(selective_core:selective_unify(Atom, Choice, Excluded, Ground, _,
                                              [max_steps(Steps)|Options]),
               error(resource_error(max_steps), _),
               true)
       ).

sample(Named, Count, Sample) :-
    member(Number, Named),
    integer(Number),
    Low is Number - Count - 1,
    High is Number + Count + 1,
    between(Low, High, Sample).

% The integer variables of a head, with their domains. To forget its other literals only
% makes a positive easier to match.
ranged(Head, Term, Domains) :-
    copy_term(Head, head(Term, Literals)),
    convlist(domain, Literals, Domains).

domain(type(integer, X), X in inf..sup).
domain(fd(X in Domain), X in Domain).

excluded(Samples, Head, Instance) :-
    ranged(Head, Term, Domains),
    Head = head(_, Literals),
    maplist(domain, Literals, _),
    instances(Term, sampled(Samples, Domains), Instances),
    member(Instance, Instances).

sampled(Samples, Domains) :-
    maplist(call, Domains),
    term_variables(Domains, Vars),
    maplist(one_of(Samples), Vars).

one_of(Samples, X) :-
    member(X, Samples).

% Fails if there are too many.
instances(Template, Goal, Instances) :-
    most_instances(Most),
    findall(Template, limit(Most, Goal), Instances),
    \+ length(Instances, Most).
