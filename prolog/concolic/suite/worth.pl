:- module(concolic_worth,
          [ worthy_results/3,           % +Program, +Results0, -Results
            may_kill/1                  % +Result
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
:- use_module('../input/worlds', [entry_world/3]).
:- use_module('../program/program', [reachable/3, coverage_goals/3]).

/** <module> What a result is worth as a test

The search keeps all that may lead somewhere. A reader wants less:

  - A sequence of calls tests its last call. What only the earlier ones run is
    left to tests of their own.
  - That a goal fails, throws or loops is no news if nobody has said that the
    predicate works in that mode.
  - A term that the program knows nothing of is harder to read than one of its own.
*/

oddity_size(4).                         % about that of a small term of the program's

%!  worthy_results(+Program, +Results0, -Results) is det.
%
%   Results have only the goals that are reasons for a test.

worthy_results(Program, Results0, Results) :-
    findall(Label, ( member(Result, Results0), reads_text(Result), Label = Result.entry.label ), Readers),
    findall(Label, ( member(Result, Results0), uses_folder(Result), Label = Result.entry.label ), Filers),
    exclude(needless_refusal(Readers, Filers), Results0, Wanted),
    findall(PI, ( member(Result, Wanted), has_steps(Result.entry), entry_predicate(Result.entry, PI) ), PIs),
    sort(PIs, Sequenced),
    maplist(own_goals(Program), Sequenced, Goals),
    maplist(worthy(Goals), Wanted, Results).

reads_text(Result) :-
    memberchk(setup(standard_input(_), _, _), Result.entry.setup).

uses_folder(Result) :-
    Result.count > 0,
    entry_world(Result.entry, _, Needs),
    memberchk(folder, Needs).

% Another variant gives the entry the input or the folder that this one was refused.
needless_refusal(Readers, Filers, Result) :-
    get_dict(ending, Result, refused(What)),
    (   What == standard_input
    ->  memberchk(Result.entry.label, Readers)
    ;   memberchk(What, [open/_, tell/1, append/1, delete_file/1, rename_file/2, make_directory/1]),
        memberchk(Result.entry.label, Filers)
    ).

own_goals(Program, PI, PI-Goals) :-
    reachable(Program, [PI], Reached),
    coverage_goals(Program, Reached, Goals).

worthy(Reachable, Result0, Result) :-
    Entry = Result0.entry,
    (   has_steps(Entry)
    ->  entry_predicate(Entry, PI),
        memberchk(PI-Own, Reachable),
        include(of_last_call(Own), Result0.goals, Goals0)
    ;   Goals0 = Result0.goals
    ),
    (   in_vain(Result0)
    ->  exclude(mishap, Goals0, Goals)
    ;   Goals = Goals0
    ),
    oddities(Entry, Result0.input, Count),
    oddity_size(Each),
    Size is Result0.size + Count * Each,
    status(Result0, Status),
    Result = Result0.put(_{goals:Goals, size:Size, status:Status}).

in_vain(Result) :-
    Result.count =:= 0,
    once(( speculative(Result.entry) ; meant_as_input(Result) )).

% An argument that is put in order before it is bound was meant as an input.
meant_as_input(Result) :-
    memberchk(ordered_unbound, Result.notes),
    get_dict(guessed, Result.entry, true).

%!  may_kill(+Result) is semidet.
%
%   To kill a mutant is reason enough for a test of Result.

may_kill(Result) :-
    as_good_as(Result.status, ill_formed),
    Result.effort < 2,
    Result.bound \== time,
    \+ memberchk(volatile, Result.notes),
    \+ in_vain(Result),
    \+ meant_as_input(Result).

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

status(Result, Status) :-
    (   meant_as_input(Result),
        as_good_as(Result.status, ill_formed)
    ->  Status = ill_formed
    ;   Status = Result.status
    ).
