// The light on and under a height field (Baboud and Décoret, section 4; Jensen and Goliáš, section 3).
#include "render/raster/height_field/ray_march.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/liquid.glsl"
#include "render/raster/common/albedo.glsl"
#include "render/raster/common/display.glsl"

uniform sampler2D visibility;
uniform sampler2D sky_map;        // without the sun
uniform sampler2D ground_slopes;  // z: the sun's visibility
uniform sampler2D caustics;
uniform float caustic_depth;

// The ocean's tile is reused at this scale, rotated, for waves that are too short for its cells.
const float fine_scale = 4.7;
const mat2 fine_rotation = mat2(0.8, 0.6, -0.6, 0.8);

// It bounds a pixel's footprint on a surface that is seen edge on.
const float min_footprint_cosine = 0.01;
// In cells. A shadow ray starts this far off the surface, since a marched hit is inexact.
const float shadow_ray_epsilon = 0.02;
// It keeps Fresnel's equations finite for a sun at or below the horizon.
const float min_sun_cosine = 1e-3;
// It keeps the in-scattering integral finite for a ray that goes straight up.
const float min_path_factor = 0.02;
// The length of a ray that stays in the ocean. Times any extinction, it is still finite.
const float max_path_m = 1e9;

Hit primary_hit() {
    vec4 texel = texelFetch(visibility, ivec2(gl_FragCoord.xy), 0);
    return Hit(texel.x, int(texel.y), texel.zw, -1);
}

vec3 sky(vec3 direction) { return textureLod(sky_map, octahedral_encode(direction), 0.0).rgb; }
vec3 extinction_per_m() { return absorption_per_m + scattering_per_m; }
vec3 toward_refracted_sun() { return -refract(-toward_light, vec3(0, 1, 0), 1.0 / liquid_ior); }
float footprint_at(float distance, float cosine) {
    return distance * inversesqrt(abs(cosine) + min_footprint_cosine) / focal_pixels;
}

// Where the sunlight that reaches a point under flat water has entered.
vec2 sun_entry_point(vec3 point, float depth) {
    return point.xz + toward_refracted_sun().xz * (depth / toward_refracted_sun().y);
}

// The caustic's intensity above its mean. It was computed at one depth, fades in toward that, and blurs beyond it.
float caustic_excess(vec2 entry, float depth, float footprint_m) {
    float focus = depth / caustic_depth;
    float level = mipmap_level(max(footprint_m * float(textureSize(caustics, 0).x) / TILE, 0.6 * focus));
    return (textureLod(caustics, entry / TILE, level).r - 1.0) * min(focus, 1.0);
}

float caustic_at(vec2 entry, float depth, float footprint_m) {
    if (HAS_SEA == 0) return mix(1.0, textureLod(caustics, map_uv(CAUSTIC_MAP, entry), 0.0).r, min(depth / CELL, 1.0));
    float fine = caustic_excess(fine_rotation * entry * fine_scale, depth * fine_scale, footprint_m * fine_scale);
    return (1.0 + caustic_excess(entry, depth, footprint_m)) * (1.0 + fine);
}

