function biftool_branch(workload)
  % Writes to branch.txt the processor's seconds for the workload's last step, and then a line for each point.
  [seconds, points, coordinates] = feval(workload, biftool_model());
  file = fopen('branch.txt', 'w');
  fprintf(file, '%g\n', seconds);
  for point = points
    fprintf(file, '%s\n', num2str(coordinates(point), '%.12g '));
  end
  fclose(file);
end

function [seconds, points, coordinates] = steady_roots(funcs)
  begun = cputime();
  branch = LocateSpecialPoints(funcs, steady_states(funcs, 2.3, 14));
  seconds = cputime() - begun;
  points = branch.point;
  coordinates = @(point) [point.parameter(1), max(real(point.stability.l0))];
end

function [seconds, points, coordinates] = hopf_curve(funcs)
  [rest, hopf] = first_hopf(funcs, 2.3, 5);
  begun = cputime();
  branch = SetupHopf(funcs, rest, hopf, 'contpar', [1, 2], 'dir', 2, 'step', 0.05, ...
                     'min_bound', [1, 0; 2, 0], 'max_bound', [1, 14; 2, 5], 'max_step', [1, 0.1; 2, 0.1]);
  branch = LocateSpecialPoints(funcs, both_ways(funcs, branch));
  seconds = cputime() - begun;
  points = branch.point;
  coordinates = @(point) point.parameter(1:2);
end

function [seconds, points, coordinates] = state_dependent_orbits(funcs)
  [rest, hopf] = first_hopf(funcs, 2.3, 5);
  begun = cputime();
  branch = orbits(funcs, rest, hopf, 10, 0.2);
  seconds = cputime() - begun;
  points = branch.point;
  coordinates = @(point) [point.parameter(1), point.period, largest_multiplier(point)];
end

function [seconds, points, coordinates] = torus_curve(funcs)
  [rest, hopf] = first_hopf(funcs, 3, 3.5);
  [cycles, unstable] = orbits(funcs, rest, hopf, 3.8, 0.1);
  torus = find(abs(diff(unstable(2:end))) == 2, 1) + 1;
  % In Octave the conditions cannot be joined unless the model has one. This one holds a spare parameter at 0.
  funcs.sys_cond = @hold_spare_parameter;
  cycles.point = arrayfun(@(point) setfield(point, 'parameter', [point.parameter, 0]), cycles.point);
  begun = cputime();
  [extended, branch] = SetupTorusBifurcation(funcs, cycles, torus, 'contpar', [1, 2, 8], 'dir', 2, 'step', 0.02, ...
      'min_bound', [1, 0; 2, 2.93], 'max_bound', [1, 6; 2, 3.32], 'max_step', [1, 0.04; 2, 0.04]);
  branch = both_ways(extended, branch);
  seconds = cputime() - begun;
  points = branch.point;
  coordinates = @(point) [point.parameter(1:2), point.period];
end

function branch = steady_states(funcs, k2, last_k1)
  branch = SetupStst(funcs, 'x', 0, 'parameter', [0, k2, 4.75, 1.3, 6, 1, 1], 'contpar', 1, 'step', 0.14, ...
                     'max_bound', [1, last_k1], 'max_step', [1, 0.14]);
  branch = follow(funcs, branch);
end

function [rest, hopf] = first_hopf(funcs, k2, last_k1)
  rest = steady_states(funcs, k2, last_k1);
  [unstable, ~, ~, rest.point] = GetStability(rest, 'funcs', funcs);
  hopf = find(unstable > 0, 1);
end

function [branch, unstable] = orbits(funcs, rest, hopf, last_k1, max_step)
  branch = SetupPsol(funcs, rest, hopf, 'degree', 5, 'intervals', 40, ...
                     'max_bound', [1, last_k1], 'max_step', [1, max_step]);
  branch = follow(funcs, branch);
  [unstable, ~, ~, branch.point] = GetStability(branch, 'funcs', funcs, 'exclude_trivial', true);
end

function branch = follow(funcs, branch)
  branch.method.continuation.plot = 0;
  branch = br_contn(funcs, branch, 500);
end

function branch = both_ways(funcs, branch)
  branch = follow(funcs, br_rvers(follow(funcs, branch)));
end

function modulus = largest_multiplier(point)
  multipliers = point.stability.mu;
  [~, trivial] = min(abs(multipliers - 1));
  multipliers(trivial) = [];
  modulus = max(abs(multipliers));
end

function [residual, gradient] = hold_spare_parameter(point)
  residual = point.parameter(8);
  gradient = p_axpy(0, point, []);
  gradient.parameter(8) = 1;
end
