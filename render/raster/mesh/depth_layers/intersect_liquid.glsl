// Intersects rays with the liquid, using its depth layers in one view (after Wyman's two-surface method). Each pixel
// has the first and last interval of liquid, and any between them are missed.
#include "render/raster/mesh/depth_layers/layer_keys.glsl"
#include "render/raster/common/camera.glsl"

uniform sampler2D layers_u;
uniform sampler2D layers_v;
uniform vec4 liquid_screen_bounds;
uniform int eye_medium;
#define eye_is_submerged (eye_medium != 0)
uniform float spacing_m;

bool is_in_screen_bounds(vec3 image) {
    return image.z > 0.0 && all(greaterThanEqual(image.xy, liquid_screen_bounds.xy)) &&
           all(lessThan(image.xy, liquid_screen_bounds.zw));
}

// Beyond the screen, the layers are clamped to their edge.
vec3 project_clamped(vec3 world) {
    vec3 image = project(world);
    return vec3(clamp(image.xy, vec2(0.5), view_size - 0.5), image.z);
}

vec4 depths_of(vec4 keys) {
    vec4 fractions = depth_fractions(keys);
    vec4 depths = depth_range.x + vec4(fractions.xy, 1.0 - fractions.zw) * (depth_range.y - depth_range.x);
    return mix(depths, vec4(no_hit), equal(keys, vec4(no_layer)));
}

vec4 layer_depths(vec3 image) {
    vec4 depths = depths_of(texelFetch(layers_u, ivec2(image.xy), 0));
    return is_in_screen_bounds(image) ? depths : vec4(no_hit);
}

bool lies_within(float depth, vec4 depths, float tolerance_m) {
    return ((depth > depths.x - tolerance_m || eye_is_submerged) && depth < depths.y + tolerance_m) ||
           (depth > depths.z - tolerance_m && depth < depths.w + tolerance_m);
}

// A mesh may stop just short of a wall, so points on walls are tested with a tolerance in depth.
bool is_in_liquid(vec3 world, float tolerance_m) {
    vec3 image = project_clamped(world);
    return lies_within(image.z, layer_depths(image), tolerance_m);
}

// The normal of the layer that is nearest in depth. A positive bias favours front faces, and a negative one back faces.
vec3 liquid_normal(vec3 world, float bias_m) {
    vec3 image = project_clamped(world);
    vec4 u = texelFetch(layers_u, ivec2(image.xy), 0);
    vec4 gaps = abs(depths_of(u) - image.z) + vec4(0, bias_m, 0, bias_m);
    vec4 v = texelFetch(layers_v, ivec2(image.xy), 0);
    vec3 first = gaps.x <= gaps.y ? vec3(u.x, v.x, gaps.x) : vec3(u.y, v.y, gaps.y);
    vec3 last = gaps.z <= gaps.w ? vec3(u.z, v.z, gaps.z) : vec3(u.w, v.w, gaps.w);
    return normal_of(first.z <= last.z ? first.xy : last.xy);
}

// The distance at which a ray crosses the free surface, or no_hit if it reaches the wall first.
float intersect_liquid(Ray ray, bool from_air, bool from_liquid, float wall_m, bool wall_is_wet) {
    // A ray with a lower cosine to the view's axis runs along the layers, and its distance to them is unreliable.
    const float min_descent = 0.05;
    // Spacings. A ray that starts on a back layer must still find it.
    const float back_layer_bias = 0.1;
    // The bisection stops at this fraction of its first interval, or at this many pixels.
    const float relative_tolerance = 0.01, pixel_tolerance = 0.4;
    vec3 origin = ray.origin, direction = ray.direction;
    float descent = -dot(direction, eye_axes[2]);
    float start = dot(eye_origin - origin, eye_axes[2]);
    float end = min(wall_m, 2.0 * depth_range.y - (start > depth_range.x ? 2.0 * depth_range.x : 0.0));

    // The next layer of this pixel gives a first guess, which the layers at the guessed point then correct.
    vec4 depths = layer_depths(project_clamped(origin + direction * (start < spacing_m ? depth_range.y : 0.0)));
    vec2 ahead = from_air ? depths.xz : depths.yw + back_layer_bias * spacing_m;
    float gap = (ahead.x > start ? ahead.x : (ahead.y > start ? ahead.y : no_hit)) - start;
    float guess = from_air ? (gap < 0.5 * no_hit ? gap / max(descent, min_descent) : end) : 1.3 * gap + spacing_m;
    vec3 image = project_clamped(origin + direction * min(guess, end));
    depths = layer_depths(image);
    float front = depths.x > start ? depths.x : (depths.z > start ? depths.z : no_hit);
    float entry = from_air && front < no_hit && descent > min_descent ? (front - start) / descent : no_hit;

    // A stream in front of a pool ends long before the wall does.
    bool ends_early = guess + spacing_m < end && !lies_within(image.z, depths, 0.0);
    bool leaves = from_liquid && (ends_early || !wall_is_wet);
    end = ends_early ? guess : end;
    // Bisection to a fraction of a pixel. Unlike a counted loop, this is not unrolled, so it can end early.
    float inside = 0.0, tolerance_m = max(end * relative_tolerance, pixel_tolerance * start / focal_pixels);
    do {
        float middle = 0.5 * (inside + end);
        bool is_inside = is_in_liquid(origin + direction * middle, 0.0);
        inside = is_inside ? middle : inside;
        end = is_inside ? end : middle;
    } while (leaves && end - inside > tolerance_m);
    return leaves ? inside : entry;
}
