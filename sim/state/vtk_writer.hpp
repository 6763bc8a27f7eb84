#pragma once

#include <span>
#include <string>

#include "sim/particles/particles.hpp"
#include "sim/particles/whitewater_particle.hpp"

namespace decant {

/// Builds a legacy binary VTK file of an unstructured grid, section by section.
class VtkWriter {
public:
    VtkWriter(std::string_view title, std::span<const vec3> points);

    /// Cells of one kind: vertices if `corners` is 1, and triangles if it is 3. Point data may follow.
    void add_cells(std::span<const uint32_t> indices, size_t corners);
    void add_vectors(std::string_view name, std::span<const vec3> values);
    void add_scalars(std::string_view name, std::span<const float> values);
    void add_scalars(std::string_view name, std::span<const uint32_t> values);

    [[nodiscard]] const std::string& bytes() const { return bytes_; }

private:
    template <class T>
    void add_section(const std::string& header, std::span<const T> values);

    std::string bytes_;
    size_t point_count_;
};

/// The file that `decant run` exports, with point data id, velocity, density (kg/m³) and any fractions.
std::string particles_as_vtk(const Particles& particles, const Scene& scene);

/// The same with point data kind, velocity and radius.
std::string whitewater_as_vtk(std::span<const WhitewaterParticle> whitewater);

}  // namespace decant