// The radiance that leaves a solid, `depth` under the surface if it is submerged, for an eye in the same medium.
vec3 shade_solid(Ray ray, Hit hit, float travelled_m, bool is_submerged, float depth, bool casts_shadows) {
    vec3 point = point_at(ray, hit.distance);
    vec3 ground = HAS_GROUND != 0 ? textureLod(ground_slopes, map_uv(GROUND_MAP, point.xz), 0.0).xyz : vec3(0, 0, 1);
    bool is_ground = HAS_GROUND != 0 && hit.body == hit_ground;
    vec3 normal = is_ground ? normalize(vec3(-ground.x, 1, -ground.y)) : normal_at(point, hit);
    float cosine = abs(dot(normal, ray.direction));
    float footprint_m = footprint_at(travelled_m, cosine);
    // The visibility buffer has no room for a model's triangle.
    if (HAS_UNEVEN_LOOKS != 0 && hit.triangle < 0) {
        Hit again = intersect_bodies(ray, false);
        if (again.body == hit.body) hit.triangle = again.triangle;
    }
    Body body = coated_body(ray, hit, footprint_m);
    if (is_ground) body.material = material_land;
    vec3 albedo = albedo_of(body, point, normal, footprint_m);
#ifdef IS_SEEN_DIRECTLY
    if (is_ground && DETAIL > 1) {
        // Unlike a mipmap, the detail does not blur along a slope, so it takes the pixel's own size.
        LandSurface land = with_land_detail(LandSurface(albedo, normal), point * LAND_TEXELS_PER_M,
                                            travelled_m / focal_pixels * LAND_TEXELS_PER_M);
        albedo = land.albedo;
        normal = land.normal;
    }
#endif

    vec3 toward_sun = is_submerged ? toward_refracted_sun() : toward_light;
    vec3 sun = key_light * max(dot(normal, toward_sun), 0.0) * (is_ground ? ground.z : 1.0);
    if (casts_shadows &&
        intersect_bodies(Ray(point + normal * shadow_ray_epsilon * CELL, toward_sun), false).body >= 0)
        sun = vec3(0);
    vec3 fill = ambient(normal);
    vec3 reflection = USES(material_glossy) || USES(material_metal) ? sky(reflect(ray.direction, normal)) : vec3(0);
    if (is_submerged) {
        sun *= max(toward_light.y, 0.0) / toward_sun.y *
               (1.0 - fresnel_dielectric(max(toward_light.y, min_sun_cosine), 1.0 / liquid_ior));
        sun *= transmittance(extinction_per_m(), depth / toward_sun.y) *
               caustic_at(sun_entry_point(point, depth), depth, footprint_m);
        vec3 depth_transmittance = transmittance(extinction_per_m(), 1.2 * depth);
        // Light that the surface reflects back down is scattered again.
        albedo /= 1.0 - albedo * depth_transmittance * depth_transmittance * (0.5 - 0.5 / (liquid_ior * liquid_ior));
        fill *= depth_transmittance;
        reflection *= depth_transmittance;
    }
    vec3 radiance = albedo * (fill + sun);
    if (USES(material_glossy) && body.material == material_glossy)
        radiance = mix(radiance, reflection, glossy_reflectance(cosine, is_submerged ? liquid_ior : 1.0));
    if (USES(material_metal) && body.material == material_metal)
        radiance = metal_reflectance(cosine, albedo) * reflection;
    return USES(material_unlit) && body.material == material_unlit
               ? body.colour * (is_submerged ? liquid_ior * liquid_ior : 1.0)
               : radiance;
}

// Beer-Lambert attenuation and in-scattered daylight, for a ray that starts at `depth` and descends by `descent` per
// metre (Baboud and Décoret, eq. 1 and 2). So water is darker straight down than toward the horizon.
vec3 apply_water_volume(vec3 light, float depth, float descent, float length_m, float sun_weight) {
    vec3 extinction = extinction_per_m();
    light *= transmittance(extinction, length_m);
    if (SCATTERS == 0) return light;
    float path_factor = max(1.0 + descent, min_path_factor);
    vec3 daylight = ambient(vec3(0, 1, 0)) + key_light * max(toward_light.y, 0.0) * sun_weight;
    vec3 in_scattered = transmittance(extinction, depth) * (1.0 - transmittance(extinction, path_factor * length_m)) *
                        (2.0 / path_factor);
    return light + scattering_albedo * daylight * in_scattered * (liquid_ior * liquid_ior);
}

// Beyond this, less than a hundredth of any colour comes through (eq. 6).
float visibility_range_m() {
    vec3 extinction = extinction_per_m();
    return 4.6 / (min(extinction.r, min(extinction.g, extinction.b)) + min_extinction_per_m);
}

// The radiance at a submerged ray's hit, before attenuation. `length_m` is set to its path length in the water.
vec3 shade_submerged(Ray ray, Hit hit, float travelled_m, float surface_height, out float length_m) {
    length_m = min(hit.distance, HAS_SEA != 0 ? max_path_m : max(footprint_interval(ray, COLUMN_BOX).y, 0.0));
    float depth = length_m < hit.distance ? 0.0 : max(surface_height - point_at(ray, hit.distance).y, 0.0);
    vec3 beyond = HAS_SEA != 0 ? vec3(0) : sky(ray.direction);
    return hit.body == hit_nothing ? beyond : shade_solid(ray, hit, travelled_m + hit.distance, true, depth, true);
}
