#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "transport.glsl"
#include "light_view.glsl"

#ifndef TRACES_REFLECTION
#define TRACES_REFLECTION 1
#endif

uniform sampler2D light_map;
uniform sampler2D shadow_moments;
uniform sampler2D wood;
out vec4 colour;

// The share of the key light that reaches a point: above 1 in a caustic.
vec3 light_at(vec3 point) {
    vec3 place = project_to_light(point);
    if (any(greaterThan(abs(place.xy - 0.5), vec2(0.499)))) return vec3(1);
    vec2 moments = textureLod(shadow_moments, place.xy, 0.0).xy;
    float variance = max(moments.y - moments.x * moments.x, 2e-5);
    float behind = max(min(place.z, 1.0) - moments.x, 0.0);
    float unshadowed = variance / (variance + behind * behind);  // Chebyshev's bound
    return textureLod(light_map, place.xy, 0.0).rgb * smoothstep(0.1, 0.9, unshadowed);
}

vec3 wood_albedo(vec3 point, Ending ending) {
    const vec2 tile_m = vec2(0.9, 0.6);
    vec3 local = (point - centre_of(ending.hit.body)) * axes_of(ending.hit.body);
    float slant = sqrt(abs(dot(ending.normal, ending.path.ray.direction))) + 0.01;
    float texels = ending.path.length_m / (focal_pixels * slant) * float(textureSize(wood, 0).y) / tile_m.y;
    vec3 root = textureLod(wood, vec2(local.x, local.z + local.y) / tile_m + 0.13, log2(texels) + 0.5).rgb;
    return root * root;
}

// The light that comes back along a path, but for its strongest reflection.
vec3 shade(Ending ending) {
    Ray ray = ending.path.ray;
    if (ending.hit.body < 0) {
        vec3 far = ending.interfaces == 0 && ending.path.weight == vec3(1) ? backdrop(ray.direction) : glance(ray);
        return ending.gathered + ending.path.weight * far;
    }
    vec4 look = bodies[ending.hit.body].look;
    vec3 point = ray.origin + ray.direction * ending.hit.distance;
    vec3 albedo = look.w == wooden ? wood_albedo(point, ending) : look.rgb;
    vec3 light = light_at(point);
    vec3 lit = albedo * (ambient(ending.normal) + key_light * light * max(dot(ending.normal, toward_light), 0.0));
    if (look.w == glossy) {
        float reflectance = fresnel(-dot(ending.normal, ray.direction), index_of(ending.path.medium) / glass_index);
        lit = mix(lit, glance(Ray(point, reflect(ray.direction, ending.normal))), reflectance);
    }
    if (ending.hit.body >= LATHES_END) lit = mix(lit, backdrop(ray.direction), haze_at(point));
    return ending.gathered + ending.path.weight * (look.w == unlit ? look.rgb : lit);
}

// Colours keep their value up to the shoulder, then bend toward white.
vec3 to_srgb(vec3 light) {
    const float shoulder = 0.8;
    float peak = max(light.r, max(light.g, light.b));
    if (peak > shoulder) {
        float mapped = 1.0 - (1.0 - shoulder) * (1.0 - shoulder) / (peak + 1.0 - 2.0 * shoulder);
        light = mix(vec3(mapped), light * (mapped / peak), 1.0 / (1.0 + 0.4 * max(peak - 1.0, 0.0)));
    }
    return mix(1.055 * pow(light, vec3(1.0 / 2.4)) - 0.055, 12.92 * light, lessThan(light, vec3(0.0031308)));
}

void main() {
    vec3 direction = ray_through(gl_FragCoord.xy);
    int medium = is_in_liquid(eye_origin + direction * 1e-4 * depth_range.y, 0.0) && depth_range.x < 2e-4 * depth_range.y ? in_liquid : in_air;
    Ending ending = follow(Path(Ray(eye_origin, direction), medium, vec3(1), 0.0), MAX_INTERFACES);
    vec3 light = shade(ending);
    if (ending.reflection.weight.g > 0.0) {
#if TRACES_REFLECTION
        ending = follow(ending.reflection, MAX_INTERFACES / 2);
        light += shade(ending);
#endif
        light += ending.reflection.weight * glance(ending.reflection.ray);
    }
    colour = vec4(to_srgb(max(light, 0.0)), 1);
}
