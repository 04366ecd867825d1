:- module(concolic_scores,
          [ score_text/2,               % +Score, -Text
            survivor_text/2,            % +Survivor, -Text
            score_json/2                % +Score, -Json
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module('../common/literal', [shown/2]).
:- use_module(wording, [plural/3, predicate_text/2]).

/** <module> The score of mutation_score.pl in the reports
*/

%!  score_text(+Score, -Text) is semidet.
%
%   Fails if the program has no clause to mutate.

score_text(Score, Text) :-
    _{total:Total, caught:Caught, untried:Untried} :< Score,
    Total + Untried > 0,
    (   Total =:= 0
    ->  Text = "No mutant was tried."
    ;   Percent is 100 * Caught // Total,
        plural(Total, mutant, Mutants),
        (   Untried =:= 0
        ->  Rest = ""
        ;   plural(Untried, clause, Clauses),
            format(string(Rest), " None was tried in ~s.", [Clauses])
        ),
        format(string(Text), "The tests kill ~D of the ~s tried (~d%).~s", [Caught, Mutants, Percent, Rest])
    ).

%!  survivor_text(+Survivor, -Text) is det.

survivor_text(Survivor, Text) :-
    (   get_dict(goal, Survivor, none)
    ->  Text = Survivor.change
    ;   shown(Survivor.goal, Goal),
        format(string(Text), "~s; killed by ~s", [Survivor.change, Goal])
    ).

%!  score_json(+Score, -Json) is det.

score_json(Score, json([ total = Score.total, caught = Score.caught, untried_clauses = Score.untried,
                         survivors = Survivors ])) :-
    maplist(survivor_json, Score.survivors, Survivors).

survivor_json(Survivor, json([file = Path, line = Line, predicate = Name, change = Change, goal = Goal])) :-
    _{file:File, line:Line, predicate:PI, change:Change, goal:Killer} :< Survivor,
    atom_string(File, Path),
    predicate_text(PI, Name),
    ( Killer == none -> Goal = @(null) ; shown(Killer, Goal) ).
