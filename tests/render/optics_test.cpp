#include "render/optics/optics.hpp"

#include "render/path_tracer/photon_map.hpp"
#include "render/raster/common/virtual_eyes.hpp"
#include "sim/scene/parameters.hpp"
#include "tests/support.hpp"

namespace decant {
namespace {

constexpr float water = 1.333F;

TEST(Fresnel, HasItsClosedFormValues) {
    EXPECT_NEAR(fresnel_dielectric(1, 1 / 1.5F), 0.04, 1e-6);
    EXPECT_NEAR(fresnel_dielectric(std::cos(std::atan(1.5F)), 1 / 1.5F), squared(1.25 / 3.25) / 2,
                1e-6);  // Brewster's angle
    EXPECT_NEAR(fresnel_dielectric(1e-6F, 1 / 1.5F), 1, 1e-4);
    EXPECT_EQ(fresnel_dielectric(std::cos(std::asin(1 / water) + 0.01F), water), 1);
    EXPECT_NEAR(fresnel_dielectric(std::cos(0.9F), 1 / water),
                fresnel_dielectric(std::cos(std::asin(std::sin(0.9F) / water)), water), 1e-6);
}

TEST(Materials, TheShadersIdsAreThoseOfTheScene) {
    const std::array ids = {material_matte, material_glossy, material_metal, material_glass, material_unlit,
                            material_wood,  material_land,   material_tiles, material_stone, material_ice};
    const std::array<std::string_view, 10> names = {"matte", "glossy", "metal", "glass", "unlit",
                                                    "wood",  "land",   "tiles", "stone", "ice"};
    ASSERT_EQ(names_of(Material{}).size(), ids.size() + 1) << "`own` becomes one of these before a shader sees it";
    for (size_t k = 0; k < ids.size(); ++k) EXPECT_EQ(names_of(Material{})[static_cast<size_t>(ids[k])], names[k]);
}

TEST(VirtualEye, TheReflectedEyeIsTheMirrorImage) {
    EXPECT_LT(distance(reflected_eye({1, 5, 2}, {{7, 2, 7}, {0, 1, 0}}), vec3(1, -1, 2)), 1e-6);
    EXPECT_LT(distance(reflected_eye({1, 0, 0}, {vec3(0), normalize(vec3(1, 1, 0))}), vec3(0, -1, 0)), 1e-6);
}

TEST(VirtualEye, TheRefractedEyeLiesOnSnellsRayAboveTheEye) {
    EXPECT_LT(distance(refracted_eye({0, 3, 0}, vec3(0), {0, 1, 0}, water), vec3(0, 3 * water, 0)), 1e-5);
    const float height = std::sqrt(25 * squared(water) - 16);
    EXPECT_LT(distance(refracted_eye({4, 3, 0}, vec3(0), {0, 1, 0}, water), vec3(4, height, 0)), 1e-5);
    EXPECT_LT(length(refraction_point({4, 3, 0}, {-4, -height, 0}, {}, water)), 1e-5);
}

TEST(VirtualEye, ObstaclesAreSplitAtTheSurface) {
    const Simulation simulation(scene_of(R"("liquid": {"spacing": 0.01}, "bodies": [
        {"shape": {"type": "tank", "size": [0.3, 0.1, 0.1]}, "fill": 0.0018},
        {"shape": {"type": "cylinder", "radius": 0.005, "height": 0.1}, "position": [-0.1, 0.05, 0]},
        {"shape": {"type": "sphere", "radius": 0.01}, "position": [0.05, 0.02, 0]},
        {"shape": {"type": "sphere", "radius": 0.01}, "position": [0.3, 0.2, 0]}])"),
                                test_backend());
    const Surface surface = make_surface_builder(SurfaceKind::marching_cubes, test_backend())
                                ->build({simulation.view(), simulation.solids()});
    const auto plan = [&](vec3 eye) {
        return plan_virtual_views(simulation.scene(), {simulation.poses(), surface, {{eye, vec3(0)}, {640, 640}}}, 1,
                                  256);
    };
    const std::vector<VirtualView> views = plan({0, 0.5F, 0.5F});
    std::vector<std::pair<size_t, bool>> parts;
    for (const VirtualView& view : views) parts.emplace_back(view.body, view.is_below);
    ASSERT_EQ(parts, (decltype(parts){{1, true}, {1, false}, {2, true}, {3, false}}));
    EXPECT_NEAR(views[0].surface.point.y, 0.06, 0.003);
    EXPECT_GT(views[0].surface.normal.y, 0.999);
    EXPECT_LT(views[2].view.size.x * views[2].view.size.y, 100 * 100);
    EXPECT_TRUE(plan({0, 0.03F, 0.5F}).empty());
}

TEST(Photons, AWavySurfaceTransmitsOneMinusItsReflectance) {
    const Scene scene = scene_of(R"("environment": "plain", "liquid": {"spacing": 0.01, "absorption": [0, 0, 0]},
        "bodies": [{"shape": {"type": "plane"}}], "blocks": [{"min": [-0.5, 0, -0.5], "max": [0.5, 0.2, 0.5]}])");
    constexpr unsigned side = 101;
    Surface waves;
    for (unsigned k = 0; k < side * side; ++k) {
        const vec2 point = vec2(glm::uvec2(k % side, k / side)) / (side - 1.0F) - 0.5F;
        waves.mesh.positions.emplace_back(point.x, 0.15F + 0.006F * std::sin(10 * pi * point.x), point.y);
        waves.mesh.normals.push_back(normalize(vec3(-0.06F * pi * std::cos(10 * pi * point.x), 1, 0)));
        if (k % side == side - 1 || k / side == side - 1) continue;
        waves.mesh.triangles.insert(waves.mesh.triangles.end(),
                                    {{k, k + side, k + 1}, {k + 1, k + side, k + side + 1}});
    }
    const std::vector<Pose> poses(1);
    const Frame frame{poses, waves, {}};
    const EmbreeScene geometry(scene, frame);
    const Lighting lighting(scene);
    const WetnessMap dry(scene, SolidSet(scene.bodies), frame);
    const PhotonMap photons(SpecularTransport(scene, frame, geometry, dry), lighting, geometry.specular_bounds(),
                            1000000, false);
    constexpr int points = 40 * 40;
    float sum = 0;
    float brightest = 0;
    for (int k = 0; k < points; ++k) {
        const vec3 point = vec3(ivec3(k % 40, 0, k / 40)) * 0.01F - vec3(0.2F, 0, 0.2F);
        const float light =
            photons.radiance_at({point, {0, 1, 0}, 0}).g / (lighting.key_light.g * lighting.toward_key.y);
        sum += light;
        brightest = std::max(brightest, light);
    }
    EXPECT_NEAR(sum / points, 1 - fresnel_dielectric(lighting.toward_key.y, 1 / water), 0.015);
    EXPECT_GT(brightest, 1.3);
}

}  // namespace
}  // namespace decant
