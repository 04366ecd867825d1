:- module(concolic_samples_stage,
          [ samples_stage/5             % +Context, +Work, +State0, -State, -Found
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/4]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../exec/evaluate', [evaluate/6]).
:- use_module('../input/calls', [input_modes/2]).
:- use_module('../input/samples', [typical_inputs/2]).
:- use_module('../input/types', [fits_mode/2]).
:- use_module('../input/worlds').
:- use_module('../solve/lexers', [with_text/4]).
:- use_module(found, [try_inputs/4]).
:- use_module(parameters, [parameter/2]).

/** <module> Try the user's example files

The context has the `samples`, each Name-Text. If a typical call of the entry asks for a file, each
sample is tried as that file. Or else it is tried as each input that is a text or a stream.
*/

%!  samples_stage(+Context, +Work, +State0, -State, -Found) is det.

samples_stage(Context0, _, _, done, Found) :-
    parameter(sample_steps, Steps),
    parameter(sample_patience, Patience),
    Context1 = Context0.put(native_steps, Steps),
    ( Context1.task == tests -> Context = Context1.put(patience, Patience) ; Context = Context1 ),
    (   reads_file(Context, Reader, Template)
    ->  try_inputs(Context.put(entry, Reader), Input, as_file(Context.samples, Template, Input), Own)
    ;   Reader = Context.entry,
        try_inputs(Context, Input, as_text(Context.samples, Reader, Input), Own)
    ),
    parameter(most_steps, Most),
    findall(Id-Seed,
            ( member(Result, Own.results), Result.steps =< Most, Id = Reader.search, Seed = Result.input ),
            Passed),
    Found = Own.put(_{to_trace:[], passed:Passed}).

% Template is Name-Text-Input. Where the file is named by an argument, it keeps the sample's name.
reads_file(Context, Reader, Name-Text-Input) :-
    Entry = Context.entry,
    ( entry_world(Entry, _, _) -> Reader = Entry ; world_variant(Context.entries, Entry, Reader) ),
    entry_world(Reader, _, Needs),
    memberchk(folder, Needs),
    typical_inputs(Reader, [Typical]),
    input_world(Reader, Typical, Plain, _),
    Context.samples = [Example-_|_],
    (   nth1(Position, Plain, _, Others),
        nth1(Position, Named, Example, Others),
        asked_file(Context, Reader, Named, Example)
    ->  nth1(Position, Arguments, Name, Others),
        File = Name
    ;   asked_file(Context, Reader, Plain, File),
        Arguments = Plain
    ),
    append(Arguments, [[file(File, Text)]], Input).

asked_file(Context, Reader, Arguments, Name) :-
    append(Arguments, [[]], Input),
    input_modes(Reader, Modes),
    maplist(fits_mode, Modes, Input),
    evaluate(Context, Reader, Input, 0, record(none), Result),
    memberchk(asked(file(Name)), Result.notes).

as_file(Samples, Sample-Input, Input) :-
    member(Sample, Samples).

as_text(Samples, Entry, Input) :-
    typical_inputs(Entry, [Typical]),
    pairs_values(Samples, Strings),
    with_text(Entry, Typical, Strings, Input).
