// The light from far away, in linear units where white paper in full light is about 1.
#ifndef ENVIRONMENT
#define ENVIRONMENT 0
#endif

uniform vec3 toward_light;

#if ENVIRONMENT == 0  // studio

const vec3 key_light = vec3(1.0, 0.95, 0.87) * 0.95;

// A lamp with soft edges, as a rectangle of directions around `axis`.
float softbox(vec3 direction, vec3 axis, vec2 half_size) {
    vec3 across = normalize(vec3(axis.z, 0, -axis.x));
    vec2 place = abs(vec2(dot(direction, across), dot(direction, cross(axis, across))));
    vec2 within = clamp((half_size * dot(direction, axis) - place) * 22.0, 0.0, 1.0);
    return within.x * within.y;
}

// A lit wall behind the scene and a dark room around it, which is how glass is photographed: the wall shows in the
// liquid, and the room draws its outline.
vec3 backdrop(vec3 direction) {
    float glow = smoothstep(0.2, 1.0, dot(direction, vec3(-0.2, 0.15, -0.968)));
    return vec3(0.025, 0.03, 0.04) + vec3(0.17, 0.23, 0.31) * glow * glow * glow;
}

// Panes above the wall give ripples something to bend.
float panes(vec3 direction) {
    vec2 place = direction.xy / max(-direction.z, 1e-3);
    vec2 bars = smoothstep(0.03, 0.12, abs(fract(place * vec2(2.2, 2.6) + vec2(0.2, 0.25)) - 0.5));
    return bars.x * bars.y * smoothstep(0.42, 1.2, place.y) * (1.0 - smoothstep(0.4, 2.2, length(place - vec2(-0.1, 0.9))));
}

vec3 surroundings(vec3 direction) {
    return backdrop(direction) + vec3(2, 2.4, 2.9) * panes(direction) +
           vec3(9, 8.6, 7.9) * softbox(direction, toward_light, vec2(0.26, 0.2)) +
           vec3(4.5, 5, 5.6) * softbox(direction, normalize(vec3(0.9, 0.02, 0.3)), vec2(0.14, 0.8)) +
           vec3(4, 3.9, 3.7) * softbox(direction, normalize(vec3(-0.75, 0.02, 0.65)), vec2(0.22, 0.8));
}

vec3 ambient(vec3 normal) {
    return mix(vec3(0.16, 0.13, 0.1), vec3(0.3, 0.33, 0.38), 0.5 + 0.5 * normal.y) +
           0.3 * max(dot(normal, vec3(-0.75, 0.1, 0.65)), 0.0) + vec3(0.2, 0.22, 0.25) * max(dot(normal, vec3(0.92, 0.2, 0.33)), 0.0);
}

#elif ENVIRONMENT == 1  // sky

const vec3 key_light = vec3(1.1, 1.0, 0.85);

vec3 backdrop(vec3 direction) {
    vec3 sky = mix(vec3(0.7, 0.78, 0.86), vec3(0.13, 0.3, 0.68), sqrt(max(direction.y, 0.0)));
    return mix(sky, vec3(0.24, 0.25, 0.24), clamp(-4.0 * direction.y, 0.0, 1.0));
}

vec3 surroundings(vec3 direction) {
    float sunward = max(dot(direction, toward_light), 0.0);
    return backdrop(direction) + key_light * (0.5 * pow(sunward, 24.0) + 120.0 * smoothstep(0.995, 0.998, sunward));
}

vec3 ambient(vec3 normal) { return mix(vec3(0.24, 0.25, 0.24), vec3(0.3, 0.4, 0.58), 0.5 + 0.5 * normal.y); }

#else  // plain

const vec3 key_light = vec3(0.5);

vec3 backdrop(vec3 direction) { return vec3(0.214); }
vec3 surroundings(vec3 direction) { return backdrop(direction); }
vec3 ambient(vec3 normal) { return vec3(0.5); }

#endif
