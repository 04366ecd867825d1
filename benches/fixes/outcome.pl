:- module(fix_outcome, []).

/** <module> What a goal does in one version of a program

    swipl benches/fixes/outcome.pl -- RESULT FILE GOAL

Loads FILE, and writes to RESULT what GOAL does: answers(List) with its first answers,
throws(Error) or `loops`. An answer says whether it left a choice point, and constraints
follow on a second line. Fails if FILE does not load without an error. Only built-ins are
used, as FILE may be an old version of any library.
*/

:- initialization(main, main).

main :-
    current_prolog_flag(argv, [Result, File, Text]),
    term_string(Goal, Text),            % before FILE declares its operators
    load_files(user:File, []),
    statistics(errors, 0),
    catch(outcome(Goal, Outcome), Ball, thrown(Ball, Outcome)),
    copy_term(Outcome, Plain, Constraints),
    numbervars(Plain-Constraints, 0, _),
    setup_call_cleanup(open(Result, write, Out, [encoding(utf8)]),
                       format(Out, "~q~n~q~n", [Plain, Constraints]),
                       close(Out)).

outcome(Goal, Outcome) :-
    call_with_inference_limit(once(findnsols(12, Answer, answer(Goal, Answer), Answers)), 5_000_000, End),
    ( End == inference_limit_exceeded -> Outcome = loops ; Outcome = answers(Answers) ).

answer(Goal, Goal-Choice) :-
    call_cleanup(user:Goal, Done = true),
    ( Done == true -> Choice = last ; Choice = more ).

% The context of an error and the size of a full stack differ for reasons that are no bug.
thrown(error(resource_error(_), _), Outcome) => Outcome = loops.
thrown(error(Formal, _), Outcome) => Outcome = throws(Formal).
thrown(Ball, Outcome) => Outcome = throws(Ball).
