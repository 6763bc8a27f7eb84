#pragma once
// The faces of solids near a batch of particles.

#include "sim/compute/lanes.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {

/// One face for each lane.
struct Faces {
    Real distance;
    Real3 normal;
    Real share;          ///< how far it counts as a wall of its own; 0 where there is none
    Real felt_distance;  ///< differs from `distance` in a model's corners
};

/// A model's field knows only its nearest face, and flips between two in a corner, which keeps liquid trembling. The
/// mean of six samples rounds the corner off, and is about as near as both walls together seem. Its gradient is
/// shorter than 1 there.
DECANT_INLINE Nearest rounded_face(const Solid& solid, const ShapeData& data, vec3 position, float spacing) {
    const float offset = 0.25F * spacing;
    const vec3 local = solid.start.to_local(position);
    Nearest sum{0, vec3(0)};
    for (int side = 0; side < 6; ++side) {
        const vec3 way = vec3(side / 2 == 0, side / 2 == 1, side / 2 == 2) * (side % 2 == 0 ? -1.0F : 1.0F);
        const float distance =
            solid.shape.lattice.sample(data.distances + solid.shape.first_distance, local + way * offset).distance;
        sum = {sum.distance + distance / 6, sum.normal + way * (distance / (2 * offset))};
    }
    return {sum.distance, solid.start.axes * sum.normal / greater(length(sum.normal), 1)};
}

/// Any shape, one lane at a time.
template <class Visit>
DECANT_INLINE void visit_lane_by_lane(const Solid& solid, const ShapeData& data, const Record* positions, Mask wanted,
                                      float reach, float spacing, const Visit& visit) {
    constexpr int max_faces = 4;
    Record planes[max_faces][lane_count];
    float shares[max_faces][lane_count];
    float felt[max_faces][lane_count];
    float is_wanted[lane_count];
    store(is_wanted, select(wanted, Real(1.0F), 0.0F));
    int most = 0;
    for (int lane = 0; lane < lane_count; ++lane) {
        if (is_wanted[lane] == 0) continue;
        int count = 0;
        for_each_face(solid.shape, data, solid.start.to_local(positions[lane].xyz), reach,
                      [&](Nearest face, float share) {
                          if (face.distance >= reach) return;
                          for (int other = 0; count == most && other < lane_count; ++other) {
                              planes[count][other] = {};
                              shares[count][other] = felt[count][other] = 0;
                          }
                          const Nearest seen = solid.shape.type > ShapeType::plane
                                                   ? rounded_face(solid, data, positions[lane].xyz, spacing)
                                                   : Nearest{face.distance, solid.start.axes * face.normal};
                          planes[count][lane] = {seen.normal, face.distance};
                          shares[count][lane] = share;
                          felt[count][lane] = seen.distance;
                          most = ++count > most ? count : most;
                      });
    }
    for (int face = 0; face < most; ++face) {
        const Real4 plane = load(planes[face]);
        visit(Faces{plane.w, plane.xyz, load(shares[face]), load(felt[face])});
    }
}

/// Calls `visit(faces)` for the faces of a solid within `reach` of the batch at `positions`. Most liquid is over a
/// plane, or below the rim inside a glass or a tank, and there all lanes are done at once.
template <class Visit>
DECANT_INLINE void for_each_wall(const Solid& solid, const ShapeData& data, const Record* positions,
                                 const Real3& position, Mask is_live, float reach, float spacing, const Visit& visit) {
    const SolidShape& shape = solid.shape;
    const Real3 p = turned(transpose(solid.start.axes), position - broadcast(solid.start.origin));
    const Real3 below = broadcast(shape.box.min) - p;
    const Real3 above = p - broadcast(shape.box.max);
    const Mask is_near = is_live && greater(greater(greater(below.x, above.x), greater(below.y, above.y)),
                                            greater(below.z, above.z)) < reach;
    if (!any_lane(is_near)) return;
    const auto offer = [&](Mask chosen, Real distance, const Real3& local_normal) {
        chosen = chosen && distance < reach;
        if (!any_lane(chosen)) return;
        visit(Faces{distance, turned(solid.start.axes, local_normal), select(chosen, Real(1.0F), 0.0F), distance});
    };
    if (shape.type == ShapeType::plane) return offer(is_near, p.y, {0.0F, 1.0F, 0.0F});
    Mask others = is_near;
    if (shape.type == ShapeType::glass || shape.type == ShapeType::tank) {
        const bool is_round = shape.type == ShapeType::glass;
        const Real radius_squared = p.x * p.x + p.z * p.z + 1e-30F;
        const Real inverse_radius = inverse_sqrt(radius_squared);
        const Real to_x = shape.half_width.x - (is_round ? radius_squared * inverse_radius : magnitude(p.x));
        const Real to_z = is_round ? to_x : shape.half_width.y - magnitude(p.z);
        const Mask is_inside = is_near && lesser(lesser(to_x, to_z), lesser(p.y, shape.height - p.y)) > 0.0F;
        const auto inward = [](Real along) { return select(along < 0.0F, Real(1.0F), -1.0F); };
        if (shape.lid) offer(is_inside, shape.height - p.y, {0.0F, -1.0F, 0.0F});
        offer(is_inside, p.y, {0.0F, 1.0F, 0.0F});
        offer(is_inside, to_x, is_round ? Real3{p.x, 0.0F, p.z} * -inverse_radius : Real3{inward(p.x), 0.0F, 0.0F});
        if (!is_round) offer(is_inside, to_z, {0.0F, 0.0F, inward(p.z)});
        others = is_near && !is_inside;
    }
    if (any_lane(others)) visit_lane_by_lane(solid, data, positions, others, reach, spacing, visit);
}

}  // namespace decant::DECANT_TARGET
