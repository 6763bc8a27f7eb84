// The light on and under a height field (Baboud and Décoret, section 4; Jensen and Goliáš, section 3).
#include "render/raster/height_field/ray_march.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/liquid.glsl"
#include "render/raster/common/albedo.glsl"
#include "render/raster/common/display.glsl"

uniform sampler2D sight;
uniform sampler2D sky_map;        // without the sun
uniform sampler2D ground_slopes;  // z: the share of the sun that other ground lets through
uniform sampler2D caustics;
uniform float caustic_depth;

// The ocean's tile serves again at this scale, turned, for waves that are too short for its cells.
const float fine_scale = 4.7;
const mat2 fine_turn = mat2(0.8, 0.6, -0.6, 0.8);

Hit first_hit() {
    vec4 seen = texelFetch(sight, ivec2(gl_FragCoord.xy), 0);
    return Hit(seen.x, int(seen.y), seen.zw);
}

vec3 sky(vec3 direction) { return textureLod(sky_map, place_of_direction(direction), 0.0).rgb; }
vec3 extinction_per_m() { return absorption_per_m + scattering_per_m; }
vec3 toward_sunken_sun() { return -refract(-toward_light, vec3(0, 1, 0), 1.0 / liquid_index); }
float footprint_at(float distance, float cosine) { return distance * inversesqrt(abs(cosine) + 0.01) / focal_pixels; }

// Where the sunlight that reaches a point under flat water has entered.
vec2 entry_for(vec3 point, float depth) { return point.xz + toward_sunken_sun().xz * (depth / toward_sunken_sun().y); }

// How far the ocean's beams, caught at one depth, are above their mean. They sharpen toward it, and blur beyond.
float beam_excess(vec2 entry, float depth, float footprint_m) {
    float focus = depth / caustic_depth;
    float level = log2(max(footprint_m * float(textureSize(caustics, 0).x) / TILE, 0.6 * focus));
    return (textureLod(caustics, entry / TILE, level).r - 1.0) * min(focus, 1.0);
}

float caustic_at(vec2 entry, float depth, float footprint_m) {
    if (HAS_SEA == 0) return mix(1.0, textureLod(caustics, place_in(CAUSTIC_MAP, entry), 0.0).r, min(depth / CELL, 1.0));
    float fine = beam_excess(fine_turn * entry * fine_scale, depth * fine_scale, footprint_m * fine_scale);
    return (1.0 + beam_excess(entry, depth, footprint_m)) * (1.0 + fine);
}

// The light that leaves a solid, `depth` under the surface if it is submerged, for an eye in the same medium.
vec3 solid_light(Ray ray, Hit hit, float travelled_m, bool is_submerged, float depth, bool casts_shadows) {
    vec3 point = along(ray, hit.distance);
    Body body = body_at(hit.body);
    vec3 ground = HAS_GROUND != 0 ? textureLod(ground_slopes, place_in(GROUND_MAP, point.xz), 0.0).xyz : vec3(0, 0, 1);
    bool is_ground = HAS_GROUND != 0 && hit.body == the_ground;
    vec3 normal = is_ground ? normalize(vec3(-ground.x, 1, -ground.y)) : normal_at(point, hit);
    float cosine = abs(dot(normal, ray.direction));
    float footprint_m = footprint_at(travelled_m, cosine);
    if (is_ground) body.look = vec4(0, 0, 0, land);
    vec3 albedo = albedo_of(body, point, footprint_m);

    vec3 toward_sun = is_submerged ? toward_sunken_sun() : toward_light;
    vec3 sun = key_light * max(dot(normal, toward_sun), 0.0) * (is_ground ? ground.z : 1.0);
    if (casts_shadows && meet_bodies(Ray(point + normal * 0.02 * CELL, toward_sun), false, no_side, -1).body >= 0) sun = vec3(0);
    vec3 fill = ambient(normal);
    vec3 mirrored = USES(glossy) || USES(metal) ? sky(reflect(ray.direction, normal)) : vec3(0);
    if (is_submerged) {
        sun *= max(toward_light.y, 0.0) / toward_sun.y * (1.0 - fresnel(max(toward_light.y, 1e-3), 1.0 / liquid_index));
        sun *= exp(-extinction_per_m() * (depth / toward_sun.y)) * caustic_at(entry_for(point, depth), depth, footprint_m);
        vec3 dimming = exp(-extinction_per_m() * (1.2 * depth));
        // What the surface turns back down is used again.
        albedo /= 1.0 - albedo * dimming * dimming * (0.5 - 0.5 / (liquid_index * liquid_index));
        fill *= dimming;
        mirrored *= dimming;
    }
    vec3 lit = albedo * (fill + sun);
    if (USES(glossy) && body.look.w == glossy && !is_submerged) lit = mix(lit, mirrored, fresnel(cosine, 1.0 / glass_index));
    if (USES(metal) && body.look.w == metal) lit = albedo * mirrored;
    return USES(unlit) && body.look.w == unlit ? body.look.rgb * (is_submerged ? liquid_index * liquid_index : 1.0) : lit;
}

// Beer and Lambert, and daylight that is scattered into a ray as it goes from `depth` down by `descent` a metre
// (Baboud and Décoret, eq. 1 and 2). So water is darker straight down than toward the horizon.
vec3 through_water(vec3 light, float depth, float descent, float length_m, float glow) {
    vec3 extinction = extinction_per_m();
    light *= exp(-extinction * length_m);
    if (SCATTERS == 0) return light;
    float lengthening = max(1.0 + descent, 0.02);
    vec3 daylight = ambient(vec3(0, 1, 0)) + key_light * max(toward_light.y, 0.0) * glow;
    vec3 gathered = exp(-extinction * depth) * (1.0 - exp(-extinction * (lengthening * length_m))) * (2.0 / lengthening);
    return light + cloud_albedo * daylight * gathered * (liquid_index * liquid_index);
}

// Beyond this, less than a hundredth of any colour comes through (eq. 6).
float sight_limit_m() {
    vec3 extinction = extinction_per_m();
    return 4.6 / (min(extinction.r, min(extinction.g, extinction.b)) + 1e-6);
}

// What a ray in the water sees at its hit, before the water dims it. It shortens `length_m` to its way in the water.
vec3 submerged_light(Ray ray, Hit hit, float travelled_m, float surface_height, out float length_m) {
    length_m = min(hit.distance, HAS_SEA != 0 ? 1e9 : max(span_over(ray, COLUMN_BOX).y, 0.0));
    float depth = length_m < hit.distance ? 0.0 : max(surface_height - along(ray, hit.distance).y, 0.0);
    vec3 beyond = HAS_SEA != 0 ? vec3(0) : sky(ray.direction);
    return hit.body == nothing ? beyond : solid_light(ray, hit, travelled_m + hit.distance, true, depth, true);
}
