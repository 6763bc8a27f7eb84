// The radiance that leaves opaque surfaces.
#include "render/raster/mesh/transport.glsl"
#include "render/raster/mesh/light_map/light_view.glsl"
#include "render/raster/mesh/ambient_occlusion.glsl"
#include "render/raster/common/albedo.glsl"
#include "render/raster/common/display.glsl"

uniform sampler2D light_map;       // rgb: photons; a: direct light
uniform sampler2D shadow_moments;  // xy: of the first opaque depth; zw: of the photons' depths, weighted by their power

// In the light's depth, which runs from 0 to 1. A lower variance gives shadow acne, and a higher one leaks light.
const float min_shadow_variance = 2e-5;
// In the same depth. Photons light a surface this close to where they landed, which covers the slope across a texel.
const float photon_depth_tolerance = 0.012;
// It keeps a normalisation finite where there is no light at all.
const float min_power = 1e-6;
// It bounds a pixel's footprint on a surface that is seen edge on.
const float min_footprint_cosine = 1e-4;

// The fraction of the key light that reaches a point. It is above 1 in a caustic.
vec3 key_light_visibility(vec3 point) {
    const float max_offset = 0.499;  // from the map's centre, which leaves out the clamped edge
    vec3 coords = project_to_light(point);
    if (any(greaterThan(abs(coords.xy - 0.5), vec2(max_offset)))) return vec3(1);
    vec4 moments = textureLod(shadow_moments, coords.xy, 0.0);
    float variance = max(moments.y - moments.x * moments.x, min_shadow_variance);
    float behind = max(min(coords.z, 1.0) - moments.x, 0.0);
    float unshadowed = variance / (variance + behind * behind);  // Chebyshev's bound

    // Photons light only the surface that they landed on, and not those in front of it or behind it.
    vec4 light = textureLod(light_map, coords.xy, 0.0);
    vec2 photon_moments = moments.zw / (dot(light.rgb, vec3(1)) + min_power);
    float spread =
        photon_depth_tolerance + 1.5 * sqrt(max(photon_moments.y - photon_moments.x * photon_moments.x, 0.0));
    float photon_weight = 1.0 - smoothstep(spread, 2.0 * spread, abs(coords.z - photon_moments.x));
    return light.a * smoothstep(0.4, 1.0, unshadowed) + light.rgb * photon_weight;
}

// Opaque bodies cast hard shadows from a lamp's centre. Glass and liquid cast none.
vec3 light_of(Lamp lamp, vec3 point, vec3 normal) {
    vec3 toward = normalize(lamp.centre - point + normalise_epsilon);
    float free_m = intersect_scene(Ray(point + normal * ray_epsilon_m, toward), false).distance;
    return free_m < distance(point, lamp.centre) ? vec3(0) : whole_lamp_light(lamp, point) * max(dot(normal, toward), 0.0);
}

// The shader defines it, as wetness.glsl does.
float wetness_at(vec3 point, vec3 normal);

vec3 shade_surface(Path path, Hit hit, vec3 normal) {
    Ray ray = path.ray;
    vec3 point = point_at(ray, hit.distance);
    float cosine = abs(dot(normal, ray.direction));
    float footprint_m = path.length_m / (focal_pixels * sqrt(cosine + min_footprint_cosine));
    Body body = coated_body(ray, hit, footprint_m);
    // A path has found its coat without a filter, and the filter may blur an edge of that away.
    if (HAS_COATS != 0 && body.material == material_glass) body = coated_body(ray, hit, 0.0);
    vec3 albedo = albedo_of(body, point, normal, footprint_m);
    // Ambient light has crossed about as much liquid as the path, so it takes the path's hue.
    vec3 hue = path.throughput / max(path.throughput.b, max(path.throughput.g, path.throughput.r + min_power));
    vec3 fill = ambient(normal) * ambient_visibility(point, normal, hit.body) * (path.medium == in_liquid ? hue : vec3(1));
#define ADD_LAMP(lamp) fill += light_of(lamp, point, normal) * (path.medium == in_liquid ? hue : vec3(1));
    EACH_LAMP(ADD_LAMP)
    vec3 radiance = albedo * (fill + key_light * key_light_visibility(point) * max(dot(normal, toward_light), 0.0));
    float wetness = path.medium == in_liquid ? 1.0 : wetness_at(point, normal);
    radiance *= mix(vec3(1), wet_darkening(albedo, liquid_ior), wetness);
    if (path.medium == in_liquid && eye_is_submerged) radiance *= liquid_ior * liquid_ior;
    float gloss = path.medium == in_liquid ? 0.0 : wetness * fresnel_dielectric(cosine, 1.0 / liquid_ior);
    if (USES(material_glossy) && body.material == material_glossy) gloss = glossy_reflectance(cosine, ior_of(path.medium));
    vec3 coat_normal = textured_normal(body, point, normal, false);
    if (USES(material_glossy) || SHOWS_WETNESS != 0)
        radiance = mix(radiance, environment_radiance(Ray(point, reflect(ray.direction, coat_normal))), gloss);
    if (hit.body >= MODELS_END) radiance = mix(radiance, backdrop(ray.direction), plane_fade_at(point));
    return body.material == material_unlit ? body.colour : radiance;
}

// The radiance along a traced path, without its strongest reflection.
vec3 shade(TraceResult result) {
    vec3 at_end = result.hit.body < 0 ? environment_radiance(result.path.ray)
                                      : shade_surface(result.path, result.hit, result.normal);
    return result.radiance + result.path.throughput * at_end;
}
