#include <tarry/core/simulation/past/past.hpp>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace tarry::simulation {
namespace {

/// Beyond what the delays need, the result gets this many steps, or fewer in a large system.
constexpr std::size_t kept_steps = 40'000;
constexpr std::size_t kept_polynomials = 400'000;
/// An accumulator is rebased when its rate is so many times less than its mean since the last time.
constexpr double greatest_fall = 1e3;

double derivative_in_time(const Polynomial& polynomial, double fraction, double pace, int order) {
    double value = derivative_at(polynomial, fraction, order);
    for (int k = 0; k < order; ++k) value *= pace;
    return value;
}

template <class Item>
void drop_first(std::vector<Item>& items, std::size_t count) {
    items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(count));
}

}  // namespace

Past::Past(const Channels& channels, const SimulationOptions& options)
    : step{options.start, 1, std::vector<Polynomial>(channels.all())},
      channels_(channels),
      stride_(channels.all()),
      start_(options.start),
      opening_(opening_span(options)),
      rebased_at_(start_),
      archive_(channels.variables, options.tolerance, kept_pieces() / 4),
      mesh_{start_} {
    for (int channel = 0; channel < channels.all(); ++channel) {
        if (channel % channels.own() >= channels.variables) accumulators_.push_back(channel);
    }
    // Pages cost nothing until they are written, while growing by copies would write each twice.
    const std::size_t room = 3 * kept_pieces();
    mesh_.reserve(room + 1);
    paces_.reserve(room);
    polynomials_.reserve(room * stride_);
}

std::size_t Past::kept_pieces() const {
    return std::min(kept_steps, kept_polynomials / stride_ + 1);
}

void Past::add_history(HistorySource source) {
    history_.emplace_back(std::move(source), start_, opening_);
}

void Past::add_breaking_point(const BreakingPoint& point) {
    const auto place = std::ranges::lower_bound(breaking_points_, point.time, {}, &BreakingPoint::time);
    if (place != breaking_points_.end() && place->time == point.time) {
        place->order = std::min(place->order, point.order);
    } else {
        breaking_points_.insert(place, point);
    }
}

std::span<const BreakingPoint> Past::breaking_points_within(double after, double until) const {
    const auto beyond = [&](double time) {
        return std::ranges::upper_bound(breaking_points_, time, {}, &BreakingPoint::time);
    };
    return {beyond(after), beyond(std::max(after, until))};
}

std::size_t Past::search(double time) const {
    return std::ranges::upper_bound(mesh_, time) - mesh_.begin() - 1;
}

double Past::read(int channel, double time) {
    Spot spot;
    locate(spot, time, time);
    return read(spot, channel, 0);
}

double Past::read_slowly(const Spot& spot, int channel, int order) {
    if (spot.channels == nullptr) return read_history(spot, channel, order);
    return derivative_in_time(spot.channels[channel], spot.fraction, spot.pace, order);
}

double Past::read_history(const Spot& spot, int channel, int order) {
    if (has_forgotten(spot.side)) return unknown;
    const bool is_variable = channel % channels_.own() < channels_.variables;
    const double base = is_variable || order > 0 ? 0 : read(channel, start_);
    if (channel >= channels_.own()) return base;
    const auto* piece = history_[is_variable ? 0 : 1 + channel - channels_.variables].find(spot.side);
    if (piece == nullptr) return unknown;
    return base + derivative_in_time(piece->components[is_variable ? channel : 0],
                                     (spot.time - piece->start) / piece->width, 1 / piece->width, order);
}

std::span<Polynomial> Past::channels_of(std::size_t piece) {
    if (piece == paces_.size()) return step.channels;
    return std::span(polynomials_).subspan(piece * stride_, stride_);
}

void Past::advance_to(double end) {
    const double fraction = (end - step.start) / step.width;
    if (end > step.start) {
        if (polynomials_.size() + stride_ > polynomials_.capacity()) ++edition_;
        mesh_.push_back(end);
        paces_.push_back(1 / (end - step.start));
    }
    for (Polynomial& channel : step.channels) {
        if (fraction != 1) channel = truncated(channel, fraction);
        if (end > step.start) polynomials_.push_back(channel);
        channel = {value_at(channel, 1)};
    }
    step.start = end;
}

void Past::rebase() {
    if (accumulators_.empty()) return;
    for (const int channel : accumulators_) step.channels[channel][0] = 0;
    anchored_ = paces_.size();
    rebased_at_ = now();
    ++edition_;
}

bool Past::needs_rebasing() const {
    if (accumulators_.empty() || paces_.empty()) return false;
    const Polynomial* last = &polynomials_[polynomials_.size() - stride_];
    const double weight = greatest_fall * paces_.back() * (now() - rebased_at_);
    return std::ranges::any_of(accumulators_, [&](int channel) {
        return weight * std::abs(rise(last[channel])) < std::abs(step.channels[channel][0]);
    });
}

void Past::anchor_back_to(std::size_t piece) {
    for (; anchored_ > piece; --anchored_) {
        for (const int channel : accumulators_) {
            Polynomial& earlier = channels_of(anchored_ - 1)[channel];
            earlier[0] = channels_of(anchored_)[channel][0] - rise(earlier);
        }
    }
}

void Past::forget_before(double time) {
    // Half goes at a time, so that each piece is moved only once or twice.
    const std::size_t count = paces_.size() / 2;
    if (count < kept_pieces() || mesh_[count] > time) return;
    archive_.add(std::span(mesh_).first(count + 1), polynomials_, stride_);
    drop_first(mesh_, count);
    drop_first(paces_, count);
    drop_first(polynomials_, count * stride_);
    anchored_ -= std::min(anchored_, count);
    ++edition_;
    drop_first(breaking_points_, breaking_points_within(-infinity, mesh_.front()).size());
}

DenseSolution Past::dense_since(double time) {
    DenseSolution dense = archive_.pieces();
    const auto append = [&](double start, std::span<const Polynomial> polynomials) {
        dense.mesh.push_back(start);
        for (const Polynomial& polynomial : polynomials.first(channels_.variables)) {
            dense.coefficients.insert(dense.coefficients.end(), polynomial.begin(), polynomial.end());
        }
    };
    if (time < start_ && !has_forgotten(time)) {
        history_.front().find(time);
        for (const auto& piece : std::views::reverse(history_.front().pieces())) {
            if (piece.start + piece.width > time) append(piece.start, piece.components);
        }
    }
    dense.mesh.reserve(dense.mesh.size() + mesh_.size());
    dense.coefficients.reserve(dense.coefficients.size() +
                               paces_.size() * channels_.variables * (degree + 1));
    for (std::size_t piece = 0; piece < paces_.size(); ++piece) append(mesh_[piece], channels_of(piece));
    if (dense.mesh.empty()) return dense;
    dense.mesh.push_back(now());
    const auto points = breaking_points_within(dense.mesh.front(), now());
    dense.breaking_points.assign(points.begin(), points.end());
    return dense;
}

}  // namespace tarry::simulation
