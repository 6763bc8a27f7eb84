// Where rays meet bodies. Stage sorts them by kind and defines where each kind ends.
#include "render/raster/common/defaults.glsl"
#include "render/raster/common/octahedron.glsl"

const float never = 1e30;
const float matte = 0.0, glossy = 1.0, metal = 2.0, glass = 3.0, unlit = 4.0, wooden = 5.0, land = 6.0;

// Software drivers run both sides of every branch, so code that the scene has no use for must fold away.
#define USES(material) ((MATERIALS >> int(material) & 1) != 0)

struct Body {
    vec4 axes[3];  // w: the centre
    vec4 outer;    // half sizes; w: one more than its tile below the surface, plus 16 times that above
    vec4 hollow;   // half sizes and the centre's height; a lathe's bands or a model's nodes, from and to; a plane's radiance
    vec4 look;     // colour, or for glass absorption; w: material
};

// A cone between two rings of a lathe. Each has its radius, height and normal.
struct Band {
    vec4 from;
    vec4 to;
};

const int no_side = 0, below_surface = 1, above_surface = 2;
const float brightest_tile = 2.0;

struct VirtualView {
    vec4 eye;  // w: focal length in tiles
    vec4 right;
    vec4 up;
    vec4 side;            // the fitted plane's normal; w: positive for parts below it
    vec4 waterline;       // a point of that plane; w: radius
    vec4 stand_in_point;  // w: thickness
    vec4 stand_in_normal;
    vec4 rear;     // of the trapezium; w: half its width there
    vec4 forward;  // w: spread
};

// The bodies, then the bands, then the views. Stage also defines EACH_BOX(DO) and its like, which say DO(index, body)
// for each body of a kind. Where there are few, those hold their sizes and looks as constants, and `poses` has the axes
// of the first.
uniform samplerBuffer stage;
uniform vec4 poses[3 * QUICK_POSES];

vec4 stage_vector(int index) { return texelFetch(stage, index); }

Body body_with(vec4 x, vec4 y, vec4 z, vec4 outer, vec4 hollow, vec4 look) { return Body(vec4[3](x, y, z), outer, hollow, look); }

Body stored_body(int index) {
    int at = 6 * index;
    return body_with(stage_vector(at), stage_vector(at + 1), stage_vector(at + 2), stage_vector(at + 3), stage_vector(at + 4), stage_vector(at + 5));
}

Band band_at(int index) { return Band(stage_vector(FIRST_BAND + 2 * index), stage_vector(FIRST_BAND + 2 * index + 1)); }

VirtualView view_at(int index) {
    int at = FIRST_VIEW + 9 * index;
    return VirtualView(stage_vector(at), stage_vector(at + 1), stage_vector(at + 2), stage_vector(at + 3), stage_vector(at + 4),
                       stage_vector(at + 5), stage_vector(at + 6), stage_vector(at + 7), stage_vector(at + 8));
}

uniform float skin_m;  // rays restart this far off a surface

struct Ray {
    vec3 origin;
    vec3 direction;
};

struct Hit {
    float distance;
    int body;     // -1 for none
    vec2 facing;  // a lathe's normal; a model's, as a place on the octahedron less 1; for other containers, x is 1 in the hollow
};

mat3 axes_of(Body body) { return mat3(body.axes[0].xyz, body.axes[1].xyz, body.axes[2].xyz); }
vec3 centre_of(Body body) { return vec3(body.axes[0].w, body.axes[1].w, body.axes[2].w); }

Ray to_local(Ray ray, Body body) { return Ray((ray.origin - centre_of(body)) * axes_of(body), ray.direction * axes_of(body)); }

// Among a few bodies, choosing is far cheaper for a software driver than an index that differs between pixels.
Body body_at(int index) {
    if (PLANES_END > 4) return stored_body(max(index, 0));
    Body chosen = Body(vec4[3](vec4(0), vec4(0), vec4(0)), vec4(0), vec4(0), vec4(0));
#define CHOOSE(k, body) if (index == k) chosen = body;
    EACH_BOX(CHOOSE) EACH_ROUND(CHOOSE) EACH_BALL(CHOOSE) EACH_LATHE(CHOOSE) EACH_MODEL(CHOOSE) EACH_PLANE(CHOOSE)
    return chosen;
}

// Spans run from where a ray enters a convex shape to where it leaves, and are empty if that is backward.
vec2 overlap(vec2 a, vec2 b) { return vec2(max(a.x, b.x), min(a.y, b.y)); }

