// The peer in TMB: minus the log-likelihood of exact lifetimes of a k-out-of-m Weibull system.
//
// It multiplies out the product over components of (working + failed z + failing e), with e^2 = 0,
// and takes the coefficient of z^(k-1) e. Each operation acts on a whole column of rows and is one
// node of the tape, and no coefficient is computed that cannot reach the last one.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  typedef vectorize::vector<Type> Column;
  DATA_VECTOR(log_t);
  DATA_SCALAR(sum_log_t);
  DATA_INTEGER(k);
  PARAMETER_VECTOR(log_par);  // shape and scale by turns

  const int m = log_par.size() / 2;
  const Column x(log_t);
  // The coefficients of z^c and of z^c e.
  std::vector<Column> plain(k + 1), dying(k);

  for (int j = 0; j < m; j++) {
    Type shape = exp(log_par(2 * j));
    Column cum_hazard(exp(shape * (x - log_par(2 * j + 1))));
    Column working(exp(-cum_hazard));
    Column failed(Type(1) - working);
    Column failing(shape * cum_hazard * working);  // the density times t

    if (j == 0) {
      plain[0] = working;
      plain[1] = failed;
      dying[0] = failing;
      continue;
    }
    const int left = m - 1 - j;
    for (int c = std::min(j, k - 1); c >= std::max(0, k - 1 - left); c--) {
      Column sum(plain[c] * failing);
      if (c < j) sum = Column(sum + dying[c] * working);
      if (c > 0) sum = Column(sum + dying[c - 1] * failed);
      dying[c] = sum;
    }
    for (int c = std::min(j + 1, k - 1); c >= std::max(0, k - left); c--) {
      if (c == 0) plain[c] = Column(plain[c] * working);
      else if (c > j) plain[c] = Column(plain[c - 1] * failed);
      else plain[c] = Column(plain[c] * working + plain[c - 1] * failed);
    }
  }
  return sum_log_t - Column(log(dying[k - 1])).sum();
}
