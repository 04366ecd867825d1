% Meta-predicates, a lambda, sorting and floats.

%!  summary(+Scores:list(between(0, 100)), -Summary) is det.

summary([], no_scores).
summary([First|Rest], summary(Verdict, Failed)) :-
    Scores = [First|Rest],
    include([Score]>>(Score < 50), Scores, Low),
    msort(Low, Failed),
    foldl(plus, Scores, 0, Total),
    length(Scores, Count),
    Mean is Total / Count,
    verdict(Scores, Mean, Verdict).

verdict(Scores, _, perfect) :-
    forall(member(Score, Scores), Score =:= 100),
    !.
verdict(_, Mean, distinction) :-
    Mean >= 84.5,
    !.
verdict(_, Mean, pass) :-
    Mean >= 50,
    !.
verdict(_, _, fail).
