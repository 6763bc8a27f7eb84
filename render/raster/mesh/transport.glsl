// A ray's way through air, glass and liquid. The camera and the light share it.
#include "render/raster/common/bodies.glsl"
#include "render/raster/mesh/depth_layers/intersect_liquid.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/liquid.glsl"
#include "render/raster/mesh/virtual_eye/lookup.glsl"

uniform vec3 up;
uniform float index_spread;  // of blue over green, for each unit of index above 1

const int in_air = 0, in_liquid = 1, in_glass = 2;

float index_shift = 0.0;

struct Path {
    Ray ray;
    int medium;
    vec3 weight;    // the share of the light from ahead that arrives
    float length_m;
    int side;  // whose virtual views it sees in place of their obstacles, until it next meets something
};

Path start_path(Ray ray, int medium, float length_m) { return Path(ray, medium, vec3(1), length_m, no_side); }

struct Ending {
    Path path;
    Hit hit;
    vec3 normal;
    vec3 gathered;    // by scattering, and by all reflections but the strongest
    Path reflection;  // the strongest
};

float index_of(int medium) {
    float index = medium == in_air ? 1.0 : (medium == in_liquid ? liquid_index : glass_index);
    return index + (index - 1.0) * index_shift;
}

void glance_at(Body plane, Ray ray, inout float nearest, inout vec3 lit) {
    vec3 normal = plane.axes[1].xyz;
    float distance = max(dot(ray.origin - centre_of(plane), normal), 0.0) / -dot(ray.direction, normal);
    bool is_met = dot(ray.direction, normal) < 0.0 && distance < nearest;
    nearest = is_met ? distance : nearest;
    lit = is_met ? plane.hollow.rgb : lit;
}

// What a ray would see if there were only planes, and those unshadowed.
vec3 glance(Ray ray) {
#define GLANCE_AT(k, body) glance_at(body, ray, nearest, lit);
    float nearest = never;
    vec3 lit = vec3(0);
    EACH_PLANE(GLANCE_AT)
    return mix(lit, surroundings(ray.direction), nearest == never ? 1.0 : haze_at(ray.origin + ray.direction * nearest));
}

// Whether the view's own ray for a pixel meets liquid, glass or metal first.
bool may_bend(vec2 pixel, Ray ray, Hit hit) {
    vec4 depths = layer_depths(vec3(pixel, 1));
    float material = body_at(hit.body).look.w;
    float hit_depth = dot(eye_origin - ray.origin - ray.direction * min(hit.distance, 1e20), eye_axes[2]);
    return min(depths.x, depths.y) < hit_depth || eye_is_submerged ||
           (hit.body >= 0 && (material == glass || material == metal));
}

// Beer and Lambert. What a cloudy liquid scatters comes back as diffuse light.
void attenuate(inout Ending ending, float distance, vec3 in_glass_per_m) {
    if (SCATTERS != 0 && ending.path.medium == in_liquid) {
        float kept = exp(-scattering_per_m * distance);
        vec3 light = ambient(ending.normal) + key_light * max(0.2 + 0.65 * dot(ending.normal, toward_light), 0.1);
        ending.gathered += ending.path.weight * (1.0 - kept) * cloud_albedo * light;
        ending.path.weight *= kept;
    }
    if (ending.path.medium != in_air) ending.path.weight *= exp(-(ending.path.medium == in_liquid ? absorption_per_m : in_glass_per_m) * distance);
}

#ifdef IS_PHOTON

const int simple_photons = 1, reflected_photons = 2;
uniform int photon_kind;
uniform vec2 wave_range;

// Cords' simple caustics (eq. 4): the surface's height and slope are carried down to the floor as brightness.
void before_top(inout Path path, inout vec3 point, inout vec3 normal) {
    if (photon_kind != simple_photons) return;
    float height = (dot(point, up) - wave_range.x) / (wave_range.y - wave_range.x);
    path.weight *= 1.2 * height + 1.5 * abs(normal.x + normal.z) + 0.35;
    normal = up;
}

void after_top(inout Path refracted, inout Path mirrored, vec3 point, vec3 normal) {}

#else

void before_top(inout Path path, inout vec3 point, inout vec3 normal) {
    if (MAX_VIEWS > 0) blend_to_planes(point, normal);
}

void after_top(inout Path refracted, inout Path mirrored, vec3 point, vec3 normal) {
    refracted.side = below_surface;
    mirrored.side = above_surface;
    if (OFFSETS_ON_SCREEN == 0) return;
    // The usual way in games: what the eye would see with no liquid, at a pixel shifted by the slope.
    vec3 direction = ray_through(project(point).xy + ((normal - up) * eye_axes).xy * (0.1 * view_size.y));
    refracted.ray = Ray(eye_origin + direction * (distance(point, eye_origin) + 0.1 * spacing_m), direction);
}

#endif

