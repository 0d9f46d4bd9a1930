#include <tarry/core/newton/newton.hpp>

#include <kinsol/kinsol.h>
#include <nvector/nvector_serial.h>
#include <sundials/sundials_linearsolver.h>

#include <exception>
#include <limits>
#include <new>
#include <stdexcept>
#include <utility>

namespace tarry {
namespace {

Eigen::Map<Vector> view(N_Vector vector) {
    return {NV_DATA_S(vector), NV_LENGTH_S(vector)};
}

template <class Handle>
using Owner = std::unique_ptr<std::remove_pointer_t<Handle>, void (*)(Handle)>;

template <class Handle>
Owner<Handle> own(Handle handle, std::type_identity_t<void (*)(Handle)> release) {
    if (handle == nullptr) throw std::bad_alloc();
    return {handle, release};
}

void require(int flag) {
    if (flag != 0) throw std::logic_error("KINSOL refused a setting");
}

/// A failed solve is an answer and no fault, so KINSOL is kept from printing it.
Owner<SUNContext> quiet_context() {
    SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
    require(SUNContext_Create(SUN_COMM_NULL, &context));
    SUNContext_ClearErrHandlers(context);
#else
    require(SUNContext_Create(nullptr, &context));
#endif
    return own(context, [](SUNContext handle) { SUNContext_Free(&handle); });
}

}  // namespace

class Newton::Kinsol {
public:
    explicit Kinsol(Eigen::Index size)
        : context_(quiet_context()),
          x_(vector(size)),
          x_weights_(vector(size)),
          residual_weights_(vector(size)),
          solver_(own(SUNLinSolNewEmpty(context_.get()), SUNLinSolFreeEmpty)),
          memory_(own(KINCreate(context_.get()), [](void* handle) { KINFree(&handle); })) {
        // An iterative solver without a matrix is the kind that KINSOL leaves wholly to us.
        solver_->content = this;
        solver_->ops->gettype = [](SUNLinearSolver) { return SUNLINEARSOLVER_ITERATIVE; };
        solver_->ops->setatimes = [](SUNLinearSolver, void*, SUNATimesFn) { return 0; };
        solver_->ops->solve = linear_solve;
#if SUNDIALS_VERSION_MAJOR < 7
        require(KINSetErrHandlerFn(
            memory_.get(), [](int, const char*, const char*, char*, void*) {}, nullptr));
#endif
        require(KINInit(memory_.get(), residual, x_.get()));
        require(KINSetUserData(memory_.get(), this));
        require(KINSetLinearSolver(memory_.get(), solver_.get(), nullptr));
        require(KINSetEtaForm(memory_.get(), KIN_ETACONSTANT));
    }

    [[nodiscard]] Eigen::Index size() const {
        return view(x_.get()).size();
    }

    NewtonSummary solve(const NewtonProblem& problem, Vector& x, const Vector& x_scales,
                        const Vector& residual_scales, const NewtonOptions& options) {
        problem_ = &problem;
        tolerance_ = options.residual_tolerance;
        summary_ = {.residual = std::numeric_limits<double>::quiet_NaN()};
        last_step_ = std::numeric_limits<double>::infinity();
        last_length_ = last_step_;
        unshrunk_steps_ = 0;
        view(x_.get()) = x;
        view(x_weights_.get()) = x_scales.cwiseInverse();
        view(residual_weights_.get()) = residual_scales.cwiseInverse();
        require(KINSetFuncNormTol(memory_.get(), options.residual_tolerance));
        require(KINSetScaledStepTol(memory_.get(), options.step_tolerance));

        int flag = iterate(options);
        while (options.line_search && prepare_restart(flag, options)) flag = iterate(options);
        // A residual such as exp(-x) meets any tolerance as x diverges. If the steps are not shrinking, go
        // on.
        if (flag == KIN_SUCCESS && is_running_away() && summary_.iterations < options.max_iterations) {
            require(KINSetFuncNormTol(memory_.get(), std::numeric_limits<double>::min()));
            flag = iterate(options);
        }
        x = view(x_.get());
        // With these flags KINSOL returns the last iterate, but the last residual was that of a trial point.
        if (flag == KIN_LINESEARCH_NONCONV || flag == KIN_LINESEARCH_BCFAIL || flag == KIN_SYSFUNC_FAIL)
            summary_.residual = residual_at_iterate_;
        // KINSOL's step test also passes a step that it has shortened, so test the full Newton step.
        const bool stalled = flag == KIN_STEP_LT_STPTOL || flag == KIN_LINESEARCH_NONCONV;
        summary_.converged = (summary_.residual <= tolerance_ && !is_running_away()) ||
                             (stalled && last_step_ <= 2 * options.step_tolerance &&
                              summary_.residual <= std::sqrt(options.step_tolerance));
        return summary_;
    }

private:
    static constexpr int recoverable = 1;
    static constexpr int fatal = -1;
    /// One loop of KINSOL's line search ends only if the residual repeats itself to the bit.
    static constexpr int max_trials = 200;

    [[nodiscard]] bool is_running_away() const {
        constexpr int telling = 10;
        return unshrunk_steps_ >= telling && summary_.residual > 0;
    }

    void note_step(const ConstVectorView& step) {
        constexpr double shrinking = 0.95;
        const auto x = view(x_.get());
        const auto weights = view(x_weights_.get());
        last_step_ = (step.array().abs() / (x.array().abs() + weights.array().inverse())).maxCoeff();
        const double length = step.cwiseProduct(weights).norm();
        unshrunk_steps_ = length < shrinking * last_length_ ? 0 : unshrunk_steps_ + 1;
        last_length_ = length;
        step_ = step;
    }

