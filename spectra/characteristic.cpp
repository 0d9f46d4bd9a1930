#include <tarry/core/algebra/nonnegative.hpp>
#include <tarry/spectra/characteristic.hpp>
#include <tarry/spectra/explicit_form.hpp>

#include <algorithm>
#include <utility>

namespace tarry {
namespace {

/// (exp(z) - 1) / z and its derivative, given exp(z).
std::pair<Complex, Complex> relative_growth(Complex z, Complex exp_z) {
    if (std::norm(z) > 0.25) {
        const Complex value = (exp_z - 1.0) / z;
        return {value, (exp_z - value) / z};
    }
    // The series keeps the digits near lambda = 0, where folds and Bogdanov-Takens points lie.
    Complex value = 1;
    Complex slope = 0;
    for (int k = 16; k >= 2; --k) {
        slope = (value + z * slope) / static_cast<double>(k);
        value = 1.0 + z * value / static_cast<double>(k);
    }
    return {value, slope};
}

}  // namespace

double least_pivot(Complex lambda) {
    return 1e-30 * (std::abs(lambda.real()) + std::abs(lambda.imag()) + 1e-30);
}

Complex integral_of_exp(Complex lambda, double time, int order) {
    const Complex z = lambda * time;
    const Complex exp_z = std::exp(z);
    Complex moment = relative_growth(z, exp_z).first;
    if (order > 0 && std::norm(z) < 4) {
        // Integration by parts would cancel here.
        moment = 0;
        for (int j = 26; j >= 0; --j) moment = 1.0 / (j + order + 1) + z * moment / (j + 1.0);
    } else {
        for (int k = 1; k <= order; ++k) moment = (exp_z - static_cast<double>(k) * moment) / z;
    }
    return std::pow(time, order + 1) * moment;
}

std::vector<Sparse<Complex>> Characteristic::series(Complex lambda, int count) const {
    std::vector<Sparse<Complex>> coefficients(std::max(count, 2), {size, size});
    Sparse<Sloped> matrix;
    evaluate(lambda, matrix);
    for (const auto& [row, column, entry] : matrix.entries) {
        coefficients[0].add(row, column, entry.value);
        if (entry.slope != 0.0) coefficients[1].add(row, column, entry.slope);
    }
    for (int k = 2, factorial = 2; k < count; factorial *= ++k) {
        for (const Term& term : terms) {
            const double time = -lags[term.lag];
            Complex derivative = term.column < variables ? std::pow(time, k) * std::exp(lambda * time)
                                                         : integral_of_exp(lambda, time, k);
            if (order_at(term.lag) > 0)
                derivative = lambda * derivative + k * std::pow(time, k - 1) * std::exp(lambda * time);
            if (derivative != 0.0)
                coefficients[k].add(term.row, term.column, -term.value / factorial * derivative);
        }
    }
    coefficients.resize(count);
    return coefficients;
}

void Characteristic::evaluate(Complex lambda, Sparse<Sloped>& matrix) const {
    matrix.reset(size);
    for (int i = 0; i < size; ++i) {
        if (!is_algebraic(i)) matrix.add(i, i, i < variables ? Sloped{lambda, 1} : Sloped{1, 0});
    }
    int lag = -1;
    Complex decay;
    for (const Term& term : terms) {
        const double time = -lags[term.lag];
        if (term.lag != std::exchange(lag, term.lag)) decay = time == 0 ? 1 : std::exp(lambda * time);
        auto [value, derivative] = std::pair(decay, time * decay);
        if (term.column >= variables) {
            const auto [growth, growth_slope] = relative_growth(lambda * time, decay);
            value = time * growth;
            derivative = time * time * growth_slope;
        } else if (order_at(term.lag) > 0) {
            derivative = lambda * derivative + decay;
            value *= lambda;
        }
        matrix.add(term.row, term.column, {-term.value * value, -term.value * derivative});
    }
}

void Characteristic::bound_errors(Complex lambda, int order, Sparse<double>& errors) const {
    constexpr double rounding = 2 * std::numeric_limits<double>::epsilon();
    const double modulus = std::abs(lambda.real()) + std::abs(lambda.imag());
    errors.reset(size);
    for (int i = 0; i < size && order == 0; ++i) {
        if (!is_algebraic(i)) errors.add(i, i, rounding * (i < variables ? modulus : 1));
    }
    const auto add = [&](const Term& term, double error, double real) {
        const double lag = std::abs(lags[term.lag]);
        double weight = lag == 0 ? 1 : std::exp(-real * lags[term.lag]);
        if (term.column >= variables) {
            weight = lag * std::max(1.0, weight);
        } else {
            // The exponent lambda * lag is rounded too.
            error += rounding * std::abs(term.value) * modulus * lag;
        }
        double lower = 0;
        for (int k = 1; k <= order; ++k) lower = std::exchange(weight, weight * (lag / k));
        if (order_at(term.lag) > 0) weight = modulus * weight + lower;
        errors.add(term.row, term.column, weight * (error + rounding * std::abs(term.value)));
    };
    for (std::size_t k = 0; k < terms.size(); ++k)
        add(terms[k], k < term_errors.size() ? term_errors[k] : 0, lambda.real());
    // A cancelled term counts at its size on the imaginary axis. Far to the left it would swamp all others,
    // but there it has no bearing on stability.
    for (const Term& term : cancelled) add(term, term.value, std::max(0.0, lambda.real()));
}

double Characteristic::longest_lag() const {
    double longest = 0;
    for (const Term& term : terms) longest = std::max(longest, std::abs(lags[term.lag]));
    return longest;
}

Vector Characteristic::undelayed_diagonal() const {
    Vector diagonal = Vector::Zero(size);
    for (const Term& term : terms) {
        if (term.row == term.column && lags[term.lag] == 0 && !is_leading(term))
            diagonal[term.row] += term.value;
    }
    return diagonal;
}

Sparse<double> Characteristic::sizes(double real) const {
    Sparse<double> all{size, size};
    all.entries.reserve(terms.size() + size);
    for (const auto& [row, column, lag, value] : terms)
        all.add(row, column, std::abs(value) * (real == 0 ? 1 : std::exp(-real * lags[lag])));
    return all;
}

double Characteristic::fastest_rate() const {
    if (!has_leading_terms()) return spectral_radius(sizes(0));
    // A leading term is no rate, but acts once in its lag.
    Characteristic solved = explicit_form(*this);
    for (Term& term : solved.terms) {
        if (solved.is_leading(term)) term.value *= solved.lags[term.lag] == 0 ? 0 : 1 / longest_lag();
    }
    return spectral_radius(solved.sizes(0));
}

std::vector<Characteristic> Characteristic::blocks() const {
    if (size == 1 && !has_leading_terms()) return {*this};
    std::vector<Characteristic> parts;
    std::vector<std::size_t> owners(size);
    std::vector<int> places(size);
    for (const auto& channels : irreducible_blocks(sizes(0))) {
        Characteristic& part = parts.emplace_back(Characteristic{.lags = lags});
        for (const int channel : channels) {
            owners[channel] = parts.size() - 1;
            places[channel] = part.size++;
            if (channel < variables) ++part.variables;
            if (!is_algebraic(channel)) continue;
            part.algebraic.resize(channels.size());
            part.algebraic[places[channel]] = true;
        }
    }
    for (std::size_t k = 0; k < terms.size(); ++k) {
        const auto& [row, column, lag, value] = terms[k];
        if (owners[row] != owners[column]) continue;
        parts[owners[row]].terms.push_back({places[row], places[column], lag, value});
        if (order_at(lag) > 0 && parts[owners[row]].orders.empty()) parts[owners[row]].orders = orders;
        if (k < term_errors.size()) parts[owners[row]].term_errors.push_back(term_errors[k]);
    }
    for (const auto& [row, column, lag, value] : cancelled) {
        if (owners[row] == owners[column] && parts[owners[row]].order_at(lag) == order_at(lag))
            parts[owners[row]].cancelled.push_back({places[row], places[column], lag, value});
    }
    return parts;
}

Characteristic Characteristic::scaled(const Vector& scales, double rate) const {
    Characteristic other = *this;
    for (double& lag : other.lags) lag *= rate;
    const auto factor = [&](const Term& term) {
        return scales[term.column] / scales[term.row] / (is_leading(term) ? 1 : rate);
    };
    for (Term& term : other.terms) term.value *= factor(term);
    for (Term& term : other.cancelled) term.value *= factor(term);
    for (std::size_t k = 0; k < term_errors.size(); ++k) other.term_errors[k] *= factor(terms[k]);
    return other;
}

bool Resolvent::move_to(Complex lambda) {
    characteristic_->evaluate(lambda, matrix_);
    values_.reset(matrix_.rows);
    for (const auto& [row, column, entry] : matrix_.entries) values_.add(row, column, entry.value);
    return factors_.factor(values_, least_pivot(lambda));
}

void Resolvent::apply_slope(const ComplexVector& vector, ComplexVector& image) const {
    image.setZero(vector.size());
    for (const auto& [row, column, entry] : matrix_.entries) image[row] += entry.slope * vector[column];
}

std::optional<Complex> Resolvent::log_slope_at(Complex lambda) {
    characteristic_->evaluate(lambda, matrix_);
    if (!sloped_factors_.factor(matrix_, least_pivot(lambda))) return std::nullopt;
    return log_slope_of(sloped_factors_);
}

}  // namespace tarry
