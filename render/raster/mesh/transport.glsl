// Traces a path through air, glass and liquid, for the camera and for photons.
#include "render/raster/common/bodies.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/backdrop.glsl"
#include "render/raster/common/liquid.glsl"
#include "render/raster/mesh/depth_layers/intersect_liquid.glsl"
#include "render/raster/mesh/mixture.glsl"

uniform vec3 up;
uniform float dispersion;

// The liquid's mesh follows a wall that it wets only to a fraction of a spacing. These are in spacings.
// A wall is tested for wetness this far in front of it, and with this tolerance in depth.
const float wetness_probe_offset = 0.4, wetness_probe_tolerance = 0.3;
// Liquid this close before the outside of a glass has poked through its wall, and is ignored.
const float mesh_overshoot = 0.4;
// A gap this narrow between the liquid and a wall is no film of air, and is ignored.
const float mesh_undershoot = 0.6;
// A ray that leaves the liquid's surface starts this far off it, since the depth layers are sampled per pixel.
const float liquid_ray_epsilon = 0.03;

// A ray in air whose cosine with the surface's normal is above this has just been reflected, and cannot enter.
const float max_entry_cosine = 0.12;
// Above this the reflection counts as total, and the path follows it.
const float total_reflectance = 0.99;
// Where the surface's cosine with `up` is above this, it is the top of a pool, to which Cords' methods apply.
const float min_top_cosine = 0.7;
// A path through several liquids ends when less than this is left of it, since each segment is a march.
const float min_mixture_throughput = 0.003;

const float family_reflectances[FAMILIES] = FAMILY_REFLECTANCES;

const int in_air = 0, in_liquid = 1, in_glass = 2;
// The colour channel whose refractive indices the path follows.
int channel = 1;
// Of the clear body that the path has met last.
float glass_ior = 1.0;

struct Path {
    Ray ray;
    int medium;
    vec3 throughput;
    float length_m;
};

Path start_path(Ray ray, int medium, float length_m) { return Path(ray, medium, vec3(1), length_m); }

struct TraceResult {
    Path path;  // its last segment
    Hit hit;
    vec3 normal;
    vec3 radiance;    // from in-scattering, and from all reflections but the strongest
    Path reflection;  // the strongest, which the caller may trace next
};

float in_channel(float ior) { return DISPERSES != 0 ? dispersed_ior(ior, dispersion, channel) : ior; }

float ior_of(int medium) {
    float of_liquid = MIXES != 0 ? path_liquid_ior : liquid_ior;
    return in_channel(medium == in_air ? 1.0 : (medium == in_liquid ? of_liquid : glass_ior));
}

void keep_nearest_plane(Body plane, Ray ray, inout float nearest, inout vec3 radiance) {
    float distance = max(intersect_plane(ray, plane.centre, plane.axes[1]), 0.0);
    radiance = distance < nearest ? plane.plane_radiance : radiance;
    nearest = min(distance, nearest);
}

// A cheap estimate for secondary rays: the environment, the lamps and the planes, without shadows or other bodies.
vec3 environment_radiance(Ray ray) {
#define TEST_ENVIRONMENT_PLANE(k, body) keep_nearest_plane(body, ray, nearest, radiance);
    float nearest = no_hit;
    vec3 radiance = vec3(0);
    EACH_PLANE(TEST_ENVIRONMENT_PLANE)
    radiance = mix(radiance, surroundings(ray.direction), nearest == no_hit ? 1.0 : plane_fade_at(point_at(ray, nearest)));
#define ADD_SEEN_LAMP(lamp) radiance += lamp_along(lamp, ray, nearest);
    EACH_LAMP(ADD_SEEN_LAMP)
    return radiance;
}

