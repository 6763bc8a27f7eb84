// Ray intersections with the scene's bodies, and their normals.
#include "render/raster/common/gpu_scene.glsl"
#include "render/raster/common/bvh.glsl"

// A ray that leaves a surface starts this far off it, so that it does not hit it again.
uniform float ray_epsilon_m;

// In ray epsilons. A lathe's bounds are padded by this, and so is the test for its cones' false roots.
const float lathe_padding = 4.0;
// In ray epsilons. Planes are lowered by this, so a glass stands on a film of air and its base reflects totally.
const float plane_gap = 4.0;

struct Hit {
    float distance;
    int body;  // -1 for none
    vec2 uv;   // as ShapeHit.uv; for a model, the octahedral encoding of its normal, less 1
    int triangle;  // of a model, or -1 if that is not known
};

void keep_nearest(inout Hit hit, bool is_valid, float distance, int body, vec2 uv) {
    if (is_valid && distance > 0.0 && distance < hit.distance) hit = Hit(distance, body, uv, 0);
}

void keep_nearest(inout Hit hit, bool is_valid, ShapeHit candidate, int body) {
    if (is_valid && candidate.t < hit.distance) hit = Hit(candidate.t, body, candidate.uv, 0);
}

Ray to_local(Ray ray, Body body) { return Ray((ray.origin - body.centre) * body.axes, ray.direction * body.axes); }

void intersect_lathe(inout Hit hit, Ray ray, int index, Body body, bool is_visible) {
    float padding_m = lathe_padding * ray_epsilon_m;
    vec2 bounds = prism_interval(ray, Prism(body.half_size + padding_m, 0.0), true);
    if (!is_visible || bounds.x > bounds.y || bounds.y < 0.0 || bounds.x > hit.distance) return;
    for (int k = body.first_primitive; k < body.end_primitive; ++k) {
        keep_nearest(hit, true, intersect_cone(ray, max(bounds.x, 0.0), load_cone(k), padding_m), index);
    }
}

void intersect_model(inout Hit hit, Ray ray, int index, Body body, bool is_visible) {
    BvhHit found =
        intersect_bvh(ray, is_visible ? body.first_primitive : body.end_primitive, body.end_primitive, hit.distance);
    if (found.triangle >= 0) hit = Hit(found.t, index, octahedral_encode(interpolate_normal(found)) - 1.0, found.triangle);
}

void intersect_prism(inout Hit hit, Ray ray, int index, Body body, bool is_visible, bool is_round) {
    keep_nearest(hit, is_visible, intersect_prism(ray, body.half_size, body.cavity, is_round), index);
}

void intersect_capsule(inout Hit hit, Ray ray, int index, Body body, bool is_visible) {
    keep_nearest(hit, is_visible, intersect_capsule(ray, body.half_size), index);
}

void intersect_plane(inout Hit hit, Ray ray, int index, Body body) {
    vec3 normal = body.axes[1];
    float t = intersect_plane(ray, body.centre - normal * (plane_gap * ray_epsilon_m), normal);
    keep_nearest(hit, true, t, index, vec2(0));
}

#define IS_VISIBLE(body) (includes_glass || body.material != material_glass)
#define TEST_BOX(k, body) intersect_prism(hit, to_local(ray, body), k, body, IS_VISIBLE(body), false);
#define TEST_CYLINDER(k, body) intersect_prism(hit, to_local(ray, body), k, body, IS_VISIBLE(body), true);
#define TEST_CAPSULE(k, body) intersect_capsule(hit, to_local(ray, body), k, body, IS_VISIBLE(body));
#define TEST_LATHE(k, body) intersect_lathe(hit, to_local(ray, body), k, body, IS_VISIBLE(body));
#define TEST_MODEL(k, body) intersect_model(hit, to_local(ray, body), k, body, IS_VISIBLE(body));
#define TEST_PLANE(k, body) intersect_plane(hit, ray, k, body);

