// Where rays meet the liquid, from its layers in one view (after Wyman's two-surface method). Along each pixel the
// first and last stretch of liquid are known, and any between them are missed.
#include "render/raster/mesh/depth_layers/layer_keys.glsl"
#include "render/raster/common/camera.glsl"

uniform sampler2D layers_u;
uniform sampler2D layers_v;
uniform vec4 liquid_cover;
uniform int eye_medium;
#define eye_is_submerged (eye_medium != 0)
uniform float spacing_m;

bool is_covered(vec3 image) {
    return image.z > 0.0 && all(greaterThanEqual(image.xy, liquid_cover.xy)) && all(lessThan(image.xy, liquid_cover.zw));
}

// Beyond the screen, the liquid is taken to go on as it is at the edge.
vec3 locate(vec3 world) {
    vec3 image = project(world);
    return vec3(clamp(image.xy, vec2(0.5), view_size - 0.5), image.z);
}

vec4 depths_of(vec4 keys) {
    vec4 shares = depth_shares(keys);
    vec4 depths = depth_range.x + vec4(shares.xy, 1.0 - shares.zw) * (depth_range.y - depth_range.x);
    return mix(depths, vec4(never), equal(keys, vec4(no_layer)));
}

vec4 layer_depths(vec3 image) {
    vec4 depths = depths_of(texelFetch(layers_u, ivec2(image.xy), 0));
    return is_covered(image) ? depths : vec4(never);
}

bool lies_within(float depth, vec4 depths, float slack_m) {
    return ((depth > depths.x - slack_m || eye_is_submerged) && depth < depths.y + slack_m) ||
           (depth > depths.z - slack_m && depth < depths.w + slack_m);
}

// A mesh may stop a little short of a wall, so points on walls ask with some slack in depth.
bool is_in_liquid(vec3 world, float slack_m) {
    vec3 image = locate(world);
    return lies_within(image.z, layer_depths(image), slack_m);
}

// Of the layer that is nearest in depth. The bias favours fronts if it is positive, and backs if it is negative.
vec3 liquid_normal(vec3 world, float bias_m) {
    vec3 image = locate(world);
    vec4 u = texelFetch(layers_u, ivec2(image.xy), 0);
    vec4 gaps = abs(depths_of(u) - image.z) + vec4(0, bias_m, 0, bias_m);
    vec4 v = texelFetch(layers_v, ivec2(image.xy), 0);
    vec3 first = gaps.x <= gaps.y ? vec3(u.x, v.x, gaps.x) : vec3(u.y, v.y, gaps.y);
    vec3 last = gaps.z <= gaps.w ? vec3(u.z, v.z, gaps.z) : vec3(u.w, v.w, gaps.w);
    return normal_of(first.z <= last.z ? first.xy : last.xy);
}

// How far a ray goes before it crosses the free surface; never, if it comes to the wall first.
float distance_to_surface(vec3 origin, vec3 direction, bool from_air, bool from_liquid, float wall_m, bool wall_is_wet) {
    float descent = -dot(direction, eye_axes[2]);
    float start = dot(eye_origin - origin, eye_axes[2]);
    float end = min(wall_m, 2.0 * depth_range.y - (start > depth_range.x ? 2.0 * depth_range.x : 0.0));

    // The next layer along this pixel gives a guess, and a look at where that lands mends it.
    vec4 depths = layer_depths(locate(origin + direction * (start < spacing_m ? depth_range.y : 0.0)));
    vec2 ahead = from_air ? depths.xz : depths.yw + 0.1 * spacing_m;
    float gap = (ahead.x > start ? ahead.x : (ahead.y > start ? ahead.y : never)) - start;
    float guess = from_air ? (gap < 0.5 * never ? gap / max(descent, 0.05) : end) : 1.3 * gap + spacing_m;
    vec3 image = locate(origin + direction * min(guess, end));
    depths = layer_depths(image);
    float front = depths.x > start ? depths.x : (depths.z > start ? depths.z : never);
    float entry = from_air && front < never && descent > 0.05 ? (front - start) / descent : never;

    // A stream in front of a pool ends long before the wall does.
    bool ends_early = guess + spacing_m < end && !lies_within(image.z, depths, 0.0);
    bool leaves = from_liquid && (ends_early || !wall_is_wet);
    end = ends_early ? guess : end;
    // It closes in to a fraction of a pixel. Unlike a loop with a count, this is not unrolled, so it can end early.
    float inside = 0.0, close_m = max(end / 100.0, 0.4 * start / focal_pixels);
    do {
        float middle = 0.5 * (inside + end);
        bool is_inside = is_in_liquid(origin + direction * middle, 0.0);
        inside = is_inside ? middle : inside;
        end = is_inside ? end : middle;
    } while (leaves && end - inside > close_m);
    return leaves ? inside : entry;
}
