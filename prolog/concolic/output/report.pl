:- module(concolic_report,
          [ print_report/3              % +Report, +Options, +Stream
          ]).
:- set_module(base(system)).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, list_to_set/2, max_list/2, member/2]).
:- use_module(library(option), [option/2, option/3]).
:- use_module('../common/goals', [brief_goal/2]).
:- use_module('../common/literal').
:- use_module('../common/paths').
:- use_module('../process/worker_pool', [had_scratch/2]).
:- use_module(advice).
:- use_module(bugs).
:- use_module(scores).
:- use_module(tallies).
:- use_module(wording).

/** <module> The report for people

It fits a screen: each section shows its first few lines, unless it is verbose.
*/

% How many lines of a section are shown.
room(findings, 6).
room(files, 12).
room(gaps, 5).
room(remarks, 3).
room(uncompared, 20).                   % all kinds
room(names, 8).                         % in a sentence

%!  print_report(+Report, +Options, +Stream) is det.

print_report(Report, Options, Out) :-
    option(verbose(Verbose), Options, false),
    option(folder(Folder), Options),
    View = view{verbose:Verbose, folder:Folder},
    findall(Block, block(Report.task, Report, View, Block), Blocks),
    atomic_list_concat(Blocks, '\n', Text),
    write(Out, Text).

% Each Block is a paragraph.
block(tests, Report, View, Block) :-
    (   section(View, findings, "Bugs", bug_line(Report, View, bug), Block)
    ;   section(View, findings, "Hints", bug_line(Report, View, hint), Block)
    ;   coverage_table(Report, View, Block)
    ;   once(( View.verbose == true ; option(mutants(_), Report.options) )),
        section(View.put(verbose, true), gaps, "Mutants that no test kills", survivor_line(Report, View), Block)
    ;   View.verbose == true,
        (   section(View, gaps, "Not covered", uncovered_line(Report, View), Block)
        ;   section(View, gaps, "Not reachable from the entries", unreachable_line(Report, View), Block)
        )
    ;   View.verbose == false,
        section(View, gaps, "Largest gaps", gap_line(Report, View), Block)
    ;   section(View, remarks, "Inputs that throw", throw_line(Report), Block)
    ;   section(View, remarks, "Blocked", blocked_line(Report), Block)
    ).
block(Task, Report, View, Block) :-
    Task \== tests,
    (   Report.findings == [],
        nothing_found(Report, View, Block)
    ;   shortened(View, findings, Report.findings, Findings, More),
        (   member(Finding, Findings),
            finding_block(Finding, Block)
        ;   More > 0,
            format(string(Block), "There are ~D more. --verbose shows them.~n", [More])
        )
    ;   section(View, gaps, "Changed clauses that no judged input entered",
                unentered_line(Report, View), Block)
    ;   section(View, remarks, "Inputs that could not be judged", skipped_line(Report), Block)
    ).
block(_, Report, View, Block) :-
    (   section(View, uncompared, "Not compared", uncompared_line(Report), Block)
    ;   section(View, remarks, "Inputs that cost a worker", lost_line(Report), Block)
    ;   section(View, remarks, "Held back while loading", held_line(Report, View), Block)
    ;   findall(Line, closing_line(Report, View, Line), Lines),
        lines_text("", Lines, Block)
    ).

section(View, Kind, Title, Generator, Block) :-
    findall(Line, call(Generator, Line), Found),
    list_to_set(Found, All),            % Clauses may share a line.
    All \== [],
    shortened(View, Kind, All, Shown, More),
    (   More > 0
    ->  format(string(Rest), "... and ~D more, which --verbose shows", [More]),
        append(Shown, [Rest], Lines)
    ;   Lines = Shown
    ),
    lines_text("  ", Lines, Text),
    format(string(Block), "~s:~n~s", [Title, Text]).

lines_text(Indent, Lines, Text) :-
    with_output_to(string(Text), forall(member(Line, Lines), format("~s~w~n", [Indent, Line]))).

shortened(View, Kind, All, Shown, More) :-
    room(Kind, Room),
    length(All, Count),
    (   View.verbose == false, Count > Room + 1
    ->  length(Shown, Room),
        append(Shown, _, All),
        More is Count - Room
    ;   Shown = All,
        More = 0
    ).

names_text(View, Names, Text) :-
    shortened(View, names, Names, Shown, More),
    atomic_list_concat(Shown, ', ', Joined),
    (   More > 0
    ->  format(string(Text), "~w and ~D more", [Joined, More])
    ;   atom_string(Joined, Text)
    ).