    /// Whether KINSOL stopped at a limit of its own, which a restart overcomes.
    bool prepare_restart(int flag, const NewtonOptions& options) {
        // KINSOL caps a step at max(1000 |x0|, 1), and gives up after five capped steps in a row. Restarting
        // from the current iterate raises the cap.
        if (flag == KIN_MXNEWT_5X_EXCEEDED) return true;
        return flag == KIN_REPTD_SYSFUNC_ERR && summary_.iterations < options.max_iterations &&
               take_shorter_step(options.step_tolerance);
    }

    /// Where the residual is undefined, KINSOL halves a step four times and then gives up. This goes on
    /// halving, and moves the iterate to the first point at which the residual is defined.
    bool take_shorter_step(double step_tolerance) {
        Vector values(size());
        for (double fraction = 1.0 / 32; fraction * last_step_ > step_tolerance; fraction /= 2) {
            const Vector trial = view(x_.get()) + fraction * step_;
            if (!evaluate(trial, values)) continue;
            view(x_.get()) = trial;
            return true;
        }
        return false;
    }

    /// False where the residual is undefined.
    bool evaluate(const ConstVectorView& x, const VectorView& values) {
        if (!problem_->residual(x, values)) return false;
        const auto weights = view(residual_weights_.get());
        const auto scaled = values.cwiseProduct(weights);
        // KINSOL's maximum norm ignores NaN, and its line search overflows on a huge residual.
        if (!std::isfinite(scaled.squaredNorm())) return false;
        summary_.residual = scaled.lpNorm<Eigen::Infinity>();
        return true;
    }

    int iterate(const NewtonOptions& options) {
        require(KINSetNumMaxIters(memory_.get(), options.max_iterations - summary_.iterations));
        trials_ = 0;
        const int flag = KINSol(memory_.get(), x_.get(), options.line_search ? KIN_LINESEARCH : KIN_NONE,
                                x_weights_.get(), residual_weights_.get());
        if (exception_) std::rethrow_exception(std::exchange(exception_, nullptr));
        return flag;
    }

    Owner<N_Vector> vector(Eigen::Index size) {
        auto made = own(N_VNew_Serial(static_cast<sunindextype>(size), context_.get()), N_VDestroy);
        // SUNDIALS's own sum has no vector instructions. KINSOL's copies of the vector inherit this one.
        made->ops->nvwl2norm = [](N_Vector x, N_Vector weights) {
            return view(x).cwiseProduct(view(weights)).norm();
        };
        return made;
    }

    /// An exception must not pass through KINSOL's C frames, so it waits until KINSol has returned.
    template <class Work>
    int guarded(int on_failure, Work work) noexcept {
        try {
            return work() ? 0 : on_failure;
        } catch (...) {
            exception_ = std::current_exception();
            return fatal;
        }
    }

    static int residual(N_Vector x, N_Vector out, void* data) {
        auto& self = *static_cast<Kinsol*>(data);
        if (++self.trials_ > max_trials) return fatal;
        return self.guarded(recoverable, [&] { return self.evaluate(view(x), view(out)); });
    }

    static int linear_solve(SUNLinearSolver solver, SUNMatrix /*matrix*/, N_Vector step, N_Vector right,
                            double /*tolerance*/) {
        auto& self = *static_cast<Kinsol*>(solver->content);
        self.trials_ = 0;
        self.residual_at_iterate_ = self.summary_.residual;
        return self.guarded(fatal, [&] {
            const auto x = view(self.x_.get());
            // KINSOL accepts a guess only at a hundredth of the tolerance. Take no step from one that meets
            // the tolerance: at a singular Jacobian it would only magnify rounding error.
            if (self.summary_.iterations == 0 && self.summary_.residual <= self.tolerance_) return true;
            ++self.summary_.iterations;
            if (!self.problem_->solve(x, view(right), view(step)) || !std::isfinite(view(step).sum()))
                return false;
            self.note_step(view(step));
            return true;
        });
    }

    Owner<SUNContext> context_;
    Owner<N_Vector> x_;
    Owner<N_Vector> x_weights_;
    Owner<N_Vector> residual_weights_;
    Owner<SUNLinearSolver> solver_;
    Owner<void*> memory_;

    const NewtonProblem* problem_ = nullptr;
    NewtonSummary summary_;
    double tolerance_ = 0;
    Vector step_;           ///< the last Newton step, at its full length
    double last_step_ = 0;  ///< its largest entry, relative to the iterate
    double last_length_ = 0;
    int unshrunk_steps_ = 0;  ///< in a row
    double residual_at_iterate_ = 0;
    int trials_ = 0;  ///< since the last iterate
    std::exception_ptr exception_;
};

Newton::Newton() = default;
Newton::~Newton() = default;
Newton::Newton(Newton&&) noexcept = default;
Newton& Newton::operator=(Newton&&) noexcept = default;

NewtonSummary Newton::solve(const NewtonProblem& problem, Vector& x, const Vector& x_scales,
                            const Vector& residual_scales, const NewtonOptions& options) {
    if (!kinsol_ || kinsol_->size() != x.size()) kinsol_ = std::make_unique<Kinsol>(x.size());
    return kinsol_->solve(problem, x, x_scales, residual_scales, options);
}

}  // namespace tarry
