// The light that leaves opaque surfaces.
#include "render/raster/mesh/transport.glsl"
#include "render/raster/mesh/light_map/light_view.glsl"
#include "render/raster/common/albedo.glsl"
#include "render/raster/common/display.glsl"

uniform sampler2D light_map;       // rgb: photons; a: light that went straight
uniform sampler2D shadow_moments;  // xy: of the first opaque depth; zw: of the photons' depths, times their light

// The share of the key light that reaches a point: above 1 in a caustic.
vec3 light_at(vec3 point) {
    vec3 place = project_to_light(point);
    if (any(greaterThan(abs(place.xy - 0.5), vec2(0.499)))) return vec3(1);
    vec4 moments = textureLod(shadow_moments, place.xy, 0.0);
    float variance = max(moments.y - moments.x * moments.x, 2e-5);
    float behind = max(min(place.z, 1.0) - moments.x, 0.0);
    float unshadowed = variance / (variance + behind * behind);  // Chebyshev's bound

    // Photons light only the surface that they landed on, and not what is before or behind it.
    vec4 light = textureLod(light_map, place.xy, 0.0);
    vec2 landed = moments.zw / (dot(light.rgb, vec3(1)) + 1e-6);
    float spread = 0.012 + 1.5 * sqrt(max(landed.y - landed.x * landed.x, 0.0));
    float is_theirs = 1.0 - smoothstep(spread, 2.0 * spread, abs(place.z - landed.x));
    return light.a * smoothstep(0.4, 1.0, unshadowed) + light.rgb * is_theirs;
}

vec3 surface_light(Path path, Hit hit, vec3 normal) {
    Body body = body_at(hit.body);
    Ray ray = path.ray;
    vec3 point = ray.origin + ray.direction * hit.distance;
    float cosine = abs(dot(normal, ray.direction));
    vec3 albedo = albedo_of(body, point, path.length_m / (focal_pixels * sqrt(cosine + 1e-4)));
    // Light from all round has come through about as much liquid as the ray has.
    vec3 fill = ambient(normal) * (path.medium == in_liquid ? path.weight / max(path.weight.b, max(path.weight.g, path.weight.r + 1e-6)) : vec3(1));
    vec3 lit = albedo * (fill + key_light * light_at(point) * max(dot(normal, toward_light), 0.0));
    // Light under the surface is spread over n² more directions above it, and what the surface turns back is used again.
    float escaping = 1.0 / (liquid_index * liquid_index);
    if (path.medium == in_liquid) lit *= (eye_is_submerged ? 1.0 : escaping) / (1.0 - 0.5 * albedo * (1.0 - escaping));
    if (USES(glossy) && body.look.w == glossy) {
        lit = mix(lit, glance(Ray(point, reflect(ray.direction, normal))), fresnel(cosine, index_of(path.medium) / glass_index));
    }
    if (hit.body >= MODELS_END) lit = mix(lit, backdrop(ray.direction), haze_at(point));
    return body.look.w == unlit ? body.look.rgb : lit;
}

// The light that comes back along a path, but for its strongest reflection.
vec3 shade(Ending ending) {
    vec3 far = ending.hit.body < 0 ? glance(ending.path.ray) : surface_light(ending.path, ending.hit, ending.normal);
    return ending.gathered + ending.path.weight * far;
}