// Whether a pixel's primary ray first hits liquid, glass or metal.
bool is_specular(vec2 pixel, Ray ray, Hit hit) {
    const float far_m = 1e20;  // below no_hit, so that a miss is in front of an empty layer
    vec4 depths = layer_depths(vec3(pixel, 1));
    float material = coated_body(ray, hit, 0.0).material;
    float hit_depth = dot(eye_origin - ray.origin - ray.direction * min(hit.distance, far_m), eye_axes[2]);
    return min(depths.x, depths.y) < hit_depth || eye_is_submerged ||
           (hit.body >= 0 && (material == material_glass || material == material_metal));
}

vec3 light_on_cloud(vec3 point, vec3 normal) {
    vec3 light = ambient(normal) + key_light * wrapped_cosine(dot(normal, toward_light));
#define ADD_LAMP_ON_CLOUD(lamp) light += lamp_light_on_cloud(lamp, point, normal);
    EACH_LAMP(ADD_LAMP_ON_CLOUD)
    return light;
}

// Applies absorption and scattering along a segment. Scattered light returns as diffuse light from the last interface.
void attenuate(inout TraceResult result, float distance, vec3 glass_absorption) {
    if (SCATTERS != 0 && MIXES == 0 && result.path.medium == in_liquid) {
        float unscattered = exp(-scattering_per_m * distance);
        result.radiance += result.path.throughput * (1.0 - unscattered) * scattering_albedo *
                           light_on_cloud(result.path.ray.origin, result.normal);
        result.path.throughput *= unscattered;
    }
    if (result.path.medium != in_air)
        result.path.throughput *=
            transmittance(result.path.medium == in_liquid ? absorption_per_m : glass_absorption, distance);
}

// The same through several liquids. It returns the distance to another family, or `distance` if it meets none.
float attenuate_in_mixture(inout TraceResult result, float distance) {
    MixtureSegment segment = march_mixture(result.path.ray, distance);
#ifndef IS_PHOTON
    if (SCATTERS != 0) {
        const vec4 mean = vec4(vec3(1.0 / 3.0), 0);
        int block = 2 * path_family + 1;
        vec3 normal = cloud_normal(result.normal, mixture_rise(block, mean, segment.cloud_point),
                                   dot(mixture_block_at(block, segment.cloud_point), mean));
        result.radiance += result.path.throughput * segment.scattered * light_on_cloud(segment.cloud_point, normal);
    }
#endif
    result.path.throughput *= segment.transmittance;
    return segment.length_m;
}

#ifdef IS_PHOTON
const int simple_photons = 1, reflected_photons = 2;
uniform int photon_kind;
uniform vec2 wave_range;

// Cords' simple caustics (eq. 4): the surface's height and slope are projected onto the floor as brightness.
void apply_simple_caustics(inout Path path, vec3 point, inout vec3 normal) {
    float height = (dot(point, up) - wave_range.x) / (wave_range.y - wave_range.x);
    path.throughput *= 1.2 * height + 1.5 * abs(normal.x + normal.z) + 0.35;
    normal = up;
}
#else
// Screen-space refraction, as in games: the view with no liquid, at a pixel offset by the slope.
Ray screen_offset_ray(vec3 point, vec3 normal) {
    vec3 direction = ray_through(project(point).xy + ((normal - up) * eye_axes).xy * (0.1 * view_size.y));
    return Ray(eye_origin + direction * (distance(point, eye_origin) + 0.1 * spacing_m), direction);
}
#endif