short_path(View, File, Path) :-
    (   inside(View.folder, File), View.folder \== /
    ->  atom_concat(View.folder, /, Prefix),
        atom_concat(Prefix, Path, File)
    ;   Path = File
    ).


                 /*******************************
                 *           COVERAGE           *
                 *******************************/

coverage_table(Report, View, Block) :-
    (   View.verbose == true, Key-Title = shown-"Predicate"
    ;   Key-Title = file-"File"
    ),
    tallies(Key, Report.coverage, All),
    All \== [],
    shortened(View, files, All, Rows0, More),
    (   More > 0
    ->  append(Rows0, Others, All),
        findall(Clause, ( member(row(_, _, Clauses), Others), member(Clause, Clauses) ), Rest),
        total(Rest, Tally),
        format(string(Name), "~D more files", [More]),
        Summed = [Name-Tally]
    ;   Summed = []
    ),
    findall(Label-Own, ( member(row(Value, Own, _), Rows0), row_name(Key, View, Value, Label) ),
            Named, Summed),
    findall(Line, total_row(Report, Named, Line), Totals),
    append(Named, Totals, Rows),
    maplist(row_cells, Rows, Cells),
    table([[Title, "Entered", "Succeeded", "Branches"]|Cells], Block).

row_name(file, View, File, Name) :-
    short_path(View, File, Name).
row_name(shown, _, PI, Name) :-
    predicate_text(PI, Name).

total_row(Report, Rows, Name-Tally) :-
    (   Report.before == none
    ->  Rows = [_, _|_],
        Name-Coverage = "Total"-Report.coverage
    ;   member(Name-Coverage, ["Before"-Report.before, "After"-Report.coverage])
    ),
    total(Coverage, Tally).

row_cells(Name-tally(A, B, C), [Name|Cells]) :-
    maplist(cell, [A, B, C], Cells).

cell(Covered/Total, Text) :-
    (   Total =:= 0
    ->  Text = "-"
    ;   format(string(Text), "~d/~d", [Covered, Total])
    ).

table(Lines, Text) :-
    findall(Length, ( member([Name|_], Lines), string_length(Name, Length) ), Names),
    findall(Length, ( member([_|Cells], Lines), member(Cell, Cells), string_length(Cell, Length) ),
            Figures),
    max_list(Names, First),
    max_list(Figures, Widest),
    Column is Widest + 2,
    with_output_to(string(Text),
                   forall(member([Name, A, B, C], Lines),
                          format("~w~t~*|~t~s~*+~t~s~*+~t~s~*+~n",
                                 [Name, First, A, Column, B, Column, C, Column]))).

uncovered_line(Report, View, Line) :-
    member(Clause, Report.coverage),
    reachable(Clause),
    gap(Clause, Gap),
    place_text(View, Clause, Place),
    gap_text(Gap, Words),
    format(string(Line), "~s: ~s", [Place, Words]).

survivor_line(Report, View, Line) :-
    member(Survivor, Report.mutants.survivors),
    short_path(View, Survivor.file, Path),
    survivor_text(Survivor, Text),
    format(string(Line), "~w:~d: ~s", [Path, Survivor.line, Text]).

unreachable_line(Report, View, Line) :-
    member(Clause, Report.coverage),
    \+ reachable(Clause),
    place_text(View, Clause, Line).

gap_text(not_entered, "never entered").
gap_text(only_blocked, "entered only by goals that loop or are blocked").
gap_text(not_succeeded, "never succeeded").
gap_text(branch_not_taken, "a branch was never taken").

place_text(View, Clause, Text) :-
    short_path(View, Clause.file, Path),
    predicate_text(Clause.shown, Name),
    format(string(Text), "~w:~d: ~s", [Path, Clause.line, Name]).

% One line for each predicate, those with the most clauses to enter first.
gap_line(Report, View, Line) :-
    tallies(predicate, Report.coverage, Rows),
    findall(Size-Row, ( member(Row, Rows), gap_size(Row, Size) ), Pairs),
    sort(1, @>=, Pairs, Sorted),
    member(_-row(_, tally(Entered/Total, _, _), Clauses), Sorted),
    once(( member(Clause, Clauses), gap(Clause, Gap),
           ( Entered =:= Total ; memberchk(Gap, [not_entered, only_blocked]) )
         )),
    place_text(View, Clause, Place),
    Missed is Total - Entered,
    (   \+ reachable(Clause)
    ->  Words = "no entry reaches it"
    ;   Missed > 1
    ->  format(string(Words), "~D of ~D clauses never entered", [Missed, Total])
    ;   gap_text(Gap, Words)
    ),
    advice(Report, Clause, Gap, Advice),
    format(string(Line), "~s: ~s~s", [Place, Words, Advice]).

