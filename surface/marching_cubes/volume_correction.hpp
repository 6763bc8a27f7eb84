#pragma once
// Splats draw films and drops a little too thin or too thick. One offset of the whole free surface gives the mesh the
// particles' volume.

#include "sim/compute/reduction.hpp"
#include "surface/marching_cubes/extraction.hpp"

namespace decant::DECANT_TARGET {

class VolumeCorrection {
public:
    void apply(const Extractor::Result& extracted, const ParticleView& particles, float cell_size) {
        // Spacings. Particles that need more are not packed at their spacing, and their volume is not known.
        constexpr float max_offset = 0.1F;
        const MeshArrays mesh = extracted.mesh;
        const ReductionSlots<Sum> sums = sums_.start(slot_count);
        measure(mesh, extracted.triangle_count, particles.spacing, cell_size, sums);
        float* offset_m = offset_m_.discard_and_resize(1);
        launch(
            "choose offset", 1, DECANT_KERNEL(int) {
                const double missing = particles.count - WideSum::take(sums, volume_slot);
                const auto offset = static_cast<float>(missing / (WideSum::take(sums, free_area_slot) + 1));
                *offset_m = min(max(offset, -max_offset), max_offset) * particles.spacing;
            });
        launch(
            "offset surface", extracted.vertex_count, DECANT_KERNEL(int vertex) {
                mesh.positions[vertex] += mesh.normals[vertex] * (*offset_m * (1 - mesh.wetted[vertex]));
            });
    }

    // nvcc requires the function around a kernel to be public.

    enum Slot { volume_slot = 0, free_area_slot = WideSum::slots, slot_count = 2 * WideSum::slots };

    /// In spacings. The volume is by the divergence theorem, less what is embedded in walls.
    static void measure(MeshArrays mesh, int triangle_count, float spacing, float cell_size, ReductionSlots<Sum> sums) {
        constexpr int batch = 32;
        launch(
            "measure volume", (triangle_count + batch - 1) / batch, DECANT_KERNEL(int item) {
                const float base = mesh.positions[0].y;
                float volume = 0;
                float free_area = 0;
                for (int k = item * batch; k < (item + 1) * batch && k < triangle_count; ++k) {
                    const glm::uvec3 corners = mesh.triangles[k];
                    const vec3 a = mesh.positions[corners.x];
                    const vec3 ab = mesh.positions[corners.y] - a;
                    const vec3 ac = mesh.positions[corners.z] - a;
                    const vec3 area = cross(ab, ac) * 0.5F;
                    const float size = length(area);
                    const float wetted = (mesh.wetted[corners.x] + mesh.wetted[corners.y] + mesh.wetted[corners.z]) / 3;
                    volume += area.y * (a.y - base + (ab.y + ac.y) / 3) - size * wetted * (wall_embedding * cell_size);
                    free_area += size * (1 - wetted);
                }
                WideSum::accumulate(sums, volume_slot, volume / cubed(spacing));
                WideSum::accumulate(sums, free_area_slot, free_area / squared(spacing));
            });
    }

private:
    Reduction<Sum> sums_;
    Buffer<float> offset_m_;
};

}  // namespace decant::DECANT_TARGET
