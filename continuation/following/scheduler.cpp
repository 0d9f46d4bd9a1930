#include <tarry/continuation/following/scheduler.hpp>
#include <tarry/continuation/following/threads.hpp>

#include <atomic>
#include <mutex>

namespace tarry {
namespace {

/// A thread that is free begins the next start, though an earlier branch may yet pass through it.
class Workers {
public:
    Workers(const Scheduler& scheduler, std::span<const Start> starts, std::size_t count,
            const Options& options)
        : scheduler_(scheduler), starts_(starts), options_(options), turns_(count) {}

    void work() try {
        for (std::unique_lock lock(mutex_); next_ < turns_.size() && !stopped_; hand_over()) {
            const std::size_t own = next_++;
            turns_[own].is_wanted = scheduler_.is_wanted(own);
            if (!turns_[own].is_wanted) continue;
            lock.unlock();
            Scheduler::Outcome outcome = outcome_of_turn(own);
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
        std::atomic<bool> is_wanted = true;
        std::optional<Scheduler::Outcome> outcome;
    };

    Scheduler::Outcome outcome_of_turn(std::size_t own) {
        const Start& start = starts_[own];
        const std::vector<Vector> watched = places_of(starts_.subspan(own + 1), start, options_);
        if (scheduler_.elsewhere) {
            const auto is_wanted = [&] { return turns_[own].is_wanted.load(); };
            if (auto outcome = scheduler_.elsewhere(start, watched, is_wanted)) return std::move(*outcome);
            if (!is_wanted()) return {};
            // Begun here, the branch ends as any other that is interrupted.
            const std::scoped_lock lock(mutex_);
            stopped_ = true;
        }
        Options options = options_;
        options.progress = [&](const Point& point) {
            const std::scoped_lock lock(mutex_);
            if (!turns_[own].is_wanted) return false;
            if (options_.progress && !options_.progress(point)) stopped_ = true;
            return !stopped_;
        };
        return outcome_of(start, options, watched, scheduler_.goes_on);
    }

    void hand_over() {
        for (; first_ < next_; ++first_) {
            auto& [is_wanted, outcome] = turns_[first_];
            if (!is_wanted) continue;
            if (!outcome) return;
            scheduler_.take(first_, std::move(*outcome));
            for (std::size_t later = first_ + 1; later < next_; ++later)
                turns_[later].is_wanted = turns_[later].is_wanted && scheduler_.is_wanted(later);
        }
    }

    const Scheduler& scheduler_;
    std::span<const Start> starts_;
    const Options& options_;
    std::mutex mutex_;
    std::vector<Turn> turns_;
    std::size_t first_ = 0;  ///< that has not been handed over
    std::size_t next_ = 0;   ///< to be begun
    bool stopped_ = false;
};

}  // namespace

Scheduler::Outcome outcome_of(const Start& start, const Options& options, const std::vector<Vector>& watched,
                              const GoesOn& goes_on) try {
    return follow_watching(start, options, watched, goes_on);
} catch (const NoSuchBranch& failure) {
    return Scheduler::Refusal{failure.what(), true};
} catch (const Failure& failure) {
    return Scheduler::Refusal{failure.what()};
}

void Scheduler::trace(std::span<const Start> starts, std::size_t count, const Options& options) const {
    Workers workers(*this, starts, count, options);
    on_threads(std::min(options.threads, static_cast<int>(count)), [&] { workers.work(); });
}

Branches follow_each(const std::vector<Start>& starts, const Options& options) {
    Branches all;
    std::vector<Traced> done;
    const auto is_wanted = [&](std::size_t k) {
        return std::ranges::none_of(done, [&](const Traced& traced) { return passes(traced, starts[k]); });
    };
    const auto take = [&](std::size_t /*k*/, Scheduler::Outcome outcome) {
        if (auto* traced = std::get_if<Traced>(&outcome)) {
            done.push_back(std::move(*traced));
        } else {
            all.failures.push_back(std::get<Scheduler::Refusal>(outcome).cause);
        }
    };
    Scheduler{is_wanted, take}.trace(starts, starts.size(), options);
    for (Traced& traced : done) all.branches.push_back(std::move(traced.branch));
    return all;
}

}  // namespace tarry
