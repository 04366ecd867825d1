:- module(concolic_asking,
          [ ask_for_fact/3,             % +Site, +Name, +S
            given_file/5,               % +Site, +Name, +SName, -Text, -SText
            given_reply/6               % +Site, +In, +Kind, -Offset, -Value, -SValue
          ]).
:- set_module(base(system)).
:- use_module(symbolic).
:- use_module(trace).

/** <module> What a traced run asks of its world

The world of an input is a list of steps: see input/worlds.pl. Its symbolic copy has an open tail,
which the trace keeps as the mark more_steps(Tail). A call of `parcel(Id, Value)` that has run out
of facts records the decision that this tail is not `[parcel(Id, Value)|_]`. To flip that is to make
the fact that the program asked for. So it is with a file that is not there, and with the
end of the replies on standard input.

A run without a world only notes asked(What), and that starts the search of one with a world.
*/

%!  ask_for_fact(+Site, +Name, +S) is failure.
%
%   The symbolic goal S has no more facts. Name is that of the steps that would bring one.

ask_for_fact(Site, Name, S) :-
    note(asked(fact)),
    callable(S),
    S =.. [_|Arguments],
    Step =.. [Name|Arguments],
    ask_for(Site, Step).

ask_for(Site, Step) :-
    marked(more_steps(Tail)),
    unify(Site, [], [_|_], Tail, [Step|_]).

%!  given_file(+Site, +Name, +SName, -Text, -SText) is semidet.
%
%   The file Name is one of the world's, and still has its Text. If there is no such file at all,
%   an empty one is asked for, as any other text might be a syntax error that hides the next decision.

given_file(Site, Name, SName, Text, SText) :-
    (   catch(exists_file(Name), error(_, _), fail)
    ->  marked(files(Files)),
        file_of(Files, Name, file(Own, Text), file(SOwn, SText)),
        ignore(( Own == Name, unify(Site, Name, Own, SName, SOwn) ))
    ;   working_directory(Folder, Folder),
        ( atom_concat(Folder, Base, Name) -> Local-SLocal = Base-Base ; Local-SLocal = Name-SName ),
        note(asked(file(Local))),
        marked(files(_)),
        ask_for(Site, file(SLocal, ""))
    ).

file_of([file(Own, Text)-S|Files], Name, File, SFile) :-
    (   same_file(Own, Name),
        setup_call_cleanup(open(Own, read, In, [encoding(utf8)]), read_string(In, _, Now), close(In)),
        Now == Text
    ->  File-SFile = file(Own, Text)-S
    ;   file_of(Files, Name, File, SFile)
    ).

%!  given_reply(+Site, +In, +Kind, -Offset, -Value, -SValue) is semidet.
%
%   The stream In has the replies of the world, and has come to Offset in one of Kind. If none is
%   left, one more is asked for.

given_reply(Site, In, Kind, Offset, Value, SValue) :-
    marked(replies(Stream, Replies)),
    ( In == user_input ; In == current_input ; In == Stream ),
    !,
    character_count(Stream, Count),
    ( Kind == term -> Position is Count + 1 ; Position = Count ),   % The last one leaves its newline.
    (   reply_at(Replies, Position, Offset, Reply, SReply)
    ->  Reply-SReply = reply(Kind, Value)-reply(_, SValue)
    ;   Step =.. [Kind, _],
        ask_for(Site, Step)
    ).

reply_at([sized(Length, First, SFirst)|Replies], Position, Offset, Reply, SReply) :-
    (   Position < Length
    ->  Offset-Reply-SReply = Position-First-SFirst
    ;   Later is Position - Length,
        reply_at(Replies, Later, Offset, Reply, SReply)
    ).
