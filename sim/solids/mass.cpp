#include "sim/solids/mass.hpp"

#include <LinearMath/btMatrix3x3.h>
#include <fmt/format.h>

#include "sim/core/error.hpp"
#include "sim/files/models/moments.hpp"
#include "sim/solids/shape_mesh.hpp"

namespace decant {

MassProperties mass_properties(const Mesh& mesh) {
    MassProperties sums;
    dvec3 second_moments(0);
    // Each triangle makes a signed tetrahedron with the origin.
    for (const glm::uvec3 triangle : mesh.triangles) {
        const dvec3 a = mesh.positions[triangle.x];
        const dvec3 b = mesh.positions[triangle.y];
        const dvec3 c = mesh.positions[triangle.z];
        const double volume = dot(a, cross(b, c)) / 6;
        sums.volume += volume;
        sums.area += length(cross(b - a, c - a)) / 2;
        sums.centre += volume * (a + b + c) / 4.0;
        second_moments += volume * (a * a + b * b + c * c + a * b + b * c + c * a) / 10.0;
    }
    if (sums.volume == 0) return sums;
    sums.centre /= sums.volume;
    second_moments -= sums.volume * sums.centre * sums.centre;
    sums.inertia = second_moments.x + second_moments.y + second_moments.z - second_moments;
    return sums;
}

namespace {

MassProperties of_model(const Model& model) {
    const Lattice& lattice = model.field.lattice;
    const VolumeMoments whole = moments_of(model);
    MassProperties sums{whole.volume, mass_properties(model.mesh).area, whole.first / whole.volume};
    const glm::dmat3 moments = whole.second - sums.volume * outerProduct(sums.centre, sums.centre);

    btMatrix3x3 tensor;
    for (int k = 0; k < 9; ++k)
        tensor[k / 3][k % 3] = moments[k / 3][k % 3] / (sums.volume * squared<double>(lattice.cell));
    btMatrix3x3 axes;
    // As a fraction of the diagonal. Smaller products of inertia count as zero.
    constexpr double jacobi_tolerance = 1e-9;
    tensor.diagonalize(axes, jacobi_tolerance, 50);
    btQuaternion turn;
    axes.getRotation(turn);
    sums.axes = {turn.w(), turn.x(), turn.y(), turn.z()};
    const dvec3 spread =
        dvec3(tensor[0][0], tensor[1][1], tensor[2][2]) * (sums.volume * squared<double>(lattice.cell));
    sums.inertia = spread.x + spread.y + spread.z - spread;
    return sums;
}

}  // namespace

MassProperties mass_properties(const Shape& shape) {
    return shape.is_from_file() ? of_model(*shape.model) : mass_properties(shape_mesh(shape));
}

Scene with_densities(Scene scene) {
    constexpr double min_density = 1;
    constexpr double max_density = 1e5;
    for (size_t index = 0; index < scene.bodies.size(); ++index) {
        Body& body = scene.bodies[index];
        if (body.mass == 0) continue;
        const double volume = mass_properties(body.shape).volume;
        if (!(body.mass >= min_density * volume && body.mass <= max_density * volume)) {
            throw InputError(fmt::format(
                "bodies.{}.mass: {:g} kg in {:.3g} m³ is a density of {:.3g} kg/m³, which must be from {:g} to {:g}",
                body.name.empty() ? std::to_string(index) : body.name, body.mass, volume, body.mass / volume,
                min_density, max_density));
        }
        body.density = static_cast<float>(body.mass / volume);
        body.mass = 0;
    }
    return scene;
}

MassProperties on_axle(const MassProperties& free, dvec3 axle) {
    axle = normalize(axle);
    const dvec3 hub = axle * dot(axle, free.centre);
    const dvec3 fractions = conjugate(free.axes) * axle;
    const double inertia = dot(fractions * fractions, free.inertia) + free.volume * squared(distance(free.centre, hub));
    return {free.volume * locked_mass_factor, free.area * locked_mass_factor, hub, glm::dquat(dvec3(0, 0, 1), axle),
            inertia * dvec3(locked_mass_factor, locked_mass_factor, 1)};
}

}  // namespace decant
