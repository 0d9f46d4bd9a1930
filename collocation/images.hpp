// The delayed images of switches.
//
// Where a delayed term reads across a switch, the second derivative of the orbit jumps, and the first of a
// perturbation. A read across that image gives one of the next order. Each needs a mesh point.
#pragma once

#include <tarry/collocation/mesh.hpp>
#include <tarry/core/model/field.hpp>

namespace tarry {

struct Image {
    double time = 0;
    int order = 1;   ///< the derivative of the rates that jumps
    int source = 0;  ///< the interval of the switch
    int point = 0;   ///< of the mesh that is near enough to be moved onto it, or 0 if there is none
};

/// Without those that all but coincide with a switch or with another.
std::vector<Image> images_on(const Mesh& mesh, const Field& field, const ConstVectorView& values,
                             double period, const std::vector<double>& parameters);

/// With the points of the images moved onto them.
Mesh moved_onto(const Mesh& mesh, const std::vector<Image>& images);
/// With a further point for each image that has none.
Mesh with_points_for(const Mesh& mesh, const std::vector<Image>& images);

}  // namespace tarry