gap_size(row(_, tally(Entered/Clauses, Succeeded/Can, Taken/Branches), _), Missed-Rest) :-
    Missed is Clauses - Entered,
    Rest is Can - Succeeded + Branches - Taken,
    Missed + Rest > 0.


                 /*******************************
                 *        INPUTS OF NOTE        *
                 *******************************/

bug_line(Report, View, Class, Line) :-
    reported(Report, Class, Bug),
    Bug.place = File:Number,
    short_path(View, File, Path),
    bug_text(Bug, Text),
    format(string(Line), "~w:~d: ~s [~w]", [Path, Number, Text, Bug.kind]).

throw_line(Report, Line) :-
    member(Test, Report.tests),
    Test.outcome = throws(_),
    \+ get_dict(fixme, Test, _),
    briefly(Test.goal, Goal),
    result_text(Test.goal, Test.outcome, Result),
    format(string(Line), "~s ~s", [Goal, Result]).

blocked_line(Report, Line) :-
    member(Test, Report.tests),
    Test.outcome = blocked(Why),
    reason_line(Test.goal-Why, Line).

skipped_line(Report, Line) :-
    member(Skipped, Report.skipped),
    reason_line(Skipped, Line).

unentered_line(Report, View, Line) :-
    member(Clause, Report.unentered),
    place_text(View, Clause.put(shown, Clause.predicate), Place),
    ( Clause.version == old -> string_concat(Place, ", in the old version", Line) ; Line = Place ).

uncompared_line(Report, Line) :-
    member(Part-Goal, Report.uncompared),
    uncompared_text(Part, Text),
    briefly(Goal, Shown),
    format(string(Line), "~s: ~s", [Text, Shown]).

briefly(Goal, Shown) :-
    brief_goal(Goal, Brief),
    shown(Brief, Shown).

reason_line(Goal-Why, Line) :-
    briefly(Goal, Shown),
    blocked_text(Why, Text),
    format(string(Line), "~s: ~s", [Shown, Text]).

lost_line(Report, Line) :-
    member(lost(_, goal(Qualified), Cause), Report.lost),
    strip_module(Qualified, _, Goal),
    reason_line(Goal-lost(Cause), Line).

held_line(Report, View, Line) :-
    member(Version, Report.versions),
    member(Note, Version.loaded.get(notes, [])),
    held_text(Note, Place, Text),
    (   Place = File:Number
    ->  short_path(View, File, Path),
        format(string(Line), "~w:~d: ~s", [Path, Number, Text])
    ;   Line = Text
    ).

nothing_found(Report, View, Block) :-
    findall(Label, member(Label-_, Report.outline.entries), Labels),
    names_text(View, Labels, Names),
    (   Report.task == against
    ->  format(string(Block), "No difference found in ~s.~n", [Names])
    ;   format(string(Block), "No counterexample found to ~s.~n", [Names])
    ).

finding_block(Finding, Block) :-
    shown(Finding.goal, Goal),
    finding_texts(Finding, Texts),
    (   Texts = [Result]
    ->  format(string(Block), "Counterexample:~n~n    ?- ~s.~n~nIt ~s.~n", [Goal, Result])
    ;   Texts = [New, Old],
        format(string(Block), "Difference:~n~n    ?- ~s.~n~nThe new version ~s.~nThe old version ~s.~n",
               [Goal, New, Old])
    ).


                 /*******************************
                 *      HOW THE SEARCH WENT     *
                 *******************************/

closing_line(Report, View, Line) :-
    left_out(Report, Words, Paths),
    maplist(short_path(View), Paths, Names),
    names_text(View, Names, Text),
    format(string(Line), "Left out ~s: ~s. Name a file to test it.", [Words, Text]).
