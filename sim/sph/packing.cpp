#include "sim/sph/packing.hpp"

#include <algorithm>

namespace decant {
namespace {

long parts_in(double length, double part) { return std::max(1L, std::lround(length / part)); }

/// The centre of the k-th of `parts` equal parts of the range from 0 to 1.
float centre_of(long k, long parts) { return (static_cast<float>(k) + 0.5F) / static_cast<float>(parts); }

}  // namespace

std::vector<vec2> pack_rectangle(vec2 size, long count) {
    if (size.y > size.x) {  // long rows differ least by one particle
        std::vector<vec2> points = pack_rectangle({size.y, size.x}, count);
        for (vec2& point : points) std::swap(point.x, point.y);
        return points;
    }
    std::vector<vec2> points;
    if (count <= 0) return points;
    const long rows = parts_in(size.y, std::sqrt(static_cast<double>(size.x) * size.y / static_cast<double>(count)));
    for (long row = 0; row < rows; ++row) {
        const long in_row = count * (row + 1) / rows - count * row / rows;
        for (long k = 0; k < in_row; ++k)
            points.push_back((vec2(centre_of(k, in_row), centre_of(row, rows)) - 0.5F) * size);
    }
    return points;
}

std::vector<vec2> pack_disc(float radius, long count, int turn) {
    std::vector<vec2> points;
    if (count <= 0) return points;
    // The disc is a whole number of particles across. If that is odd, one of them sits on the axis.
    const long across = parts_in(2 * std::sqrt(static_cast<double>(count) / pi), 1);
    constexpr float golden_angle = 2.3999632F;
    for (long outer = 2 - across % 2; outer <= across; outer += 2) {
        const double fraction = squared(static_cast<double>(outer) / static_cast<double>(across));
        const long in_ring = std::lround(static_cast<double>(count) * fraction) - static_cast<long>(points.size());
        const float ring_radius =
            radius * (outer == 1 && in_ring > 1 ? 0.8F : static_cast<float>(outer - 1)) / static_cast<float>(across);
        for (long k = 0; k < in_ring; ++k) {
            const float angle = 2 * pi * centre_of(k, in_ring) + golden_angle * static_cast<float>(outer + turn);
            points.push_back(ring_radius * vec2(std::cos(angle), std::sin(angle)));
        }
    }
    return points;
}

std::vector<vec3> pack_layers(float bottom, float top, float spacing, const std::function<double(float)>& volume_below,
                              const std::function<std::vector<vec2>(float, long, int)>& layer) {
    std::vector<vec3> points;
    const long layers = parts_in(top - bottom, spacing);
    for (long number = 0; number < layers; ++number) {
        const float ceiling = glm::mix(bottom, top, static_cast<float>(number + 1) / static_cast<float>(layers));
        const long due = std::lround(volume_below(ceiling) / cubed(static_cast<double>(spacing)));
        const float y = glm::mix(bottom, top, centre_of(number, layers));
        for (const vec2 point : layer(y, due - static_cast<long>(points.size()), static_cast<int>(number))) {
            points.emplace_back(point.x, y, point.y);
        }
    }
    return points;
}

}  // namespace decant
