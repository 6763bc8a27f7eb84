// Where rays meet the liquid, from its layers in one view (after Wyman's two-surface method). Along each pixel the
// first and last stretch of liquid are known, and any between them are missed.
#include "layer_keys.glsl"
#include "view.glsl"

uniform sampler2D layers_u;
uniform sampler2D layers_v;
uniform vec4 liquid_cover;
uniform float spacing_m;

const float never = 1e30;

bool is_covered(vec3 image) {
    return image.z > 0.0 && all(greaterThanEqual(image.xy, liquid_cover.xy)) && all(lessThan(image.xy, liquid_cover.zw));
}

// Beyond the screen, the liquid is taken to go on as it is at the edge.
vec3 locate(vec3 world) {
    vec3 image = project(world);
    return vec3(clamp(image.xy, vec2(0.5), view_size - 0.5), image.z);
}

vec4 layer_depths(vec3 image) {
    vec4 keys = texelFetch(layers_u, ivec2(image.xy), 0);
    vec4 shares = depth_shares(keys);
    vec4 depths = depth_range.x + vec4(shares.xy, 1.0 - shares.zw) * (depth_range.y - depth_range.x);
    return is_covered(image) ? mix(depths, vec4(never), equal(keys, vec4(no_layer))) : vec4(never);
}

// A mesh may stop a little short of a wall, so points on walls ask with some slack in depth.
bool is_in_liquid(vec3 world, float slack_m) {
    vec3 image = locate(world);
    vec4 depths = layer_depths(image);
    if (depths.y < depths.x - spacing_m) depths.x = 0.0;  // the eye is under the surface
    return (image.z > depths.x - slack_m && image.z < depths.y + slack_m) ||
           (image.z > depths.z - slack_m && image.z < depths.w + slack_m);
}

// Of the layer that is nearest in depth. The bias favours fronts if it is positive, and backs if it is negative.
vec3 liquid_normal(vec3 world, float bias_m) {
    vec3 image = locate(world);
    vec4 gaps = abs(layer_depths(image) - image.z) + vec4(0, bias_m, 0, bias_m);
    vec4 u = texelFetch(layers_u, ivec2(image.xy), 0);
    vec4 v = texelFetch(layers_v, ivec2(image.xy), 0);
    vec3 first = gaps.x <= gaps.y ? vec3(u.x, v.x, gaps.x) : vec3(u.y, v.y, gaps.y);
    vec3 last = gaps.z <= gaps.w ? vec3(u.z, v.z, gaps.z) : vec3(u.w, v.w, gaps.w);
    return normal_of(first.z <= last.z ? first.xy : last.xy);
}

// How far a ray in air goes before it enters the liquid. Each round looks again where the last one ended.
float distance_to_liquid(vec3 origin, vec3 direction, float first_guess_m) {
    float descent = -dot(direction, eye_axes[2]);
    float start = project(origin).z;
    float reach = first_guess_m;
    bool is_found = false;
    for (int round = 0; round < 2; ++round) {
        vec4 depths = layer_depths(locate(origin + direction * reach));
        float front = depths.x > start ? depths.x : (depths.z > start ? depths.z : never);
        is_found = front < never && descent > 0.05;
        reach = is_found ? (front - start) / descent : reach;
    }
    return is_found ? reach : never;
}

// How far a ray in the liquid goes before it leaves through the free surface; never, if it wets the wall ahead.
float distance_to_air(vec3 origin, vec3 direction, float wall_m, vec3 wall_normal) {
    float end = min(wall_m, 2.0 * (depth_range.y - depth_range.x));
    bool is_wet = wall_m < never && is_in_liquid(origin + direction * wall_m + wall_normal * 0.4 * spacing_m, 0.3 * spacing_m);

    // A stream in front of a pool ends long before the wall does.
    vec3 image = locate(origin);
    vec4 depths = layer_depths(image);
    float back = depths.y > image.z - 0.1 * spacing_m ? depths.y : depths.w;
    float beyond = 1.3 * max(back - image.z, 0.0) + spacing_m;
    if (beyond + spacing_m < end && !is_in_liquid(origin + direction * beyond, 0.0)) {
        end = beyond;
        is_wet = false;
    }
    if (is_wet) return never;

    float inside = 0.0;
    for (int round = 0; round < 7; ++round) {
        float middle = 0.5 * (inside + end);
        bool is_inside = is_in_liquid(origin + direction * middle, 0.0);
        inside = is_inside ? middle : inside;
        end = is_inside ? end : middle;
    }
    return inside;
}
