#include <tarry/core/algebra/types.hpp>

#include <random>

namespace tarry {

Vector generic_vector(Eigen::Index size, unsigned seed) {
    std::minstd_rand engine(seed * 2654435761U);
    Vector vector(size);
    for (double& entry : vector) entry = 2.0 * static_cast<double>(engine()) / std::minstd_rand::modulus - 1;
    return vector;
}

}  // namespace tarry
