:- module(concolic_worth,
          [ worthy_cases/3,             % +Program, +Cases0, -Cases
            may_witness/1               % +Case
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_memberchk/2]).
:- use_module('../exec/status').
:- use_module('../exec/trace/translate', [site_clause/2]).
:- use_module('../input/calls', [entry_predicate/2, has_steps/1]).
:- use_module('../input/shapes', [oddities/3]).
:- use_module('../input/variants', [speculative/1]).
:- use_module('../program/program', [reachable/3, targets/3]).

/** <module> What a case is worth as a test

The search keeps all that may lead somewhere. A reader wants less:

  - A sequence of calls tests its last call. What only the earlier ones run is
    left to tests of their own.
  - That a goal fails, throws or loops is no news if nobody has said that the
    predicate works in that mode.
  - A term that the program knows nothing of is harder to read than one of its own.
*/

oddity_size(4).                         % about that of a small term of the program's

%!  worthy_cases(+Program, +Cases0, -Cases) is det.
%
%   Cases have only the features that are reasons for a test.

worthy_cases(Program, Cases0, Cases) :-
    findall(Label, ( member(Case, Cases0), reads_text(Case), Label = Case.entry.label ), Readers),
    exclude(needless_refusal(Readers), Cases0, Wanted),
    findall(PI, ( member(Case, Wanted), has_steps(Case.entry), entry_predicate(Case.entry, PI) ), PIs),
    sort(PIs, Sequenced),
    maplist(own_targets(Program), Sequenced, Targets),
    maplist(worthy(Targets), Wanted, Cases).

reads_text(Case) :-
    memberchk(setup(standard_input(_), _, _), Case.entry.setup).

% Another variant gives the entry the input that this one was refused.
needless_refusal(Readers, Case) :-
    Case.ending == refused(standard_input),
    memberchk(Case.entry.label, Readers).

own_targets(Program, PI, PI-Targets) :-
    reachable(Program, [PI], Reached),
    targets(Program, Reached, Targets).

worthy(Targets, Case0, Case) :-
    Entry = Case0.entry,
    (   has_steps(Entry)
    ->  entry_predicate(Entry, PI),
        memberchk(PI-Own, Targets),
        include(of_last_call(Own), Case0.features, Features0)
    ;   Features0 = Case0.features
    ),
    (   in_vain(Case0)
    ->  exclude(mishap, Features0, Features)
    ;   Features = Features0
    ),
    oddities(Entry, Case0.input, Count),
    oddity_size(Each),
    Size is Case0.size + Count * Each,
    grade(Case0, Grade),
    Case = Case0.put(_{features:Features, size:Size, grade:Grade}).

in_vain(Case) :-
    Case.answers =:= 0,
    once(( speculative(Case.entry) ; meant_as_input(Case) )).

% An argument that is put in order before it is bound was meant as an input.
meant_as_input(Case) :-
    memberchk(ordered_unbound, Case.notes),
    get_dict(guessed, Case.entry, true).

%!  may_witness(+Case) is semidet.
%
%   To notice a sabotage is reason enough for a test of Case.

may_witness(Case) :-
    as_good_as(Case.grade, ill_formed),
    Case.effort < 2,
    Case.bound \== time,
    \+ memberchk(volatile, Case.notes),
    \+ in_vain(Case),
    \+ meant_as_input(Case).

of_last_call(Own, Note) :-
    (   note_clause(Note, Id)
    ->  ord_memberchk(entered(Id), Own)
    ;   true
    ).

note_clause(entered(Id), Id).
note_clause(exited(Id), Id).
note_clause(branch(Site), Id) :- site_clause(Site, Id).
note_clause(case(Site-_), Id) :- Site > 0, site_clause(Site, Id).

mishap(outcome(_, fails)).
mishap(raises(_, _)).
mishap(loops(_, _)).
mishap(case(_)).

grade(Case, Grade) :-
    (   meant_as_input(Case),
        as_good_as(Case.grade, ill_formed)
    ->  Grade = ill_formed
    ;   Grade = Case.grade
    ).