// Splits the path at an interface whose normal faces the ray. It goes on with the refraction into `medium`.
void scatter_at_interface(inout TraceResult result, int medium, float ior, vec3 point, vec3 normal, float offset_m) {
    Path path = result.path;
    bool is_top = path.medium == in_air && medium == in_liquid && dot(normal, up) > min_top_cosine;
#ifdef IS_PHOTON
    if (is_top && photon_kind == simple_photons) apply_simple_caustics(path, point, normal);
#endif
    normal = face_ray(normal, path.ray.direction, min_cosine_depth_layers);
    DielectricScattering scattering =
        scatter_dielectric(path.ray.direction, normal, ior_of(path.medium) / ior);
    Path reflected = Path(Ray(point + normal * offset_m, scattering.reflected), path.medium,
                          path.throughput * scattering.reflectance, path.length_m);
    result.normal = normal;
    if (scattering.reflectance > total_reflectance) {
        result.path = reflected;
        return;
    }
    result.path = Path(Ray(point - normal * offset_m, scattering.refracted), medium,
                       path.throughput - reflected.throughput, path.length_m);
#ifndef IS_PHOTON
    if (is_top && OFFSETS_ON_SCREEN != 0) result.path.ray = screen_offset_ray(point, normal);
#endif
    if (path.medium == in_air && reflected.throughput.g > result.reflection.throughput.g) {
        Path weaker = result.reflection;
        result.reflection = reflected;
        reflected = weaker;
    }
    // A reflection within glass or liquid is taken to leave through a parallel face, as from a pane or a pool.
    vec3 leaving = refract(reflected.ray.direction, -normal, ior_of(reflected.medium));
    if (reflected.medium != in_air && leaving != vec3(0)) reflected.ray.direction = leaving;
    result.radiance += reflected.throughput * environment_radiance(reflected.ray);
}

TraceResult start_trace(Path path) {
    return TraceResult(path, Hit(no_hit, -1, vec2(0), 0), -path.ray.direction, vec3(0), Path(path.ray, in_air, vec3(0), 0.0));
}

vec3 place_in(Body body, vec3 point) { return (point - body.centre) * body.axes / max(body.half_size, ray_epsilon_m); }

// A fine grain that stays on the body stands for the blur of a rough surface.
vec3 textured_normal(Body body, vec3 point, vec3 normal, bool is_wet) {
    if (USES(material_ice) && body.is_ice) normal = body.axes * melted_normal(normal * body.axes, place_in(body, point));
    if (HAS_ROUGHNESS == 0 || (body.is_ice && is_wet)) return normal;
    vec3 grain = floor((point - body.centre) * body.axes / (2.0 * ray_epsilon_m));
    return facet_normal(normal, body.roughness, random_in_cell(grain).xy);
}

void scatter_in_ice(inout TraceResult result, Body ice, vec3 end) {
    float opacity = ice_opacity(place_in(ice, result.path.ray.origin), place_in(ice, end));
    result.radiance += result.path.throughput * opacity * ice_albedo * light_on_cloud(end, up);
    result.path.throughput *= 1.0 - opacity;
}

bool is_wall_wet(vec3 point, vec3 normal) {
    return is_in_liquid(point + normal * wetness_probe_offset * spacing_m, wetness_probe_tolerance * spacing_m);
}

