#include <tarry/continuation/following/scheduler.hpp>
#include <tarry/continuation/following/threads.hpp>

#include <mutex>

namespace tarry {
namespace {

/// A thread that is free begins the next start, though an earlier branch may yet pass through it.
class Runners {
public:
    Runners(const Relay& relay, std::span<const Start> starts, std::size_t count, const Options& options)
        : relay_(relay), starts_(starts), options_(options), turns_(count) {}

    void work() try {
        for (std::unique_lock lock(mutex_); next_ < turns_.size() && !stopped_; hand_over()) {
            const std::size_t own = next_++;
            turns_[own].is_wanted = relay_.is_wanted(own);
            if (!turns_[own].is_wanted) continue;
            lock.unlock();
            Relay::Outcome outcome = outcome_of(own);
            lock.lock();
            turns_[own].outcome = std::move(outcome);
        }
    } catch (...) {
        const std::scoped_lock lock(mutex_);
        stopped_ = true;
        throw;
    }

private:
    struct Turn {
        bool is_wanted = true;
        std::optional<Relay::Outcome> outcome;
    };

    Relay::Outcome outcome_of(std::size_t own) try {
        Options options = options_;
        options.progress = [&](const Point& point) {
            const std::scoped_lock lock(mutex_);
            if (!turns_[own].is_wanted) return false;
            if (options_.progress && !options_.progress(point)) stopped_ = true;
            return !stopped_;
        };
        return trace_both_ways(starts_[own], options, starts_.subspan(own + 1));
    } catch (const Failure& failure) {
        return failure.what();
    }

    void hand_over() {
        for (; first_ < next_; ++first_) {
            auto& [is_wanted, outcome] = turns_[first_];
            if (!is_wanted) continue;
            if (!outcome) return;
            relay_.take(first_, std::move(*outcome));
            for (std::size_t later = first_ + 1; later < next_; ++later)
                turns_[later].is_wanted = turns_[later].is_wanted && relay_.is_wanted(later);
        }
    }

    const Relay& relay_;
    std::span<const Start> starts_;
    const Options& options_;
    std::mutex mutex_;
    std::vector<Turn> turns_;
    std::size_t first_ = 0;  ///< that has not been handed over
    std::size_t next_ = 0;   ///< to be begun
    bool stopped_ = false;
};

}  // namespace

void Relay::trace(std::span<const Start> starts, std::size_t count, const Options& options) const {
    Runners runners(*this, starts, count, options);
    on_threads(std::min(options.threads, static_cast<int>(count)), [&] { runners.work(); });
}

Branches follow_each(const std::vector<Start>& starts, const Options& options) {
    Branches all;
    std::vector<Traced> done;
    const auto is_wanted = [&](std::size_t k) {
        return std::ranges::none_of(done, [&](const Traced& traced) { return traced.passes(starts[k]); });
    };
    const auto take = [&](std::size_t /*k*/, Relay::Outcome outcome) {
        if (auto* traced = std::get_if<Traced>(&outcome)) {
            done.push_back(std::move(*traced));
        } else {
            all.failures.push_back(std::get<std::string>(outcome));
        }
    };
    Relay{is_wanted, take}.trace(starts, starts.size(), options);
    for (Traced& traced : done) all.branches.push_back(std::move(traced.branch));
    return all;
}

}  // namespace tarry
