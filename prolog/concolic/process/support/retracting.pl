% Run Goal once, and have abolish/1,2 only empty a dynamic predicate, which can be undone.
retracting(Goal) :-
    setup_call_cleanup(forall(abolition(Head, Wrapped, Body), wrap_predicate(system:Head, tests, Wrapped, Body)),
                       once(Goal),
                       forall(between(1, 2, Arity), unwrap_predicate(system:abolish/Arity, tests))).

abolition(Head, Wrapped, ( prolog_current_frame(Frame),
                           prolog_frame_attribute(Frame, context_module, Caller),
                           strip_module(Caller:Spec, Outer, Named/Arity),
                           strip_module(Outer:Named, Module, Name),
                           atom(Name), integer(Arity), current_predicate(Module:Name/Arity),
                           functor(Fact, Name, Arity),
                           predicate_property(Module:Fact, dynamic)
                         ->  retractall(Module:Fact)
                         ;   Wrapped
                         )) :-
    ( Head = abolish(Spec) ; Head = abolish(Named, Arity), Spec = Named/Arity ).
