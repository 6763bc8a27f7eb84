#pragma once

#include "sim/core/box.hpp"
#include "sim/core/mesh.hpp"
#include "sim/models/lattice.hpp"

namespace decant {

struct DistanceField {
    Lattice lattice;
    std::vector<float> distances;
};

/// Around `box`, with cells of half a spacing as far as the limit on nodes allows.
Lattice lattice_around(const Box& box, float spacing);

/// Of the solid inside a welded, oriented mesh, or with a `shell_thickness` of a wall around it. Any wall too thin for
/// the lattice is swollen until it cannot slip between two nodes.
DistanceField make_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness);

/// The same, through a folder of earlier results. A folder that is damaged or cannot be written only costs time.
DistanceField cached_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness);

}  // namespace decant
