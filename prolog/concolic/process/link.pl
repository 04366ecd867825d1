:- module(concolic_link,
          [ send_term/2,                % +Link, +Term
            receive_term/2,             % +Link, -Term
            examine/1,                  % @Term
            own_link/1,                 % -Link
            set_own_link/1,             % +Link
            running_time/1,             % -Seconds
            interrupted/0,
            set_interrupted/1           % +Bool
          ]).
:- set_module(base(system)).
:- use_module('../common/portable').
:- use_module(foreign).

/** <module> What both ends of a link use
*/

%!  send_term(+Link, +Term) is semidet.
%!  receive_term(+Link, -Term) is semidet.
%
%   Fail if the other end is gone.

send_term(Link, Term) :-
    (   catch(message(Term, Bytes), error(permission_error(_, _, _), _), fail)
    ->  true
    ;   without_handles(Term, Plain),
        message(Plain, Bytes)
    ),
    link_send(Link, Bytes).

receive_term(Link, Term) :-
    link_receive(Link, Bytes),
    deserialized(Bytes, Factors),
    unfactorized(Factors, Received),
    Term = Received.

% The reader walks a term with dicts as if nothing were shared.
message(Term, Bytes) :-
    factorized(Term, Factors),
    serialized(Factors, Bytes).

%!  examine(@Term) is det.
%
%   Crash now if sending Term would crash either end later. A built-in may make a damaged
%   term, as keysort/2 does of its error for some lists, and the report then names that run.

examine(Term) :-
    (   term_attvars(Term, []),         % Their attributes may hold a cycle.
        catch(message(Term, Bytes), error(_, _), fail)
    ->  deserialized(Bytes, _)
    ;   true
    ).

%!  own_link(-Link) is semidet.
%!  set_own_link(+Link) is det.
%
%   This process serves the driver over Link.

own_link(Link) :-
    nb_current('$concolic_link', Link).

set_own_link(Link) :-
    nb_setval('$concolic_link', Link).

%!  running_time(-Seconds) is det.
%
%   What this worker has spent in runs of the program, as status_used/2 counts it.

running_time(Seconds) :-
    own_link(Link),
    status_used(Link, Seconds).

%!  interrupted is semidet.
%!  set_interrupted(+Bool) is det.
%
%   The user has asked the driver to stop. It tells those that serve it.

interrupted :-
    (   own_link(Link)
    ->  status_interrupted(Link)
    ;   nb_current('$concolic_interrupted', true)
    ).

set_interrupted(Bool) :-
    nb_setval('$concolic_interrupted', Bool).