// Follows refractions and mirror reflections until the path hits a diffuse surface or leaves the scene.
TraceResult trace(Path path, int max_interfaces) {
    TraceResult result = start_trace(path);
    if (MIXES != 0 && path.medium == in_liquid) enter_mixture(path.ray.origin);
    for (int interfaces = 0; interfaces < max_interfaces; ++interfaces) {
        Ray ray = result.path.ray;
        int medium = result.path.medium;
        Hit hit = intersect_scene(ray, true);
        vec3 point = point_at(ray, hit.distance);
        vec3 normal = normal_at(point, hit);
        Body body = coated_body(ray, hit, 0.0);
        Body bare = body_at(hit.body);
        bool is_back_face = dot(normal, ray.direction) > 0.0;

        // One test of the wall ahead serves both a ray that reaches it through liquid and one that leaves it.
        bool is_wet = hit.body >= 0 && is_wall_wet(point, normal);
        float surface_m = intersect_liquid(ray, medium == in_air, medium == in_liquid, hit.distance, is_wet);
        if (medium == in_air && surface_m > hit.distance - mesh_overshoot * spacing_m && !is_in_cavity(hit) &&
            bare.material == material_glass)
            surface_m = no_hit;
        if (medium == in_liquid &&
            (hit.distance - surface_m) * -dot(normal, ray.direction) < mesh_undershoot * spacing_m && hit.body >= 0)
            surface_m = no_hit;
        if (medium == in_air && is_in_hull(point_at(ray, min(surface_m, hit.distance)))) surface_m = no_hit;
        float entering = medium == in_air ? 1.0 : -1.0;
        vec3 surface_normal = entering * liquid_normal(point_at(ray, surface_m), entering * 0.5 * spacing_m);
        if (medium == in_air && dot(surface_normal, ray.direction) > max_entry_cosine) surface_m = no_hit;

        float segment_m = min(surface_m, hit.distance);
        float travelled_m = segment_m;
        if (MIXES != 0 && medium == in_liquid) {
            travelled_m = attenuate_in_mixture(result, segment_m);
        } else if (MIXES == 0 || medium == in_glass) {
            attenuate(result, segment_m, bare.colour);
        }
        if (USES(material_ice) && medium == in_glass && hit.body >= 0 && bare.is_ice) scatter_in_ice(result, bare, point);
        result.path.length_m += travelled_m;
        if (MIXES != 0 && dot(result.path.throughput, vec3(1)) < min_mixture_throughput) {
            result.path.throughput = vec3(0);
            break;
        }

        int next_medium = medium == in_air ? in_liquid : in_air;
        float offset_m = liquid_ray_epsilon * spacing_m;
        if (FAMILIES > 1 && travelled_m < segment_m) {
            next_medium = in_liquid;
            point = point_at(ray, travelled_m);
            normal = normalize(mixture_rise(2 * path_family, vec4(0, 0, 0, 1), point) + normalise_epsilon);
        } else if (surface_m < hit.distance) {
            point = point_at(ray, surface_m);
            normal = surface_normal;
        } else if (USES(material_metal) && hit.body >= 0 && body.material == material_metal) {
            result.path.throughput *= metal_reflectance(abs(dot(normal, ray.direction)), body.colour);
            if (HAS_UNEVEN_LOOKS != 0 && is_back_face && medium == in_glass) normal = -normal;
            vec3 mirrored = reflect(ray.direction, textured_normal(body, point, normal, is_wet));
            result.path.ray = Ray(point + normal * ray_epsilon_m, mirrored - 2.0 * normal * min(dot(mirrored, normal), 0.0));
            continue;
        } else if (hit.body >= 0 && body.material == material_glass) {
            next_medium = is_back_face ? (is_wet ? in_liquid : in_air) : in_glass;
            normal = textured_normal(body, point, normal, is_wet) * (is_back_face ? -1.0 : 1.0);
            offset_m = ray_epsilon_m;
            glass_ior = body.refractive_index;
        } else {
            result.hit = hit;
            result.normal = is_back_face ? -normal : normal;
            break;
        }
        int next_family = path_family;
        float next_liquid_ior = path_liquid_ior;
        if (MIXES != 0 && next_medium == in_liquid) {
            next_family = dominant_family(point, medium == in_liquid ? path_family : -1);
            next_liquid_ior = scattering_and_ior(next_family, point).w;
        }
        if (HAS_LIQUID_METAL != 0 && next_medium == in_liquid && family_reflectances[next_family] > 0.0) {
            normal = face_ray(normal, ray.direction, min_cosine_depth_layers);
            result.path.throughput *= metal_reflectance(-dot(normal, ray.direction), vec3(family_reflectances[next_family]));
            result.path.ray = Ray(point + normal * offset_m, reflect(ray.direction, normal));
            continue;
        }
        scatter_at_interface(result, next_medium,
                             MIXES != 0 && next_medium == in_liquid ? in_channel(next_liquid_ior) : ior_of(next_medium),
                             point, normal, offset_m);
        if (MIXES != 0 && dot(result.path.ray.direction, result.normal) < 0.0) {
            path_family = next_family;
            path_liquid_ior = next_liquid_ior;
        }
    }
    return result;
}
