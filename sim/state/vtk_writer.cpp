#include "sim/state/vtk_writer.hpp"

#include <fmt/format.h>

#include <numeric>

#include "sim/files/io/bytes.hpp"
#include "sim/scene/liquids.hpp"

namespace decant {

template <class T>
void VtkWriter::add_section(const std::string& header, std::span<const T> values) {
    bytes_ += header;
    const size_t start = bytes_.size();
    bytes_.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
    for (char* word = bytes_.data() + start; word < bytes_.data() + bytes_.size(); word += 4)
        std::reverse(word, word + 4);
    bytes_ += '\n';
}

VtkWriter::VtkWriter(std::string_view title, std::span<const vec3> points) : point_count_(points.size()) {
    add_section(fmt::format("# vtk DataFile Version 4.2\n{}\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS {} float\n",
                            title, points.size()),
                points);
}

void VtkWriter::add_cells(std::span<const uint32_t> indices, size_t corners) {
    constexpr uint32_t vertex_cell = 1;
    constexpr uint32_t triangle_cell = 5;
    const size_t count = indices.size() / corners;
    std::vector<uint32_t> words;
    for (size_t k = 0; k < indices.size(); ++k) {
        if (k % corners == 0) words.push_back(static_cast<uint32_t>(corners));
        words.push_back(indices[k]);
    }
    add_section<uint32_t>(fmt::format("CELLS {} {}\n", count, words.size()), words);
    words.assign(count, corners == 1 ? vertex_cell : triangle_cell);
    add_section<uint32_t>(fmt::format("CELL_TYPES {}\n", count), words);
    bytes_ += fmt::format("POINT_DATA {}\n", point_count_);
}

void VtkWriter::add_vectors(std::string_view name, std::span<const vec3> values) {
    add_section(fmt::format("VECTORS {} float\n", name), values);
}

void VtkWriter::add_scalars(std::string_view name, std::span<const float> values) {
    add_section(fmt::format("SCALARS {} float 1\nLOOKUP_TABLE default\n", name), values);
}

void VtkWriter::add_scalars(std::string_view name, std::span<const uint32_t> values) {
    add_section(fmt::format("SCALARS {} unsigned_int 1\nLOOKUP_TABLE default\n", name), values);
}

namespace {

VtkWriter file_of_points(std::string_view title, std::span<const vec3> positions) {
    std::vector<uint32_t> cells(positions.size());
    std::iota(cells.begin(), cells.end(), 0);
    VtkWriter file(title, positions);
    file.add_cells(cells, 1);
    return file;
}

}  // namespace

std::string whitewater_as_vtk(std::span<const WhitewaterParticle> whitewater) {
    const auto each = [&](const auto& value_of) {
        std::vector<std::decay_t<std::invoke_result_t<decltype(value_of), WhitewaterParticle>>> values;
        std::ranges::transform(whitewater, std::back_inserter(values), value_of);
        return values;
    };
    VtkWriter file = file_of_points("Decant whitewater", each(&WhitewaterParticle::position));
    file.add_scalars("kind",
                     each([](const WhitewaterParticle& particle) { return static_cast<uint32_t>(particle.kind); }));
    file.add_vectors("velocity", each(&WhitewaterParticle::velocity));
    file.add_scalars("radius", each(&WhitewaterParticle::radius));
    return file.bytes();
}

std::string particles_as_vtk(const Particles& particles, const Scene& scene) {
    const PerLiquid rest_densities = per_liquid(scene, [](const Liquid& liquid) { return liquid.density; });
    const FractionView fractions = particles.fractions();
    std::vector<vec3> positions;
    std::vector<vec3> velocities;
    std::vector<float> densities;
    for (size_t i = 0; i < particles.size(); ++i) {
        positions.push_back(particles.positions[i].position);
        velocities.push_back(particles.velocities[i].velocity);
        densities.push_back(particles.velocities[i].density * mean_of(rest_densities, fractions.at(i)));
    }
    VtkWriter file = file_of_points("Decant particles", positions);
    const auto add_attribute = [&]<class T>(const Attribute<T>& attribute, const std::vector<T>& values) {
        if (*attribute.export_name == 0) return;
        if constexpr (std::is_same_v<T, vec3>) {
            file.add_vectors(attribute.export_name, values);
        } else if constexpr (std::is_arithmetic_v<T>) {
            file.add_scalars(attribute.export_name, values);
        }
    };
    for_each_attribute(add_attribute, particles);
    file.add_vectors("velocity", velocities);
    file.add_scalars("density", densities);
    for (int liquid = 0; has_several_liquids(scene) && liquid < liquid_count(scene); ++liquid) {
        std::vector<float> shares(particles.size());
        for (size_t i = 0; i < particles.size(); ++i) shares[i] = fractions.at(i)[liquid];
        file.add_scalars(fraction_name(scene, liquid), shares);
    }
    return file.bytes();
}

}  // namespace decant
