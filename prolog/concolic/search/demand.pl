:- module(concolic_demand,
          [ asks/2,                     % +Result, -What
            in_a_world/3                % +Context, +Asking, -Passed
          ]).
:- set_module(base(system)).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../input/worlds', [entry_world/3, world_variant/3]).

/** <module> When an entry is also searched in a world

Most entries need none, so that search starts only when a plain run has asked for a fact or a file,
or has been refused something. The walking stage can start it too.
*/

%!  asks(+Result, -What) is semidet.
%
%   What is `fact` or `other`. A run without inputs records nothing, and so counts as asking.

asks(Result, What) :-
    (   memberchk(asked(fact), Result.notes)
    ->  What = fact
    ;   once(( memberchk(asked(_), Result.notes) ; Result.status == refused ; Result.input == [] )),
        What = other
    ).

%!  in_a_world(+Context, +Asking, -Passed) is det.
%
%   Asking has What-Input for runs of the context's entry, the latest first. Passed is as in stages.pl,
%   with an empty world for each that one could help.

in_a_world(Context, Asking, Passed) :-
    (   Asking \== [], world_variant(Context.entries, Context.entry, Variant)
    ->  entry_world(Variant, _, Needs),
        Id = Variant.search,
        reverse(Asking, InOrder),
        findall(Id-Input,
                ( member(What-Arguments, InOrder), What-Needs \== other-[], append(Arguments, [[]], Input) ),
                Passed)
    ;   Passed = []
    ).
