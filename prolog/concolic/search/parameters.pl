:- module(concolic_parameters,
          [ parameter/2                 % ?Name, ?Value
          ]).
:- set_module(base(system)).

/** <module> The numbers of the search

_Work_ is counted in steps of the interpreter, of about 8 microseconds each. The other stages
convert their costs to it. Most values were tuned on the examples and on the projects of
docs/generator-benchmarks.md. The bounds of one run are in exec/evaluate.pl, and the shares of
the time limit in exec/budget.pl.
*/

%!  parameter(?Name, ?Value) is nondet.

% Rounds
parameter(first_work, 2000).            % of a task in the first round: about 20 ms
parameter(round_growth, 2).             % Round N gets 2N times that, as each task copies its state.
parameter(least_work, 2000).            % of a later task; less is not worth sending
parameter(mutation_work, 16 000).       % of a task; smaller ones would find more things twice
parameter(mutation_tasks, 16).          % for a search in a round, and so the cores that it can use

% Time that the search leaves to the stages after it
parameter(keeping_seconds, 0.0003).     % for each goal, from the end of the search to a verified test
parameter(keeping_share, 0.5).          % of the limit at most, so that something is searched
parameter(writing_jobs, 2).             % The written file is run in two places, and no more.
parameter(improving_seconds(fruitful), 0.008).  % for each goal, to minimise and kill mutants
parameter(improving_share(fruitful), 0.17).     % of the limit at most
parameter(improving_seconds(stale), 0.01).      % If the later half of its time has covered nothing,
parameter(improving_share(stale), 0.3).         % the search gives up more.
parameter(booming, 0.1).                % A round that adds this share of the coverage gives up none.
parameter(waiting_share, 0.25).         % of the limit, to see whether a slow goal ends

% Shares of the work. Where no stage finds anything, their work is as the roots of their half-lives:
% mutation gets three quarters, if it has ever found a thing.
parameter(half_life(solving), 8000).    % the work without news that halves a stage's weight
parameter(half_life(mutation), 8000).
parameter(half_life(fertile_mutation), 72 000).
parameter(half_life(walking), 8000).
parameter(half_life(fertile_walking), 200 000). % The next thing may lie many states away.
parameter(productive_work, 16 000).     % without news, after which deferred searches may start
parameter(yield_kept, 0.6).             % in each round, so that only recent coverage counts
parameter(slight_yield, 4).             % goals, which say little of a stage
parameter(least_factor(walking), 0.02). % The walk waits while single calls cover far more.
parameter(least_factor(fertile_walking), 0.02).
parameter(least_factor(_), 0.25).       % of its weight, so that a stage that is behind can catch up
parameter(lag_kept, 0.67).              % at each find, so that one stroke of luck makes no leader
parameter(class_divisor(slow), 16).     % Slow searches together must not take the others' time.
parameter(class_divisor(deferred), 2).  % The others of a class count as half a search together.
parameter(class_divisor(redundant(_)), 2).

% When a search ends: after so many runs without news. The less there is to hope for, the fewer.
parameter(patience(covered), 50).
parameter(patience(only_exits), 300).
parameter(patience(all_entered), 1000).
parameter(patience(first_finding), 30).
parameter(patience(finding), 300).
parameter(patience(misuse_only), 1500). % A real finding would be worth far more.
parameter(quiet_flip, 0.25).            % of a run; a flip without a solution is cheap
parameter(quiet_mutation, 200).         % the work that counts as one run
parameter(afterwork, 12 000).           % for better tests, once all is covered
parameter(all_afterwork, 100 000).      % which all searches share, or a wide program would never end
parameter(barren_work, 40 000).         % of mutation, a third of a second, once nothing is left to flip
parameter(fertile_factor, 3).           % It gets so much more for the work in which it did find things.

