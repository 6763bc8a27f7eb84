// Ray intersections with shapes, in each shape's own frame and about the centre of its box.

struct Ray {
    vec3 origin;
    vec3 direction;
};

SHARED vec3 point_at(Ray ray, float t) { return ray.origin + ray.direction * t; }

struct ShapeHit {
    float t;  // no_hit for a miss
    // What gives the normal later: (1, 0) in a prism's cavity, a cone's (radial, y) normal, or barycentric coordinates.
    vec2 uv;
};

SHARED ShapeHit miss() { return ShapeHit(no_hit, vec2(0.0F)); }

SHARED ShapeHit nearer(ShapeHit hit, bool is_valid, float t, vec2 uv) {
    return is_valid && t > 0.0F && t < hit.t ? ShapeHit(t, uv) : hit;
}

// An interval runs from where a ray enters a convex shape (x) to where it leaves (y). It is empty if x >= y.
SHARED vec2 overlap(vec2 a, vec2 b) { return vec2(max(a.x, b.x), min(a.y, b.y)); }

SHARED vec2 slab_interval(float origin, float direction, float half_size) {
    float inverse_direction = 1.0F / (abs(direction) < parallel_epsilon ? parallel_epsilon : direction);
    return -origin * inverse_direction + vec2(-half_size, half_size) * abs(inverse_direction);
}

// With y zeroed in both vectors, this is an infinite cylinder's.
SHARED vec2 sphere_interval(vec3 origin, vec3 direction, float radius) {
    float inverse_length_squared = 1.0F / (dot(direction, direction) + division_epsilon);
    float middle = -dot(origin, direction) * inverse_length_squared;
    vec3 closest = origin + direction * middle;
    float discriminant = radius * radius - dot(closest, closest);
    return discriminant > 0.0F ? middle + vec2(-1.0F, 1.0F) * sqrt(discriminant * inverse_length_squared)
                               : vec2(no_hit, -no_hit);
}

// A box, or a cylinder about y whose radius is half_size.x.
struct Prism {
    vec3 half_size;
    float centre_y;
};

SHARED vec2 prism_interval(Ray ray, Prism prism, bool is_round) {
    const vec3 without_y = vec3(1.0F, 0.0F, 1.0F);
    vec2 sides = is_round ? sphere_interval(ray.origin * without_y, ray.direction * without_y, prism.half_size.x)
                          : overlap(slab_interval(ray.origin.x, ray.direction.x, prism.half_size.x),
                                    slab_interval(ray.origin.z, ray.direction.z, prism.half_size.z));
    return overlap(sides, slab_interval(ray.origin.y - prism.centre_y, ray.direction.y, prism.half_size.y));
}

// A prism with another subtracted from it: a glass or a tank, or with an empty cavity a cylinder or a box.
SHARED ShapeHit intersect_prism(Ray ray, vec3 half_size, Prism cavity, bool is_round) {
    vec2 outer = prism_interval(ray, Prism(half_size, 0.0F), is_round);
    vec2 inner = prism_interval(ray, cavity, is_round);
    ShapeHit hit = miss();
    for (int end = 0; end < 2; ++end) {
        hit =
            nearer(hit, outer.x < outer.y && (outer[end] <= inner.x || outer[end] >= inner.y), outer[end], vec2(0.0F));
        hit = nearer(hit, inner.x < inner.y && inner[end] > outer.x && inner[end] < outer.y, inner[end],
                     vec2(1.0F, 0.0F));
    }
    return hit;
}

// A capsule along y, or a sphere if its half sizes are equal.
SHARED ShapeHit intersect_capsule(Ray ray, vec3 half_size) {
    float radius = half_size.x;
    vec3 cap_centre = vec3(0.0F, half_size.y - radius, 0.0F);
    vec2 interval = prism_interval(ray, Prism(vec3(radius, cap_centre.y, radius), 0.0F), true);
    interval = interval.x < interval.y ? interval : vec2(no_hit, -no_hit);
    for (int side = -1; side <= 1; side += 2) {
        vec2 cap = sphere_interval(ray.origin + float(side) * cap_centre, ray.direction, radius);
        interval = vec2(min(interval.x, cap.x), max(interval.y, cap.y));
    }
    float t = interval.x > 0.0F ? interval.x : interval.y;
    return nearer(miss(), interval.x < interval.y, t, vec2(0.0F));
}

// The part of a lathe's surface between two rings, in the (radius, y) plane.
struct Cone {
    vec2 from;
    vec2 from_normal;
    vec2 to;
    vec2 to_normal;
};

// The quadratic is solved from `start` along the ray, which should be near the lathe to preserve precision. A root
// further than `epsilon_m` from the surface belongs to the cone's mirror image.
SHARED ShapeHit intersect_cone(Ray ray, float start, Cone cone, float epsilon_m) {
    vec3 origin = point_at(ray, start);
    vec2 o = vec2(origin.x, origin.z);
    vec2 d = vec2(ray.direction.x, ray.direction.z);
    float a = dot(d, d), b = dot(o, d), c = dot(o, o);
    vec2 along = cone.to - cone.from;
    // The cone is along.y * radius = e + f t. The discriminant is factored so that a flat ring loses no precision.
    float e = along.y * cone.from.x + along.x * (origin.y - cone.from.y), f = along.x * ray.direction.y,
          g = along.y * along.y;
    float discriminant = g * (b * b - a * c) + a * e * e - 2.0F * b * e * f + c * f * f;
    ShapeHit hit = miss();
    for (int side = -1; side <= 1; side += 2) {
        float t = (e * f - g * b + float(side) * along.y * sqrt(max(discriminant, 0.0F))) / (g * a - f * f);
        vec2 offset = vec2(length(o + d * t), origin.y + ray.direction.y * t) - cone.from;
        float fraction = dot(offset, along) / dot(along, along);
        bool is_valid = discriminant >= 0.0F && abs(fraction - 0.5F) < 0.5F + cone_edge_epsilon &&
                        length(offset - along * fraction) < epsilon_m;
        hit = nearer(hit, is_valid, start + t, mix(cone.from_normal, cone.to_normal, fraction));
    }
    return hit;
}

// Möller and Trumbore's test.
SHARED ShapeHit intersect_triangle(Ray ray, vec3 a, vec3 b, vec3 c) {
    vec3 p = cross(ray.direction, c - a);
    vec3 q = cross(ray.origin - a, b - a);
    vec3 uvt = vec3(dot(ray.origin - a, p), dot(ray.direction, q), dot(c - a, q)) / dot(b - a, p);
    bool is_inside = min(uvt.x, uvt.y) > -triangle_edge_epsilon && uvt.x + uvt.y < 1.0F + triangle_edge_epsilon;
    return nearer(miss(), is_inside, uvt.z, vec2(uvt.x, uvt.y));
}

// The distance to a plane for a ray that goes against its normal, and otherwise no_hit. It is negative for a ray that
// starts below the plane.
SHARED float intersect_plane(Ray ray, vec3 point, vec3 normal) {
    float descent = -dot(ray.direction, normal);
    return descent > 0.0F ? dot(ray.origin - point, normal) / descent : no_hit;
}