vec2 slab_span(float origin, float direction, float half_size) {
    float inverse = 1.0 / (abs(direction) < 1e-12 ? 1e-12 : direction);
    return -origin * inverse + vec2(-half_size, half_size) * abs(inverse);
}

// With y left out of both vectors, this is a cylinder's.
vec2 ball_span(vec3 origin, vec3 direction, float radius) {
    float inverse = 1.0 / (dot(direction, direction) + 1e-20);
    float middle = -dot(origin, direction) * inverse;
    vec3 nearest = origin + direction * middle;
    float room = radius * radius - dot(nearest, nearest);
    return room > 0.0 ? middle + vec2(-1, 1) * sqrt(room * inverse) : vec2(never, -never);
}

vec2 prism_span(Ray ray, vec4 prism, bool is_round) {
    vec2 sides = is_round ? ball_span(ray.origin * vec3(1, 0, 1), ray.direction * vec3(1, 0, 1), prism.x)
                          : overlap(slab_span(ray.origin.x, ray.direction.x, prism.x), slab_span(ray.origin.z, ray.direction.z, prism.z));
    return overlap(sides, slab_span(ray.origin.y - prism.w, ray.direction.y, prism.y));
}

void offer(inout Hit hit, bool is_real, float distance, int body, vec2 facing) {
    if (is_real && distance > 0.0 && distance < hit.distance) hit = Hit(distance, body, facing);
}

void meet_prism(inout Hit hit, Ray ray, int index, Body body, bool is_round, bool is_seen) {
    vec2 outer = prism_span(ray, vec4(body.outer.xyz, 0), is_round);
    vec2 hollow = prism_span(ray, body.hollow, is_round);
    is_seen = is_seen && outer.x < outer.y;
    for (int end = 0; end < 2; ++end) {
        offer(hit, is_seen && (outer[end] <= hollow.x || outer[end] >= hollow.y), outer[end], index, vec2(0));
        offer(hit, is_seen && hollow.x < hollow.y && hollow[end] > outer.x && hollow[end] < outer.y, hollow[end], index, vec2(1));
    }
}

void meet_ball(inout Hit hit, Ray ray, int index, Body body, bool is_seen) {
    float radius = body.outer.x;
    vec3 core = vec3(0, body.outer.y - radius, 0);
    vec2 span = prism_span(ray, vec4(radius, core.y, radius, 0), true);
    span = span.x < span.y ? span : vec2(never, -never);
    for (float side = -1.0; side < 2.0; side += 2.0) {
        vec2 cap = ball_span(ray.origin + side * core, ray.direction, radius);
        span = vec2(min(span.x, cap.x), max(span.y, cap.y));
    }
    offer(hit, is_seen && span.x < span.y, span.x > 0.0 ? span.x : span.y, index, vec2(0));
}

void meet_lathe(inout Hit hit, Ray ray, int index, Body body, bool is_seen) {
    vec2 span = prism_span(ray, vec4(body.outer.xyz + 4.0 * skin_m, 0), true);
    if (!is_seen || span.x > span.y || span.y < 0.0 || span.x > hit.distance) return;
    float start = max(span.x, 0.0);  // the quadratics keep their digits from near by
    vec3 o = ray.origin + ray.direction * start;
    vec3 d = ray.direction;
    float a = dot(d.xz, d.xz), b = dot(o.xz, d.xz), c = dot(o.xz, o.xz);
    for (int k = int(body.hollow.x); k < int(body.hollow.y); ++k) {
        Band band = band_at(k);
        vec2 along = band.to.xy - band.from.xy;
        // The cone is along.y * radius = e + f t. The discriminant is factored so that a flat ring loses nothing.
        float e = along.y * band.from.x + along.x * (o.y - band.from.y), f = along.x * d.y, g = along.y * along.y;
        float room = g * (b * b - a * c) + a * e * e - 2.0 * b * e * f + c * f * f;
        for (float side = -1.0; side < 2.0; side += 2.0) {
            float t = (e * f - g * b + side * along.y * sqrt(max(room, 0.0))) / (g * a - f * f);
            vec2 offset = vec2(length(o.xz + d.xz * t), o.y + d.y * t) - band.from.xy;
            float share = dot(offset, along) / dot(along, along);
            bool is_real = room >= 0.0 && abs(share - 0.5) < 0.501 && length(offset - along * share) < 4.0 * skin_m;
            offer(hit, is_real, start + t, index, mix(band.from.zw, band.to.zw, share));
        }
    }
}

#include "render/raster/common/models.glsl"

