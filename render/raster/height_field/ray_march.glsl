// Where rays meet the height fields of water and ground (Baboud and Décoret, section 3.2).
#include "render/raster/common/bodies.glsl"
#include "render/raster/common/camera.glsl"

// WaterMaps defines these. The values here only let glslangValidator see all of the code.
#ifndef HAS_SEA
#define HAS_SEA 1
#define HAS_GROUND 1
#define HAS_FLOW 1
#define HAS_CURRENT 1
#define HAS_FOAM 1
#define COLUMN_MAP vec4(1)
#define CAUSTIC_MAP vec4(1)
#define COLUMN_BOX vec4(1)
#define GROUND_MAP vec4(1)
#define GROUND_BOX vec4(1)
#define GROUND_LIMITS vec4(1)
#define LEVEL 0.0
#define FLOOR 0.0
#define CELL 1.0
#define TILE 1.0
#define SEA_CELL 1.0
#define FLOW_PERIOD 1.0
#define BREEZE 1.0
#define DETAIL 1
#endif

uniform sampler2D column_heights;  // the height, and the share of the ocean's waves
uniform sampler2D sea_heights;
uniform sampler2D ground_heights;
uniform vec2 water_range;  // the least and greatest height
uniform float eye_side;    // 1 above the water, and -1 under it

// What Hit.body is, if it is no body.
const int nothing = -1, the_ground = -2, the_water = -3, the_waters_side = -4;

vec2 place_in(vec4 map, vec2 point) { return point * map.xy + map.zw; }
vec2 place_in_sea(vec2 point) { return (point + 0.5 * SEA_CELL) / TILE; }
vec3 along(Ray ray, float distance) { return ray.origin + ray.direction * distance; }
Ray pixel_ray() { return Ray(eye_origin, ray_through(gl_FragCoord.xy)); }

float water_height(vec2 point) {
    // Beside an open ocean's waves, ripples are too low to be worth the time of a quick picture.
    const bool is_open = DETAIL == 1 && HAS_SEA != 0 && HAS_FLOW == 0 && HAS_GROUND == 0;
    vec2 column = is_open ? vec2(LEVEL, 1) : textureLod(column_heights, place_in(COLUMN_MAP, point), 0.0).rg;
    return HAS_SEA != 0 ? column.r + column.g * textureLod(sea_heights, place_in_sea(point), 0.0).r : column.r;
}

vec2 span_between(float origin, float direction, float low, float high) {
    return slab_span(origin - 0.5 * (low + high), direction, 0.5 * (high - low));
}

vec2 span_over(Ray ray, vec4 box) {
    return overlap(span_between(ray.origin.x, ray.direction.x, box.x, box.z), span_between(ray.origin.z, ray.direction.z, box.y, box.w));
}

float gap_at(Ray ray, float distance, bool is_water) {
    vec3 point = along(ray, distance);
    return is_water ? eye_side * (point.y - water_height(point.xz)) : point.y - textureLod(ground_heights, place_in(GROUND_MAP, point.xz), 0.0).r;
}

// Walks in strides that the steepest slope makes safe, but long enough to reach the span's end, and then closes in.
float march(Ray ray, vec2 span, bool is_water, float steepest, int strides, int refinements) {
    float closing = max(steepest * length(ray.direction.xz) - (is_water ? eye_side : 1.0) * ray.direction.y, 1e-3);
    vec2 before = vec2(span.x, gap_at(ray, span.x, is_water));
    vec2 after = before;
    for (float left = float(strides); left > 0.0 && after.y > 0.0 && after.x < span.y; left -= 1.0) {
        before = after;
        after.x = min(before.x + max(before.y / closing, (span.y - before.x) * inversesqrt(left) / left), span.y);
        after.y = gap_at(ray, after.x, is_water);
    }
    bool is_met = span.x < span.y && after.y <= 0.0;
    float distance = mix(before.x, after.x, max(before.y, 0.0) / (before.y - after.y + 1e-20));
    for (int round = 0; round < refinements; ++round) {
        vec2 middle = vec2(distance, gap_at(ray, distance, is_water));
        before = middle.y > 0.0 ? middle : before;
        after = middle.y > 0.0 ? after : middle;
        distance = mix(before.x, after.x, max(before.y, 0.0) / (before.y - after.y + 1e-20));
    }
    return is_met ? distance : never;
}

float meet_ground(Ray ray, float reach, int strides, int refinements) {
    if (HAS_GROUND == 0) return never;
    vec2 span = overlap(span_over(ray, GROUND_BOX), span_between(ray.origin.y, ray.direction.y, GROUND_LIMITS.x, GROUND_LIMITS.y));
    return march(ray, overlap(span, vec2(0, reach)), false, min(GROUND_LIMITS.z, 1.5), strides, refinements);
}

Hit meet_opaque(Ray ray) {
    Hit hit = meet_bodies(ray, false, no_side, -1);
    EACH_PLANE(MEET_PLANE)
    return hit;
}

Hit meet_solids(Ray ray, float reach, int strides, int refinements) {
    Hit hit = meet_opaque(ray);
    offer(hit, true, max(meet_ground(ray, min(hit.distance, reach), strides, refinements), 1e-9), the_ground, vec2(0));
    return hit;
}