// Splits the path at an interface whose normal faces the ray.
void cross_into(inout Ending ending, int medium, vec3 point, vec3 normal, float lift_m) {
    Path path = ending.path;
    bool is_top = path.medium == in_air && medium == in_liquid && dot(normal, up) > 0.7;
    if (is_top) before_top(path, point, normal);
    // A smoothed normal may face away from a grazing ray.
    normal = normalize(normal - path.ray.direction * max(dot(normal, path.ray.direction) + 0.05, 0.0));
    float ratio = index_of(path.medium) / index_of(medium);
    float reflectance = fresnel(-dot(normal, path.ray.direction), ratio);
    Path mirrored = Path(Ray(point + normal * lift_m, reflect(path.ray.direction, normal)), path.medium, path.weight * reflectance, path.length_m, no_side);
    ending.normal = normal;
    if (reflectance > 0.99) {
        ending.path = mirrored;
        return;
    }
    ending.path = Path(Ray(point - normal * lift_m, refract(path.ray.direction, normal, ratio)), medium, path.weight - mirrored.weight, path.length_m, no_side);
    if (is_top) after_top(ending.path, mirrored, point, normal);
    if (path.medium == in_air && mirrored.weight.g > ending.reflection.weight.g) {
        Path weaker = ending.reflection;
        ending.reflection = mirrored;
        mirrored = weaker;
    }
    ending.gathered += mirrored.weight * glance(mirrored.ray);
}

// Follows a path until it meets something opaque or leaves the scene. Metal reflects it on.
Ending follow(Path path, int max_interfaces) {
    Ending ending = Ending(path, Hit(never, -1, vec2(0)), -path.ray.direction, vec3(0), Path(path.ray, in_air, vec3(0), 0.0, no_side));
    for (int interfaces = 0; interfaces < max_interfaces; ++interfaces) {
        Ray ray = ending.path.ray;
        Hit hit = meet_everything(ray, ending.path.side);
        vec3 point = ray.origin + ray.direction * hit.distance;
        vec3 normal = normal_at(point, hit);
        vec4 look = body_at(hit.body).look;
        bool is_leaving = dot(normal, ray.direction) > 0.0;

        // One look at the wall ahead serves a ray that comes to it through liquid, and one that leaves it.
        bool is_wet = hit.body >= 0 && is_in_liquid(point + normal * 0.4 * spacing_m, 0.3 * spacing_m);
        float surface_m = distance_to_surface(ray.origin, ray.direction, ending.path.medium == in_air, ending.path.medium == in_liquid, hit.distance, is_wet);
        // A mesh may poke a little through a thin wall.
        if (ending.path.medium == in_air && surface_m > hit.distance - 0.4 * spacing_m && hit.facing.x <= 0.5 && look.w == glass) surface_m = never;
        // Or it may stop a little short of the wall that it wets.
        if (ending.path.medium == in_liquid && (hit.distance - surface_m) * -dot(normal, ray.direction) < 0.6 * spacing_m && hit.body >= 0) surface_m = never;
        float entering = ending.path.medium == in_air ? 1.0 : -1.0;
        vec3 surface_normal = entering * liquid_normal(ray.origin + ray.direction * surface_m, entering * 0.5 * spacing_m);
        // A ray that has just been reflected is in front of the surface, but going away from it.
        if (ending.path.medium == in_air && dot(surface_normal, ray.direction) > 0.12) surface_m = never;
        float travelled = min(surface_m, hit.distance);
        ending.path.length_m += travelled;
        if (MAX_VIEWS > 0 && ending.path.side != no_side) {
            float reach_m = travelled;
            vec4 obstacle = look_up_obstacles(ray, ending.path.side, reach_m);
            attenuate(ending, reach_m, look.rgb);
            ending.gathered += ending.path.weight * obstacle.rgb;
            ending.path.weight *= 1.0 - obstacle.a;
            ending.path.side = no_side;
            travelled -= reach_m;
        }
        attenuate(ending, travelled, look.rgb);

        int next = ending.path.medium == in_air ? in_liquid : in_air;
        float lift_m = 0.03 * spacing_m;
        if (surface_m < hit.distance) {
            point = ray.origin + ray.direction * surface_m;
            normal = surface_normal;
        } else if (USES(metal) && hit.body >= 0 && look.w == metal) {
            float grazing = pow(1.0 - abs(dot(normal, ray.direction)), 5.0);
            ending.path.weight *= mix(look.rgb, vec3(1), grazing);
            ending.path.ray = Ray(point + normal * skin_m, reflect(ray.direction, normal));
            continue;
        } else if (hit.body >= 0 && look.w == glass) {
            next = is_leaving ? (is_wet ? in_liquid : in_air) : in_glass;
            normal = is_leaving ? -normal : normal;
            lift_m = skin_m;
        } else {
            ending.hit = hit;
            ending.normal = is_leaving ? -normal : normal;
            break;
        }
        cross_into(ending, next, point, normal, lift_m);
    }
    return ending;
}
