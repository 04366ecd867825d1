% Take Steps, each once and with its output discarded, and then run Goal once.
% Undo what all of them do to the database.
given(Steps, Goal) :-
    snapshot(( with_output_to(string(_), redirected(each_once(Steps))),
               Goal
             )).

each_once([]).
each_once([Step|Steps]) :-
    once(Step),
    each_once(Steps).