// Tests all bodies but planes.
Hit intersect_bodies(Ray ray, bool includes_glass) {
    Hit hit = Hit(no_hit, -1, vec2(0), 0);
    EACH_BOX(TEST_BOX)
    EACH_CYLINDER(TEST_CYLINDER)
    EACH_CAPSULE(TEST_CAPSULE)
    EACH_LATHE(TEST_LATHE)
    EACH_MODEL(TEST_MODEL)
    return hit;
}

Hit intersect_scene(Ray ray, bool includes_glass) {
    Hit hit = intersect_bodies(ray, includes_glass);
    EACH_PLANE(TEST_PLANE)
    return hit;
}

// Leaves out the obstacles, which virtual views show.
Hit intersect_surroundings(Ray ray) {
    const bool includes_glass = true;
    Hit hit = Hit(no_hit, -1, vec2(0), 0);
    EACH_NON_OBSTACLE
    return hit;
}

// Whether a point of the water's surface is over the floor of a hull, and under its rim.
bool is_in_hull(vec3 point) {
    if (HAS_HULLS == 0) return false;
    Hit below = intersect_bodies(Ray(point, vec3(0, -1, 0)), true);
    Body body = body_at(below.body);
    return below.body >= 0 && body.is_hull && dot(point - body.centre, body.axes[1]) < body.half_size.y;
}

bool is_in_cavity(Hit hit) { return hit.uv.x > 0.5; }

// Edges are shaded as if they were bevelled, so that rims catch the light. A pane of glass is cut square, since its
// bevel would be finer than a pixel, and sparkle.
vec3 prism_normal(vec3 p, Body body, bool is_round, bool in_cavity) {
    vec3 outer = body.half_size, inner = body.cavity.half_size;
    Prism cavity = body.cavity;
    float wall = outer.x - inner.x;
    float rim_bevel = is_round ? 0.45 : (body.material == material_glass ? 0.01 : 0.25);
    float bevel = inner.x > 0.0 ? rim_bevel * wall : 0.06 * min(outer.x, min(outer.y, outer.z));
    vec2 excess = abs(p.xz) - (in_cavity ? inner.xz : outer.xz);
    float radial = is_round ? length(p.xz) - (in_cavity ? inner.x : outer.x) : max(excess.x, excess.y);
    vec2 outward = normalize((is_round ? p.xz : max(excess - radial + bevel, 0.0) * sign(p.xz)) + normalise_epsilon);
    float vertical = max(abs(p.y) - outer.y + bevel, 0.0) * sign(p.y);
    float sideways = max(radial + bevel, 0.0);
    bool is_open_rim = inner.y + cavity.centre_y > outer.y && p.y > 0.0;
    if (in_cavity) {
        bool is_on_cap = abs(p.y - cavity.centre_y) - inner.y > radial;
        vertical = is_on_cap ? -sign(p.y - cavity.centre_y) : (is_open_rim ? vertical : 0.0);
        sideways = is_on_cap ? 0.0 : -bevel;
    } else if (is_open_rim) {
        sideways -= max(bevel - wall - radial, 0.0);
    }
    return normalize(vec3(outward.x * sideways, vertical + normalise_epsilon, outward.y * sideways));
}

// The shading normal, which points out of the solid.
vec3 normal_at(vec3 world, Hit hit) {
    Body body = body_at(hit.body);
    vec3 p = (world - body.centre) * body.axes;
    vec3 normal = vec3(0, 1, 0);
    if (hit.body < CYLINDERS_END) {
        normal = prism_normal(p, body, hit.body >= BOXES_END, is_in_cavity(hit));
    } else if (CAPSULES_END > CYLINDERS_END && hit.body < CAPSULES_END) {
        float half_core = max(body.half_size.y - body.half_size.x, 0.0);
        normal = normalize(p - vec3(0, clamp(p.y, -half_core, half_core), 0));
    } else if (LATHES_END > CAPSULES_END && hit.body < LATHES_END) {
        normal = normalize(vec3(normalize(p.xz + normalise_epsilon) * hit.uv.x, hit.uv.y).xzy);
    } else if (MODELS_END > LATHES_END && hit.body < MODELS_END) {
        normal = octahedral_decode(hit.uv + 1.0);
    }
    return body.axes * normal;
}

#include "render/raster/common/coated.glsl"