% The solving stage
parameter(flip_work, 20).               % to ask the solver
parameter(event_work, 2).               % and for each event of the path
parameter(given_up_work, 1000).         % for a solver that has used up its steps
parameter(native_speedup, 20).          % of a native run over a traced one
parameter(early_runs, 60).              % whose neighbours are tried too; later ones repeat them
parameter(longest_limit, 256).          % on a length, that an input is made to reach; a test must hold it
parameter(tries_per_limit, 4).
parameter(kept_runs, 200).              % all go to mutation analysis, which needs a choice of inputs
parameter(results_per_place, 25).       % and later ones while a clause or branch has fewer
parameter(cached_paths, 1024).          % for each worker; paths are large
parameter(long_table, 32).              % rows, from which a run records only the one it aims at

% The walking stage
parameter(walking_share, 0.5).          % of the others' work, as they make the tests of what it finds
parameter(sequence_mutation, 0.05).     % the worth of mutating sequences, which the walk does better
parameter(calls_per_visit, 12).         % of a state, whose values are looked up once for them all
parameter(try_work, 40).                % to make a call and look at the state after it
parameter(step_work, 2).                % and for each step before it
parameter(folder_work, 60).             % and for a folder, in mutation too
parameter(most_states, 3000).           % They are copied with each task.
parameter(paired_parts, 24).            % of a state, whose pairs are remembered
parameter(stale_distance, 10).          % for a state without a new pair
parameter(longest_sequence, 60).        % A longer test is not read.
parameter(state_work, 4000).            % without news for each state, after which the walk ends
parameter(barren_walk, 200 000).        % and at most, if it has never found a thing

% The samples stage
parameter(sample_steps, 5 000 000).     % The user's examples are worth a long run.
parameter(sample_patience, patience(8, 4)).     % fruitless samples for an entry, and more for each that helps

% The token stage
parameter(parser_work, 20 000).         % to search a parser; the other stages go on from what it finds

% The queue of the solving stage. A lower priority comes first.
parameter(queue_size, 4000).            % It is copied with each task.
parameter(priority(given), -1).         % seeds, examples and typical inputs
parameter(priority(neighbour), -0.5).   % after those, and before any flip
parameter(priority(urgent), 0.0).       % another stage has covered a goal with this input
parameter(priority(handed_over), 2).    % it has only got somewhere new with it
parameter(handed_over_step, 0.125).     % for each earlier one, as mutation finds them by the hundred
parameter(flip_weights(true), weights(2, 0.5, 0)).      % of earlier tries, of depth, and a delay:
parameter(flip_weights(false), weights(3, 1, 2.0)).     % more for a run that found nothing new
parameter(flip_weights(changed), weights(2, 0.5, 0)).   % as with news, for one through a changed clause
parameter(aimed_factor, 0.125).         % for a flip into a clause that no run has entered
parameter(early_tries, 2).              % of such a flip may drop the rest of the path
parameter(rare_flip(boundary), tries(8, 3, 1)).         % in all, in one run, and their delay:
parameter(rare_flip(type_error), tries(2, 2, 6)).       % one test of each is enough
parameter(row_factor, 4.0).             % The first rows of a run wait little, as any may do.
parameter(effort_delay, 3.0).           % for each level of effort
parameter(effort_growth, 5).            % Each level costs far more, so fewer inputs get it.

% The mutation stage
parameter(steps_per_work, 64).          % probes passed in the time of one traced step
parameter(inferences_per_work, 128).    % the same for library code, which has no probes
parameter(inferences_per_step, 4).      % the usual; any more are those of library code
parameter(inferences_per_run, 40).      % of the executor, which the next pays for
parameter(child_work, 3).               % to make an input and start its run
parameter(stall_work, 10 000).          % for a run that its steps did not stop
parameter(verdict_work, 40).            % to compare two versions
parameter(no_verdict_work, 2000).       % if one of them ran to its limit
parameter(most_steps, 10 000).          % of an input of the corpus: about a millisecond
parameter(least_steps, 300).            % of a child, and of a parent that loops, as its children will
parameter(steps_factor, 3).             % A child that takes so much longer than its parent is mostly lost.
parameter(family_work, 64).             % for the children of one pick, so a quick parent has more
parameter(most_children, 16).           % after which another parent is picked
parameter(plain_parent_odds, 3).        % One pick in so many is of an input that got to no new place.
