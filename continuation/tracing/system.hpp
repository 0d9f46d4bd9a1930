// What the driver knows of a problem: equations, a metric, and a spectrum.
#pragma once

#include <tarry/continuation/branch.hpp>
#include <tarry/core/algebra/sparse.hpp>
#include <tarry/core/newton/newton.hpp>

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tarry {

/// A step has failed. If shorter ones fail too, the branch ends for this reason.
struct Setback : Failure {
    explicit Setback(const std::string& cause, End why = End::no_convergence) : Failure(cause), end(why) {}
    End end;
};

/// The branch has come to one of Tarry's own limits, which shorter steps would only creep up to.
struct LimitReached : Failure {
    using Failure::Failure;
};

/// Roots or multipliers, from the least stable.
struct Spectrum {
    std::vector<Complex> values;
    /// For each but those set aside, a number in (-1, 1) that is positive if it is unstable, and continuous
    /// along a branch.
    std::vector<double> margins;
    int unstable = 0;

    [[nodiscard]] double margin(int rank) const { return rank < std::ssize(margins) ? margins[rank] : -1; }
    /// Moves the value nearest to `critical` to the end, where no detector looks, and out of the count.
    void set_aside(Complex critical);
};

/// A solution as the driver holds it.
struct Station {
    Point point;
    Spectrum spectrum;
    Vector x;  ///< the unknowns, with the free parameters last
    Vector tangent;
    /// The branch meets another here, so its stability on either side cannot be read off this point.
    bool singular = false;
    double error = 0;  ///< of the discretisation, relative to the solution's size
    /// On a curve, a number that passes through zero at a point that the spectrum does not show.
    double test = std::numeric_limits<double>::quiet_NaN();

    [[nodiscard]] Station with_unknowns(Vector other) const;
};

/// The unknown that stands so many places before the last.
template <class Unknowns>
auto& entry(Unknowns& x, int from_end) {
    return x.data()[x.size() - 1 - from_end];
}

/// Of the ordinary points of a curve.
PointType type_on(BranchKind curve);
/// Of a branch that ends on such a point.
End end_at(PointType type);
/// Whether two curves of one kind cross at the point.
bool is_on_two_like_curves(const Point& point);
/// Whether the point is no more special than any other of its branch or curve.
bool is_ordinary(const Point& point);

/// A critical root or multiplier, and how it came to notice.
struct Crossing {
    int rank = 0;
    int multiplicity = 1;  ///< how many are critical, conjugates included
    bool turns = false;    ///< the branch turns back in its parameter
    bool crosses = true;   ///< the unstable count changes
};

/// The branch ends at its last point, or at `station`.
struct Ending {
    End end = End::bound;
    std::optional<Station> station;
    std::optional<Special> special;
    std::optional<Point> meets;  ///< the bifurcation from which this branch could have been started
    std::vector<Point> beyond;  ///< last points that were reached by leaps, with nothing located between them
};

/// A branch has gone off to infinity once a variable has grown by this factor.
constexpr double unbounded_growth = 1e15;

/// The sizes against which a system's numbers are judged.
struct Scales {
    Vector unknowns;
    Vector residuals;
    Vector weights;  ///< of the inner product in which steps are measured
};

/// As many equations as unknowns for a single solution, and one fewer for a branch or a curve.
class System {
public:
    System() = default;
    System(const System&) = delete;
    System& operator=(const System&) = delete;
    virtual ~System() = default;

    [[nodiscard]] virtual int free_parameters() const = 0;

    /// Newton's method is about to start from `guess`.
    virtual void anchor(const Vector& guess) = 0;
    [[nodiscard]] virtual const Scales& scales() const = 0;
    [[nodiscard]] virtual NewtonOptions newton_options() const = 0;
    /// How finely, in the inner product, a special point can usefully be located.
    [[nodiscard]] virtual double resolution() const = 0;

    /// Gives why not, if the residual is undefined at x.
    virtual std::optional<Setback> residual(const ConstVectorView& x, VectorView out) = 0;
    /// Solves with the Jacobian at x, below which stands the row `border` unless that is empty.
    /// Gives why not, if it cannot.
    virtual std::optional<Setback> solve(const ConstVectorView& x, const Vector& border,
                                         const ConstVectorView& right, VectorView out, double tolerance) = 0;

    /// If the solution x deserves another discretisation, changes to it, and carries x and `others` over.
    /// `round` counts the changes already made for this solution.
    virtual bool remesh(Vector& /*x*/, std::span<Vector* const> /*others*/, int /*round*/) { return false; }

    /// The solution x with its spectrum, but no tangent. Throws Failure.
    virtual Station analyse(const Vector& x, const Station* nearby) = 0;
    /// The kind of bifurcation at `station`, if it is one. The station may be moved onto it more exactly.
    virtual std::optional<Special> classify(Station& station, const Crossing& crossing) = 0;
    /// The same at a station whose test is zero.
    virtual std::optional<Special> classify_zero(const Station& /*station*/) { return std::nullopt; }
    /// False once the changes of stability lie too close together to be worth finding.
    [[nodiscard]] virtual bool lists_crossings() const { return true; }

    /// The branch has advanced to `station`.
    virtual void accept(const Station& station) = 0;
    [[nodiscard]] virtual double step_limit(const Station& /*last*/) const {
        return std::numeric_limits<double>::infinity();
    }
    /// An end that this kind of branch comes to by its nature.
    virtual std::optional<Ending> ending(const Station& last) = 0;

    /// Why the branch cannot go on from here, if the system knows better than the step that failed.
    [[nodiscard]] virtual std::optional<Setback> obstacle(const Station& /*last*/) const {
        return std::nullopt;
    }

    /// The longest threshold delay on any orbit analysed so far.
    [[nodiscard]] virtual double longest_threshold() const { return 0; }

    [[nodiscard]] double dot(const Vector& a, const Vector& b) const {
        return a.cwiseProduct(scales().weights).dot(b);
    }
    [[nodiscard]] double norm(const Vector& a) const { return std::sqrt(dot(a, a)); }
};

/// Solves with a Jacobian that is in units of `scales`, and the row `border` below it unless that is empty.
Vector solve_scaled(Sparse<double> jacobian, const Scales& scales, const Vector& border,
                    const ConstVectorView& right);

}  // namespace tarry
