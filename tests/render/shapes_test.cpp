// The shaders' analytic intersections, compiled as C++, against the triangles that the path tracer draws.

#include "render/optics/optics.hpp"
#include "sim/solids/shape_mesh.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

float intersect_mesh(const Ray& ray, const Mesh& mesh) {
    float nearest = no_hit;
    for (const glm::uvec3 triangle : mesh.triangles) {
        const auto& at = mesh.positions;
        nearest = min(nearest, intersect_triangle(ray, at[triangle.x], at[triangle.y], at[triangle.z]).t);
    }
    return nearest;
}

/// `intersect(ray about the box's centre, shape, box)` must agree with the mesh for all but the rays that graze it.
template <class Intersect>
void expect_agreement(const std::string& keys, const Intersect& intersect) {
    const Shape shape = scene_of(R"("bodies": [{"shape": {)" + keys + "}}]").bodies[0].shape;
    const Box box = local_box(shape);
    const Mesh mesh = shape_mesh(shape);
    Random random(1);
    constexpr int rays = 400;
    int hits = 0;
    int disagreements = 0;
    for (int k = 0; k < rays; ++k) {
        const vec3 origin = random.in_cube(box.longest_side());
        const vec3 direction = normalize(random.in_cube(0.5F) * box.size() - origin);
        const float expected = intersect_mesh({origin + box.centre(), direction}, mesh);
        hits += expected < no_hit ? 1 : 0;
        disagreements += std::abs(intersect(Ray{origin, direction}, shape, box) - expected) > 1e-3F ? 1 : 0;
    }
    EXPECT_GT(hits, rays / 2) << keys;
    EXPECT_LE(disagreements, rays / 50) << keys;
}

TEST(Shapes, PrismsMatchTheirMeshes) {
    const auto intersect = [](const Ray& ray, const Shape& shape, const Box& box) {
        const vec3 half = box.size() / 2.0F;
        const float depth = cavity_span(shape).y;
        const Prism open_cavity{{half.x - shape.thickness, depth, half.z - shape.thickness}, depth - box.centre().y};
        const bool is_round = shape.type == ShapeType::glass || shape.type == ShapeType::cylinder;
        return intersect_prism(ray, half, shape.is_container() ? open_cavity : Prism{vec3(0), 0}, is_round).t;
    };
    for (const std::string type : {"box", "cylinder", "glass", "tank"})
        expect_agreement(R"("type": ")" + type + '"', intersect);
}

TEST(Shapes, SpheresAndCapsulesMatchTheirMeshes) {
    const auto intersect = [](const Ray& ray, const Shape&, const Box& box) {
        return intersect_capsule(ray, box.size() / 2.0F).t;
    };
    expect_agreement(R"("type": "sphere")", intersect);
    expect_agreement(R"("type": "capsule")", intersect);
}

TEST(Shapes, ALathesConesMatchItsMesh) {
    expect_agreement(R"("type": "lathe")", [](Ray ray, const Shape& shape, const Box& box) {
        ray.origin += box.centre();
        const std::vector<SurfaceRing> rings = lathe_rings(shape);
        float nearest = no_hit;
        for (size_t k = 0; k < rings.size(); k += 2) {
            const Cone cone{rings[k].point, rings[k].normal, rings[k + 1].point, rings[k + 1].normal};
            nearest = min(nearest, intersect_cone(ray, 0, cone, 1e-4F).t);
        }
        return nearest;
    });
}

TEST(Shapes, APlaneIsHitOnlyAgainstItsNormal) {
    EXPECT_FLOAT_EQ(intersect_plane({{0, 4, 0}, {0.8F, -0.6F, 0}}, {9, 1, 9}, {0, 1, 0}), 5);
    EXPECT_EQ(intersect_plane({{0, -4, 0}, {0, 1, 0}}, vec3(0), {0, 1, 0}), no_hit);
}

}  // namespace
}  // namespace decant