closing_line(Report, _, Line) :-
    Report.own_tests \== none,
    _{tests:Count, failed:Failed} :< Report.own_tests,
    plural(Count, test, Tests),
    (   Failed =:= 0
    ->  format(string(Line), "Started from the project's ~s.", [Tests])
    ;   format(string(Line), "Started from the project's ~s, of which ~D failed, were refused or \c
                              had no time.", [Tests, Failed])
    ).
closing_line(Report, _, Line) :-
    Report.task == tests,
    all_bugs(Report, Bugs),
    findall(Bug, ( member(Bug, Bugs), Bug.accepted == true ), [First|Others]),
    length([First|Others], Count),
    plural(Count, finding, Findings),
    format(string(Line), "Comments in the program accept ~s.", [Findings]).
closing_line(Report, _, Line) :-
    get_dict(mutants, Report, Score),
    score_text(Score, Line).
closing_line(Report, _, Line) :-
    never_answered(Report),
    Line = "No input ever succeeded. Check the modes and types of --entry, give a goal that works \c
            with --seed, or bring data with --load or --setup.".
closing_line(Report, View, Line) :-
    Report.task == tests,
    maplist(predicate_text, Report.outline.empty, Names),
    Names \== [],
    names_text(View, Names, Text),
    format(string(Line), "There are no facts for ~s, so the tests bring their own. \c
                          To use yours, give --load or --setup.", [Text]).
closing_line(Report, View, Line) :-
    Report.search.stop \== covered,
    findall(Name, ( member(PI, Report.search.concrete), predicate_text(user:PI, Name) ), Names),
    Names \== [],
    (   Report.task == tests
    ->  names_text(View, Names, Text)
    ;   names_text(View.put(verbose, true), Names, Text)
    ),
    format(string(Line), "Run on concrete values only: ~s.", [Text]).
closing_line(Report, _, Line) :-
    Report.search.stop \== covered,
    Report.search.unsolved > 0,
    plural(Report.search.unsolved, 'path condition', Conditions),
    format(string(Line), "The solvers gave up on ~s.", [Conditions]).
closing_line(Report, View, Line) :-
    maplist(predicate_text, Report.search.slow, Names),
    Names \== [],
    names_text(View, Names, Text),
    format(string(Line), "Slow, and so given only a small share of the time limit: ~s.", [Text]).
closing_line(Report, _, Line) :-
    our_faults(Report, Faults),
    Faults = [First|_],
    length(Faults, Count),
    plural(Count, 'internal error', Errors),
    message_text(First, Text),
    format(string(Line), "Concolic had ~s of its own, and searched less for it. The first: ~s",
           [Errors, Text]).
closing_line(Report, _, Line) :-
    Report.kernel == false,
    Line = "The kernel could not confine the runs here. Only the guards in Prolog acted.".
closing_line(Report, _, Line) :-
    had_scratch(Report.workers, false),
    Line = "The runs had no scratch folder here, so all writing was refused. That needs Landlock and a temporary folder.".
closing_line(Report, _, Line) :-
    _{search:Search, context:Context} :< Report,
    plural(Search.runs, input, Inputs),
    (   Report.task \== tests, Search.judged < Search.runs
    ->  format(string(Judged), " and judged ~D", [Search.judged])
    ;   Judged = ""
    ),
    stop_text(Search.get(ended, Search.stop), Search, Context, Stop),
    format(string(Line), "Tried ~s~s, until ~s.", [Inputs, Judged, Stop]).
closing_line(Report, _, Line) :-
    get_dict(verified, Report, Verified),
    verified_text(Verified, Line).
closing_line(Report, _, Line) :-
    get_dict(destination, Report, Destination),
    length(Report.tests, Count),
    plural(Count, test, Tests),
    (   Destination = file(File)
    ->  format(string(Line), "Wrote ~s to ~w.", [Tests, File])
    ;   Destination == nowhere
    ->  Line = "There is nothing to add, so no file was written."
    ;   format(string(Line), "Generated ~s.", [Tests])
    ).

never_answered(Report) :-
    Report.search.answered =:= 0,
    (   Report.task == tests
    ->  Report.tests \== [],
        forall(member(Test, Report.tests),
               memberchk(Test.outcome, [ fails, throws(_), blocked(does_not_terminate), blocked(too_long),
                                         blocked(overflows) ]))
    ;   Report.findings == []
    ).

stop_text(time_limit, _, Context, Text) =>
    format(string(Text), "the time limit of ~w s", [Context.time_limit]).
stop_text(depth, _, Context, Text) =>
    format(string(Text), "it ran out of inputs within the depth limit of ~d", [Context.depth]).
stop_text(exhausted, Search, _, Text), get_dict(complete, Search, true) =>
    Text = "no path was left to try".
stop_text(Stop, _, _, Text) =>
    memberchk(Stop-Text,
              [ covered-"everything reachable was covered",
                exhausted-"it could work out no more, though other paths may exist",
                no_progress-"nothing new turned up",
                found-"nothing new turned up",
                interrupted-"the search was interrupted" ]).
