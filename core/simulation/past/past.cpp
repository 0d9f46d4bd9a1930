#include <tarry/core/simulation/past/joining.hpp>
#include <tarry/core/simulation/past/past.hpp>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace tarry::simulation {
namespace {

/// Beyond what the delays need, the result gets this many steps, or fewer in a large system.
constexpr std::size_t kept_steps = 40'000;
constexpr std::size_t kept_polynomials = 400'000;
/// The archive may differ from its steps by so many tolerances, since explicit steps at the limit of their
/// stability are rough at one. It is given up unless it takes so many times less room.
constexpr double archive_tolerances = 100;
constexpr double loosest_archive = 1e-4;
constexpr std::size_t least_saving = 16;
/// An accumulator is rebased when its rate is so many times less than its mean since the last time.
constexpr double greatest_fall = 1e3;

double derivative_in_time(const Polynomial& polynomial, double fraction, double pace, int order) {
    double value = derivative_at(polynomial, fraction, order);
    for (int k = 0; k < order; ++k) value *= pace;
    return value;
}

void append_polynomials(DenseSolution& dense, std::span<const Polynomial> polynomials) {
    for (const Polynomial& polynomial : polynomials.first(dense.variables))
        dense.coefficients.insert(dense.coefficients.end(), polynomial.begin(), polynomial.end());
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
      tolerance_(options.tolerance),
      rebased_at_(start_),
      archive_{channels.variables, degree},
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

bool Past::pin_to_history(Spot& spot) {
    if (channels_.all() > channels_.variables || has_forgotten(spot.side)) return false;
    const auto* piece = history_.front().find(spot.side);
    if (piece == nullptr) return false;
    spot = {.channels = piece->components.data(),
            .fraction = (spot.time - piece->start) / piece->width,
            .start = piece->start,
            .end = piece == history_.front().pieces().data() ? start_ : piece[-1].start,
            .pace = 1 / piece->width,
            .edition = edition_};
    return true;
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
    archive(count);
    drop_first(mesh_, count);
    drop_first(paces_, count);
    drop_first(polynomials_, count * stride_);
    anchored_ -= std::min(anchored_, count);
    ++edition_;
    drop_first(breaking_points_, breaking_points_within(-infinity, mesh_.front()).size());
}

void Past::append_steps(DenseSolution& dense, std::size_t first, std::size_t last) {
    if (!dense.mesh.empty() && dense.mesh.back() == mesh_[first]) dense.mesh.pop_back();
    dense.mesh.insert(dense.mesh.end(), mesh_.data() + first, mesh_.data() + last + 1);
    dense.coefficients.reserve(dense.coefficients.size() + (last - first) * dense.variables * (degree + 1));
    for (std::size_t piece = first; piece < last; ++piece) append_polynomials(dense, channels_of(piece));
}

void Past::archive(std::size_t count) {
    const Joining how{.accuracy = std::min(archive_tolerances * tolerance_, loosest_archive),
                      .least_steps = least_saving};
    const auto joined_steps = [&](std::size_t first, std::size_t last) {
        DenseSolution steps{channels_.variables, degree};
        append_steps(steps, first, last);
        return joined(std::move(steps), how);
    };
    // Mostly nothing can be joined, which a few samples show for less than it costs to copy all steps.
    constexpr std::size_t samples = 16;
    bool can_join = false;
    for (std::size_t first = 0; first + least_saving <= count && !can_join; first += count / samples + 1)
        can_join = joined_steps(first, first + least_saving).mesh.size() == 2;
    const DenseSolution more = can_join ? joined_steps(0, count) : DenseSolution{};
    if (!can_join || more.mesh.size() > count / least_saving) {
        archive_ = {channels_.variables, degree};
        return;
    }
    if (!archive_.mesh.empty()) archive_.mesh.pop_back();
    archive_.mesh.insert(archive_.mesh.end(), more.mesh.begin(), more.mesh.end());
    archive_.coefficients.insert(archive_.coefficients.end(), more.coefficients.begin(),
                                 more.coefficients.end());
    if (archive_.mesh.size() > kept_pieces() / 2) keep_last(archive_, kept_pieces() / 4);
}

std::span<const double> Past::mesh_within(double from, double to) const {
    if (!(from < to)) return {};
    const auto first = std::ranges::lower_bound(mesh_, from);
    return {first, std::upper_bound(first, mesh_.end(), to)};
}

bool Past::is_rough_at(double time, double reach) {
    const auto value = [&](int channel, double offset, double side) {
        Spot spot;
        locate(spot, time + offset, side);
        return read(spot, channel, 0);
    };
    for (int channel = 0; channel < channels_.variables; ++channel) {
        for (const double offset : {-reach, 0.0, reach}) {
            const double after = value(channel, offset, time);
            const double before = value(channel, offset, std::nextafter(time, -infinity));
            if (!(std::abs(after - before) <= tolerance_ * std::abs(after))) return true;
        }
    }
    return false;
}

DenseSolution Past::dense_since(double time, std::size_t most) {
    const std::size_t first = paces_.size() - std::min(most, paces_.size());
    DenseSolution dense = first == 0 ? archive_ : DenseSolution{channels_.variables, degree};
    if (first == 0 && time < start_ && !has_forgotten(time)) {
        history_.front().find(time);
        for (const auto& piece : std::views::reverse(history_.front().pieces())) {
            if (piece.start + piece.width <= time) continue;
            dense.mesh.push_back(piece.start);
            append_polynomials(dense, piece.components);
        }
    }
    if (dense.mesh.empty() && paces_.empty()) return dense;
    append_steps(dense, first, paces_.size());
    const auto points = breaking_points_within(dense.mesh.front(), now());
    dense.breaking_points.assign(points.begin(), points.end());
    return dense;
}

}  // namespace tarry::simulation
