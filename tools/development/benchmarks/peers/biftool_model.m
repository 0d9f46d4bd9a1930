function funcs = biftool_model()
  % u' = -gamma u - k1 u(t - a1 - c1 u) - k2 u(t - a2 - c2 u), with exact derivatives along any direction.
  % The parameters are [k1, k2, gamma, a1, a2, c1, c2]. The rate and the delays are bilinear in them and the
  % values, so derivatives beyond the second are zero.
  rate = @(u, p) -p(1, 3, :) .* u(1, 1, :) - p(1, 1, :) .* u(1, 2, :) - p(1, 2, :) .* u(1, 3, :);
  delay = @(k, u, p) p(1, 3 + k, :) + p(1, 5 + k, :) .* u(1, 1, :);
  zero = @(u) zeros(1, 1, size(u, 3));

  rate_derivatives = repmat({@(u, p, du, dp) zero(u)}, 1, 5);
  rate_derivatives{1} = @(u, p, du, dp) rate(du, p) + rate(u, dp);
  rate_derivatives{2} = @(u, p, du, dp) 2 * rate(du, dp);
  delay_derivatives = repmat({@(k, u, p, du, dp) zero(u)}, 1, 5);
  delay_derivatives{1} = @(k, u, p, du, dp) delay(k, u, dp) + p(1, 5 + k, :) .* du(1, 1, :);
  delay_derivatives{2} = @(k, u, p, du, dp) 2 * dp(1, 5 + k, :) .* du(1, 1, :);

  funcs = set_funcs('sys_rhs', rate, 'sys_tau', delay, 'sys_ntau', @() 2, ...
                    'sys_dirderi', rate_derivatives, 'sys_dirdtau', delay_derivatives, ...
                    'x_vectorized', true, 'p_vectorized', true);
end
