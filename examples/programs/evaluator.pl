% Type tests, catch and throw.

%!  evaluate(+Expression, +Bindings:list(pair), -Result) is det.

evaluate(Expression, Bindings, Result) :-
    catch(( value(Expression, Bindings, Value),
            Result = ok(Value)
          ),
          problem(Why),
          Result = error(Why)).

value(N, _, N) :-
    integer(N),
    !.
value(Name, Bindings, Value) :-
    atom(Name),
    !,
    (   memberchk(Name-Found, Bindings)
    ->  value(Found, [], Value)
    ;   throw(problem(unbound(Name)))
    ).
value(A - B, Bindings, Value) :-
    !,
    value(A, Bindings, X),
    value(B, Bindings, Y),
    Value is X - Y.
value(A / B, Bindings, Value) :-
    !,
    value(A, Bindings, X),
    value(B, Bindings, Y),
    (   Y =:= 0
    ->  throw(problem(division_by_zero))
    ;   Value is X // Y
    ).
value(Other, _, _) :-
    throw(problem(unknown(Other))).