// A glass stands on a table with a trace of air between, which is what makes its base shine.
void meet_plane(inout Hit hit, Ray ray, int index, Body body) {
    float descent = -dot(ray.direction, body.axes[1].xyz);
    offer(hit, descent > 0.0, (dot(ray.origin - centre_of(body), body.axes[1].xyz) + 4.0 * skin_m) / descent, index, vec2(0));
}

// With a side, only the bodies of that tile are met. Tile -1 has those that are in none.
Hit meet_bodies(Ray ray, bool sees_glass, int side, int tile) {
#define IS_SEEN(k, body) ((sees_glass || body.look.w != glass) && (MAX_VIEWS == 0 || side == no_side || (int(stage_vector(6 * k + 3).w) >> 4 * side - 4 & 15) == tile + 1))
#define MEET_BOX(k, body) meet_prism(hit, to_local(ray, body), k, body, false, IS_SEEN(k, body));
#define MEET_ROUND(k, body) meet_prism(hit, to_local(ray, body), k, body, true, IS_SEEN(k, body));
#define MEET_BALL(k, body) meet_ball(hit, to_local(ray, body), k, body, IS_SEEN(k, body));
#define MEET_LATHE(k, body) meet_lathe(hit, to_local(ray, body), k, body, IS_SEEN(k, body));
#define MEET_MODEL(k, body) meet_model(hit, to_local(ray, body), k, body, IS_SEEN(k, body));
    Hit hit = Hit(never, -1, vec2(0));
    EACH_BOX(MEET_BOX) EACH_ROUND(MEET_ROUND) EACH_BALL(MEET_BALL) EACH_LATHE(MEET_LATHE) EACH_MODEL(MEET_MODEL)
    return hit;
}

Hit meet_everything(Ray ray, int side) {
#define MEET_PLANE(k, body) meet_plane(hit, ray, k, body);
    Hit hit = meet_bodies(ray, true, side, -1);
    EACH_PLANE(MEET_PLANE)
    return hit;
}

// Edges are shaded as if they were rounded, so that rims catch the light.
vec3 prism_normal(vec3 p, vec4 outer, vec4 hollow, bool is_round, bool in_hollow) {
    float wall = outer.x - hollow.x;
    float bevel = hollow.x > 0.0 ? (is_round ? 0.45 : 0.25) * wall : 0.06 * min(outer.x, min(outer.y, outer.z));
    vec2 past = abs(p.xz) - (in_hollow ? hollow.xz : outer.xz);
    float radial = is_round ? length(p.xz) - (in_hollow ? hollow.x : outer.x) : max(past.x, past.y);
    vec2 outward = normalize((is_round ? p.xz : max(past - radial + bevel, 0.0) * sign(p.xz)) + 1e-15);
    float vertical = max(abs(p.y) - outer.y + bevel, 0.0) * sign(p.y);
    float sideways = max(radial + bevel, 0.0);
    bool is_open_rim = hollow.y + hollow.w > outer.y && p.y > 0.0;
    if (in_hollow) {
        bool on_end = abs(p.y - hollow.w) - hollow.y > radial;
        vertical = on_end ? -sign(p.y - hollow.w) : (is_open_rim ? vertical : 0.0);
        sideways = on_end ? 0.0 : -bevel;
    } else if (is_open_rim) {
        sideways -= max(bevel - wall - radial, 0.0);
    }
    return normalize(vec3(outward.x * sideways, vertical + 1e-15, outward.y * sideways));
}

// It points out of the solid.
vec3 normal_at(vec3 world, Hit hit) {
    Body body = body_at(hit.body);
    mat3 axes = axes_of(body);
    vec3 p = (world - centre_of(body)) * axes;
    vec3 normal = vec3(0, 1, 0);
    if (hit.body < ROUNDS_END) {
        normal = prism_normal(p, body.outer, body.hollow, hit.body >= BOXES_END, hit.facing.x > 0.5);
    } else if (BALLS_END > ROUNDS_END && hit.body < BALLS_END) {
        normal = normalize(p - vec3(0, clamp(p.y, body.outer.x - body.outer.y, body.outer.y - body.outer.x), 0));
    } else if (LATHES_END > BALLS_END && hit.body < LATHES_END) {
        normal = normalize(vec3(normalize(p.xz + 1e-15) * hit.facing.x, hit.facing.y).xzy);
    } else if (MODELS_END > LATHES_END && hit.body < MODELS_END) {
        normal = direction_of_place(hit.facing + 1.0);
    }
    return axes * normal;
}
