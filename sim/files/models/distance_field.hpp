#pragma once

#include <functional>

#include "sim/core/box.hpp"
#include "sim/core/mesh.hpp"
#include "sim/files/models/lattice.hpp"

namespace decant {

struct DistanceField {
    Lattice lattice;
    std::vector<float> distances;
};

/// Called with 0, then now and again with the fraction that is done, and with 1 at the end. It may be empty.
using FieldProgress = std::function<void(double done)>;

/// A lattice around `box`, with cells of half a spacing unless that exceeds the limit on nodes.
Lattice lattice_around(const Box& box, float spacing);

/// The field of the solid inside a welded, oriented mesh, or with a `shell_thickness` of a wall around it. A wall too
/// thin for the lattice is dilated until it cannot fall between two nodes.
DistanceField make_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness,
                                  const FieldProgress& progress = {});

/// The same, with a disk cache. A cache that is damaged or cannot be written only costs time.
DistanceField cached_distance_field(const Mesh& mesh, const Lattice& lattice, float shell_thickness,
                                    const FieldProgress& progress = {});

}  // namespace decant
